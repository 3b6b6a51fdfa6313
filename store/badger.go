//go:build !wasm

package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"

	"bhcheck/internal/memlimit"
)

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

	// Badger maps twice the size of a value log while it fills it, and all full logs
	// for good. Under a limit on address space, small ones leave more for pages.
	largeLog, smallLog = 128 << 20, 4 << 20

	// mappedTree covers the tree's logs and tables.
	mappedTree = 8 << 20
)

func (id pageID) key() []byte {
	key := binary.BigEndian.AppendUint32(make([]byte, 0, 12), uint32(id.vector))
	return binary.BigEndian.AppendUint64(key, uint64(id.page))
}

// A badgerDisk is a badger database of pages, in a temporary folder of its own.
type badgerDisk struct {
	dir     string
	db      *badger.DB
	traffic int   // bytes mapped since they were last let go
	written int   // bytes since the last look at free space
	mapped  int64 // bytes of address space taken
}

func openDisk(o Options) (disk, error) {
	dir, err := os.MkdirTemp(o.Dir, TempPrefix)
	if err != nil {
		return nil, fmt.Errorf("cannot make a folder for the badger store: %w", err)
	}
	d, logSize := &badgerDisk{dir: dir}, int64(largeLog)
	if memlimit.AddressesLimited() {
		logSize = smallLog
	}
	if err = d.makeRoom(2*logSize + mappedTree); err == nil {
		// Pages go to the value log, so the tree holds only keys and stays tiny. The
		// folder is ours alone, and its file system may have no locks.
		d.db, err = badger.Open(badger.DefaultOptions(dir).WithBypassLockGuard(true).
			WithLogger(nil).WithMetricsEnabled(false).WithDetectConflicts(false).
			WithMemTableSize(1 << 20).WithNumMemtables(2).WithNumCompactors(2).
			WithBaseTableSize(1 << 20).WithCompression(options.None).WithBlockCacheSize(0).
			WithValueThreshold(1 << 10).WithValueLogFileSize(logSize).
			WithVerifyValueChecksum(true).WithChecksumVerificationMode(options.OnTableRead))
	}
	if err != nil {
		memlimit.Unmap(d.mapped)
		return nil, d.explain(errors.Join(err, os.RemoveAll(dir)))
	}
	return d, nil
}

// makeRoom takes more addresses, and checks that the disk has room until the next look.
func (d *badgerDisk) makeRoom(addresses int64) error {
	if err := memlimit.Map(addresses); err != nil {
		return err
	}
	d.mapped += addresses
	if free, known := freeSpace(d.dir); known && free < leastFree {
		return fmt.Errorf("the disk is nearly full: %d MiB are free, and the store needs %d", free>>20, leastFree>>20)
	}
	return quota.check(d.dir)
}

func (d *badgerDisk) touch(bytes int) {
	if d.traffic += bytes; d.traffic > unmapAfter {
		d.traffic = 0
		unmapLogs(d.dir)
	}
}

func (d *badgerDisk) write(id pageID, data []byte) error {
	if d.written += len(data); d.written > lookAfter {
		if err := d.makeRoom(int64(d.written + d.written/32)); err != nil { // with keys and headers
			return d.explain(err)
		}
		d.written = 0
	}
	d.touch(len(data))
	quota.probing.RLock()
	defer quota.probing.RUnlock()
	return d.explain(d.db.Update(func(txn *badger.Txn) error { return txn.Set(id.key(), data) }))
}

func (d *badgerDisk) read(id pageID, data []byte) error {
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

func (d *badgerDisk) remove() error {
	defer memlimit.Unmap(d.mapped)
	return d.explain(errors.Join(d.db.Close(), os.RemoveAll(d.dir)))
}

func (d *badgerDisk) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the badger store in %s: %w", d.dir, err)
}
