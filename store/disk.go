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
	// resident memory. We let that go after this much traffic.
	unmapAfter = 8 << 20

	// mappedPerRead is about what the kernel maps around a single read, on a file
	// system that caches in large pages.
	mappedPerRead = 1 << 20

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
	db      *badger.DB
	traffic int // bytes mapped since they were last let go
	written int // bytes since the last look at free space
}

func openDisk(parent string) (*disk, error) {
	dir, err := os.MkdirTemp(parent, TempPrefix)
	if err != nil {
		return nil, fmt.Errorf("cannot make a folder for the badger store: %w", err)
	}
	d := &disk{dir: dir}
	if err = d.checkRoom(); err == nil {
		// Pages go to the value log, so the tree holds only keys and stays tiny.
		d.db, err = badger.Open(badger.DefaultOptions(dir).
			WithLogger(nil).WithMetricsEnabled(false).WithDetectConflicts(false).
			WithMemTableSize(1 << 20).WithNumMemtables(2).WithNumCompactors(2).
			WithBaseTableSize(1 << 20).WithCompression(options.None).WithBlockCacheSize(0).
			WithValueThreshold(1 << 10).WithValueLogFileSize(128 << 20).
			WithVerifyValueChecksum(true).WithChecksumVerificationMode(options.OnTableRead))
	}
	if err != nil {
		return nil, d.explain(errors.Join(err, os.RemoveAll(dir)))
	}
	return d, nil
}

func (d *disk) checkRoom() error {
	if free, known := freeSpace(d.dir); known && free < leastFree {
		return fmt.Errorf("the disk is nearly full: %d MiB are free, and the store needs %d", free>>20, leastFree>>20)
	}
	return nil
}

func (d *disk) touch(bytes int) {
	if d.traffic += bytes; d.traffic > unmapAfter {
		d.traffic = 0
		unmapLogs(d.dir)
	}
}

func (d *disk) write(id pageID, data []byte) error {
	if d.written += len(data); d.written > lookAfter {
		d.written = 0
		if err := d.checkRoom(); err != nil {
			return d.explain(err)
		}
	}
	d.touch(len(data))
	return d.explain(d.db.Update(func(txn *badger.Txn) error { return txn.Set(id.key(), data) }))
}

func (d *disk) read(id pageID, data []byte) error {
	d.touch(mappedPerRead)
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

func (d *disk) remove() error { return d.explain(errors.Join(d.db.Close(), os.RemoveAll(d.dir))) }

func (d *disk) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the badger store in %s: %w", d.dir, err)
}
