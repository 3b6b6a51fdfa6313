package checker

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"bhcheck/checker/internal/engine"
	"bhcheck/internal/durable"
	"bhcheck/store"
)

// A folder holds the checkpoint of one check. With no dir it keeps nothing.
type folder struct {
	options       Checkpoint
	identity, dir string
	lock          *durable.Hold

	// The manifest to go on from, and where its journals are: in dir, or in the
	// folder of a sliced check's trunk.
	manifest *manifest
	source   string
}

// folderName is the same for the same check, and tells people the size.
func folderName(n int, identity string) string {
	sum := sha256.Sum256([]byte(identity))
	return fmt.Sprintf("check-n%d-%x", n, sum[:8])
}

// openFolder locks the folder of a check and reads its checkpoint. The identity of a
// share depends on its index.
func openFolder(c Checkpoint, n int, slice Slice, identify func(index int) string) (*folder, error) {
	f := &folder{options: c, identity: identify(slice.Index)}
	if c.Dir != "" {
		if err := f.open(n); err != nil {
			f.close()
			return nil, err
		}
	}
	if (f.manifest == nil || f.manifest.Result == nil && !f.manifest.hasWork()) && slice.Index > 0 && slice.TrunkDir != "" {
		source := filepath.Join(slice.TrunkDir, folderName(n, identify(0)))
		if m, err := readManifest(source, identify(0)); err == nil && m.hasSharedTrunk() {
			f.manifest, f.source = m, source
		}
	}
	return f, nil
}

func (f *folder) open(n int) (err error) {
	f.dir = filepath.Join(f.options.Dir, folderName(n, f.identity))
	if f.lock, err = durable.Lock(f.dir, "lock"); err != nil {
		return err
	} else if f.lock.Warning != "" {
		f.note(f.lock.Warning)
	}
	f.manifest, err = readManifest(f.dir, f.identity)
	switch {
	case errors.Is(err, durable.ErrNewer):
		return err
	case errors.Is(err, fs.ErrNotExist):
		entries, _ := os.ReadDir(f.options.Dir) // only for the note
		if slices.ContainsFunc(entries, func(e fs.DirEntry) bool {
			return strings.HasPrefix(e.Name(), fmt.Sprintf("check-n%d-", n)) && e.Name() != filepath.Base(f.dir)
		}) {
			f.note(fmt.Sprintf("%s holds a different check of n=%d, which is left alone; this one starts afresh", f.options.Dir, n))
		}
	case err != nil:
		f.manifest = nil
		f.note(fmt.Sprintf("%v (%v); starting afresh", engine.ErrDamaged, err))
	case f.manifest.Result == nil:
		f.note("resuming from " + f.dir)
	}
	f.source = f.dir
	f.removeStale(f.manifest, store.TempPrefix, durable.TempPrefix)
	return nil
}

func readManifest(dir, identity string) (*manifest, error) {
	m, err := durable.ReadJSON[manifest](filepath.Join(dir, manifestName), checkpointFormat)
	if err == nil && m.Identity != identity {
		return nil, errors.New(manifestName + " belongs to another check")
	}
	return m, err
}

// write makes m the checkpoint. The journals that it names must be on the disk.
func (f *folder) write(m *manifest) error {
	if f.options.Veto != nil && f.options.Veto() {
		return nil
	}
	m.Identity = f.identity
	err := durable.WriteJSON(filepath.Join(f.dir, manifestName), checkpointFormat, m)
	if err == nil {
		f.removeStale(m)
	}
	return err
}

// removeStale removes the journals that m, which may be nil, does not name, and whatever
// has one of the given prefixes. A failure only costs space.
func (f *folder) removeStale(m *manifest, prefixes ...string) {
	var live []string
	if m != nil {
		live = m.Journals()
	}
	entries, _ := os.ReadDir(f.dir)
	for _, entry := range entries {
		name := entry.Name()
		if strings.HasSuffix(name, durable.JournalSuffix) && !slices.Contains(live, name) || slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(name, p) }) {
			_ = os.RemoveAll(filepath.Join(f.dir, name))
		}
	}
}

// takeManifest returns the manifest to go on from, if there is one, and only once.
func (f *folder) takeManifest() *manifest {
	m := f.manifest
	f.manifest = nil
	return m
}

func (f *folder) every() time.Duration { return cmp.Or(f.options.Every, defaultEvery) }

func (f *folder) isEmpty() bool {
	_, err := os.Stat(filepath.Join(f.dir, manifestName))
	return errors.Is(err, fs.ErrNotExist)
}

func (f *folder) note(text string) {
	if f.options.Note != nil {
		f.options.Note(text)
	}
}

func (f *folder) close() {
	if f.lock != nil {
		_ = f.lock.Close() // nothing was written to it
	}
}
