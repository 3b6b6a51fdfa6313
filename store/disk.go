package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
)

// TempPrefix begins the name of the folder that a store makes for badger.
const TempPrefix = "bhcheck-store-"

const (
	// Badger maps its files, and all that it touches stays in the process's
	// resident memory. Reopening it after this much traffic lets that go.
	reopenAfter = 24 << 20

	// mappedPerRead is what the kernel maps around a single read.
	mappedPerRead = 64 << 10

	// Badger writes into sparse mapped files, so a full disk would kill the
	// process with SIGBUS. We stop while there is room for the traffic until the
	// next look, from this store and from a few others.
	leastFree = 128 << 20
	lookAfter = 1 << 20
)

// A pageID names a page within a store.
type pageID struct{ vector, page int }

func (id pageID) key() []byte {
	key := binary.BigEndian.AppendUint32(make([]byte, 0, 12), uint32(id.vector))
	return binary.BigEndian.AppendUint64(key, uint64(id.page))
}

// A disk is a badger database of pages, in a temporary folder of its own.
type disk struct {
	dir     string
	db      *badger.DB // nil while closed
	traffic int        // bytes mapped since it was opened
	written int        // bytes since the last look at free space
}

func openDisk(parent string) (*disk, error) {
	dir, err := os.MkdirTemp(parent, TempPrefix)
	if err != nil {
		return nil, fmt.Errorf("cannot make a folder for the badger store: %w", err)
	}
	return &disk{dir: dir}, nil
}

// ready leaves the database open, with room on the disk.
func (d *disk) ready() (err error) {
	if d.traffic > reopenAfter {
		if err := d.close(); err != nil {
			return err
		}
	}
	if d.db == nil || d.written > lookAfter {
		d.written = 0
		if free, known := freeSpace(d.dir); known && free < leastFree {
			return fmt.Errorf("the disk is nearly full: %d MiB are free, and the store needs %d", free>>20, leastFree>>20)
		}
	}
	if d.db == nil {
		// Pages go to the value log, so the tree holds only keys and stays tiny.
		d.db, err = badger.Open(badger.DefaultOptions(d.dir).
			WithLogger(nil).WithMetricsEnabled(false).WithDetectConflicts(false).
			WithMemTableSize(1 << 20).WithNumMemtables(2).WithNumCompactors(2).
			WithBaseTableSize(1 << 20).WithCompression(options.None).WithBlockCacheSize(0).
			WithValueThreshold(1 << 10).WithValueLogFileSize(2 * reopenAfter).
			WithVerifyValueChecksum(true).WithChecksumVerificationMode(options.OnTableRead))
	}
	return err
}

func (d *disk) write(id pageID, data []byte) error {
	err := d.ready()
	if err == nil {
		d.traffic, d.written = d.traffic+len(data), d.written+len(data)
		err = d.db.Update(func(txn *badger.Txn) error { return txn.Set(id.key(), data) })
	}
	return d.explain(err)
}

func (d *disk) read(id pageID, data []byte) error {
	if err := d.ready(); err != nil {
		return d.explain(err)
	}
	d.traffic += mappedPerRead
	return d.explain(d.db.View(func(txn *badger.Txn) error {
		item, err := txn.Get(id.key())
		if err != nil {
			return err
		}
		return item.Value(func(value []byte) error {
			// Badger answers a failed checksum with an empty value and no error.
			if copy(data, value) != len(data) {
				return errors.New("a page is damaged")
			}
			return nil
		})
	}))
}

func (d *disk) close() error {
	if d.db == nil {
		return nil
	}
	db := d.db
	d.db, d.traffic = nil, 0
	return db.Close()
}

func (d *disk) remove() error { return d.explain(errors.Join(d.close(), os.RemoveAll(d.dir))) }

func (d *disk) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the badger store in %s: %w", d.dir, err)
}
