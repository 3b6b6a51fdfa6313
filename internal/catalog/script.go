package catalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bhcheck/internal/await"
	"bhcheck/internal/input"
	"bhcheck/internal/script"
	"bhcheck/state"
)

const scriptExtension = ".star"

// IsScript reports whether the name of an algorithm or a file is that of a script.
func IsScript(name string) bool { return strings.EqualFold(filepath.Ext(name), scriptExtension) }

// OpenContext is [Open] for a caller that wants a ring of n nodes, or any if n is 0. If
// ctx ends while a script is running, the error is a [*StoppedError].
func OpenContext(ctx context.Context, name string, n int) (*Algorithm, error) {
	if !IsScript(name) {
		return Open(name)
	}
	return loadScript(ctx, name, n)
}

// A StoppedError means that a context ended while a script was running.
type StoppedError = script.StoppedError

func openScript(path string) (*Algorithm, error) { return loadScript(context.Background(), path, 0) }

func loadScript(ctx context.Context, path string, n int) (*Algorithm, error) {
	data, err := readScript(ctx, path)
	if err != nil {
		return nil, err
	}
	a, err := Compile(ctx, path, data, n)
	if err != nil {
		return nil, err
	}
	if a.Path, err = input.Absolute(path); err != nil {
		return nil, err
	}
	return a, nil
}

// Compile is [OpenContext] for a script that is in no file.
func Compile(ctx context.Context, name string, data []byte, n int) (*Algorithm, error) {
	s, err := script.CompileContext(ctx, name, data, n)
	if err != nil {
		return nil, err
	}
	a := fromScript(name, s)
	a.Digest = s.Digest
	return a, nil
}

// Reopen returns the algorithm as its file is now, which is itself if that has not changed
// or is no regular file.
func (a *Algorithm) Reopen(ctx context.Context) (*Algorithm, error) {
	if info, err := os.Stat(a.Path); a.Path == "" || err == nil && !info.Mode().IsRegular() {
		return a, nil
	}
	data, err := readScript(ctx, a.Path)
	if err != nil {
		return nil, err
	}
	if text, err := input.Decode(data); err == nil && text == a.Text {
		return a, nil
	}
	edited, err := Compile(ctx, a.Name, data, 0)
	if err != nil {
		return nil, err
	}
	edited.Path = a.Path
	return edited, nil
}

// SettingsFor is [SettingsOf], with a warning if the scenario was saved from another text.
// It is no error, because replaying is how a fix is tried.
func (a *Algorithm) SettingsFor(scenario *state.Scenario) Settings {
	settings := SettingsOf(scenario)
	if scenario.Digest != "" && a.Digest != "" && scenario.Digest != a.Digest {
		settings.Warnings = []string{a.Name + " has changed since the scenario was saved, so the run may differ"}
	}
	return settings
}

// readScript waits for a file, which may be a pipe or far away, only until ctx ends.
func readScript(ctx context.Context, path string) ([]byte, error) {
	data, err := await.Result(ctx, func() ([]byte, error) { return input.ReadFile(path, nil) })
	if ctx.Err() != nil {
		return nil, &StoppedError{Cause: context.Cause(ctx)}
	}
	return data, err
}

func fromScript(name string, s *script.Script) *Algorithm {
	a := &Algorithm{Name: name, About: cmp.Or(s.About, "a script"), Scripted: true, Text: s.Text()}
	for _, p := range s.Params {
		param := Param{Name: p.Name, Default: p.Default, About: p.About}
		for _, name := range p.Choices {
			param.Choices = append(param.Choices, Choice{Name: name})
		}
		a.Params = append(a.Params, param)
	}
	a.build = func(n int, values Values) (Subject, error) {
		in, err := s.AtContext(values.ctx, n, script.Values{Told: values.n, Numbers: values.Numbers, Names: values.Names})
		if err != nil {
			return nil, err
		}
		return &subject[script.Memory, script.Message]{model: in.Model, spec: in.Spec, script: in}, nil
	}
	return a
}

// OpenFor returns the algorithm of a scenario that was read from the file at path. It
// looks for a script from that file's directory, from the working directory and then
// beside the file, and prefers one that has not changed since the scenario was saved.
func OpenFor(ctx context.Context, scenario *state.Scenario, path string) (*Algorithm, error) {
	if !IsScript(scenario.Algorithm) {
		return Open(scenario.Algorithm)
	}
	name := filepath.FromSlash(scenario.Algorithm)
	dir, _ := filepath.Split(path)
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		dir = filepath.Dir(resolved) // as in Relocate
	}
	paths := []string{name, filepath.Join(dir, filepath.Base(name))}
	if !filepath.IsAbs(name) {
		paths = slices.Insert(paths, 0, filepath.Join(dir, name))
		paths = append(paths, filepath.Join(filepath.Dir(path), name)) // from a link to the file
	}
	var first string
	for _, path := range paths {
		if _, err := os.Stat(path); err != nil {
			continue
		}
		a, err := loadScript(ctx, path, scenario.N)
		if isStopped(err) || err == nil && a.Digest == scenario.Digest {
			return a, err
		}
		if first = cmp.Or(first, path); scenario.Digest == "" {
			break
		}
	}
	if first == "" {
		return nil, fmt.Errorf("cannot find its script %s; say where it is with --algorithm", name)
	}
	return loadScript(ctx, first, scenario.N)
}

// Relocate returns a copy of a stamped scenario that is to be saved in the file at
// path. The copy names a script from that file's directory, so that the two can be
// moved together, and replayed from anywhere.
func Relocate(scenario *state.Scenario, path string) *state.Scenario {
	moved := *scenario
	if !IsScript(scenario.Algorithm) {
		return &moved
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target // a link is written through
	}
	from, fromErr := realDir(path)
	to, toErr := realDir(scenario.Algorithm)
	if errors.Join(fromErr, toErr) != nil {
		return &moved
	}
	// Directories that share only the root do not move together.
	if relative, err := filepath.Rel(from, to); err == nil && topDir(from) == topDir(to) {
		to = relative
	}
	moved.Algorithm = filepath.ToSlash(filepath.Join(to, filepath.Base(scenario.Algorithm)))
	return &moved
}

// realDir returns the directory of a file, with no symbolic link for .. to leave.
func realDir(path string) (string, error) {
	path, err := input.Absolute(path)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(filepath.Dir(path))
}

func topDir(dir string) string {
	top, _, _ := strings.Cut(strings.TrimLeft(filepath.ToSlash(dir[len(filepath.VolumeName(dir)):]), "/"), "/")
	return top
}
