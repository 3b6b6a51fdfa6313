package checker

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"bhcheck/internal/journal"
	"bhcheck/internal/lock"
	"bhcheck/internal/packed"
	"bhcheck/internal/sealed"
	"bhcheck/internal/textfile"
	"bhcheck/store"
)

// A Checkpoint makes a check save its work, and go on from there when it is run
// again, with any number of workers and any store.
type Checkpoint struct {
	// Dir gets a folder for each check. Nothing else in it is touched.
	Dir string

	// Identity must change whenever the algorithm, its parameters or its properties
	// do: the checker cannot see into them.
	Identity string

	// Every is the time between saves; 0 means 12 s. A crash loses at most two
	// such spans of work.
	Every time.Duration

	// Veto, if not nil, is asked before each save. Properties that have failed to
	// evaluate use it, so that what they left unjudged is never taken as done.
	Veto func() bool

	// Note, if not nil, is told in a line when a checkpoint is used or given up.
	Note func(string)
}

const (
	checkpointFormat = 1
	manifestName     = "checkpoint.json"
	defaultEvery     = 12 * time.Second
)

// A manifest holds the result of a check, or else all of its progress that is not
// in a journal. Its field names, and those of its parts, are a file format.
type manifest struct {
	Identity string
	Result   *Result `json:",omitempty"`

	Plan    plan
	Tables  journal.Mark
	Saved   packed.Saved
	Trunk   *trunkProgress   `json:",omitempty"`
	Regions []regionProgress `json:",omitempty"`
}

// A vault is the folder of one check. With no folder it keeps nothing.
type vault struct {
	Checkpoint
	identity, dir string
	lock          io.Closer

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

// openVault locks the folder of a check and reads its checkpoint. The identity of a
// share depends on its index.
func openVault(c Checkpoint, n int, slice Slice, identify func(index int) string) (*vault, error) {
	v := &vault{Checkpoint: c, identity: identify(slice.Index)}
	if c.Dir != "" {
		if err := v.open(n); err != nil {
			v.close()
			return nil, err
		}
	}
	if v.manifest == nil && slice.Index > 0 && slice.TrunkDir != "" {
		source := filepath.Join(slice.TrunkDir, folderName(n, identify(0)))
		if m, err := readManifest(source, identify(0)); err == nil && m.Result == nil && m.Plan.Sliced && m.Trunk.Done {
			m.Trunk.Found.States, m.Trunk.Found.Transitions = 0, 0 // share 0 has counted them
			v.manifest, v.source = m, source
		}
	}
	return v, nil
}

func (v *vault) open(n int) (err error) {
	v.dir = filepath.Join(v.Dir, folderName(n, v.identity))
	if v.lock, err = lock.Take(v.dir, "lock"); err != nil {
		return err
	}
	v.manifest, err = readManifest(v.dir, v.identity)
	switch {
	case errors.Is(err, sealed.ErrNewer):
		return err
	case errors.Is(err, fs.ErrNotExist):
		entries, _ := os.ReadDir(v.Dir) // only for the note
		if slices.ContainsFunc(entries, func(e fs.DirEntry) bool {
			return strings.HasPrefix(e.Name(), fmt.Sprintf("check-n%d-", n)) && e.Name() != filepath.Base(v.dir)
		}) {
			v.note(fmt.Sprintf("%s holds a different check of n=%d, which is left alone; this one starts afresh", v.Dir, n))
		}
	case err != nil:
		v.forget(err)
	case v.manifest.Result == nil:
		v.note("resuming from " + v.dir)
	}
	v.source = v.dir
	v.sweep(v.manifest, store.TempPrefix, textfile.TempPrefix)
	return nil
}

func readManifest(dir, identity string) (*manifest, error) {
	m, err := sealed.Read[manifest](filepath.Join(dir, manifestName), checkpointFormat)
	if err == nil && (m.Identity != identity || m.Result == nil && m.Trunk == nil) {
		return nil, errors.New(manifestName + " belongs to another check")
	}
	return m, err
}

// write makes m the checkpoint. The journals that it names must be on the disk.
func (v *vault) write(m *manifest) error {
	if v.Veto != nil && v.Veto() {
		return nil
	}
	m.Identity = v.identity
	err := sealed.Write(filepath.Join(v.dir, manifestName), checkpointFormat, m)
	if err == nil {
		v.sweep(m)
	}
	return err
}

// sweep removes the journals that m, which may be nil, does not name, and whatever
// has one of the given prefixes. A failure only costs space.
func (v *vault) sweep(m *manifest, prefixes ...string) {
	live := make(map[string]bool)
	if m != nil && m.Trunk != nil {
		live[m.Tables.File], live[m.Trunk.Journal.File] = true, true
		for _, r := range m.Regions {
			live[r.Journal.File] = true
		}
	}
	entries, _ := os.ReadDir(v.dir)
	for _, entry := range entries {
		name := entry.Name()
		if strings.HasSuffix(name, journal.Suffix) && !live[name] || slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(name, p) }) {
			_ = os.RemoveAll(filepath.Join(v.dir, name))
		}
	}
}

// plan returns that of the checkpoint, or else first.
func (v *vault) plan(first plan) plan {
	if v.manifest == nil {
		return first
	}
	return v.manifest.Plan
}

// forget gives up a checkpoint that cannot be used.
func (v *vault) forget(cause error) {
	v.manifest = nil
	v.note(fmt.Sprintf("the checkpoint is damaged (%v); starting afresh", cause))
}

func (v *vault) note(text string) {
	if v.Note != nil {
		v.Note(text)
	}
}

func (v *vault) close() {
	if v.lock != nil {
		_ = v.lock.Close() // nothing was written to it
	}
}
