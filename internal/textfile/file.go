package textfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// TempPrefix begins the name of a file that is still being written.
const TempPrefix = ".bhcheck-"

// maxSize is the limit on input files.
const maxSize = 256 << 20

var errTooLarge = errors.New("larger than the limit of 256 MiB")

// Read returns the bytes of a file, or of standard input if path is "-".
func Read(path string, stdin io.Reader) ([]byte, error) {
	source := stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, failure("read", path, err)
		}
		defer file.Close()
		if info, err := file.Stat(); err == nil && info.Size() > maxSize {
			return nil, failure("read", path, errTooLarge)
		}
		source = file
	}
	data, err := io.ReadAll(io.LimitReader(source, maxSize+1))
	if err == nil && len(data) > maxSize {
		err = errTooLarge
	}
	if err != nil {
		return nil, failure("read", path, err)
	}
	return data, nil
}

// CheckWritable reports, before long work starts, what would make Write fail.
func CheckWritable(path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return failure("write", path, errors.New("it is a directory"))
	} else if err == nil && !info.Mode().IsRegular() {
		return nil
	}
	temp, err := createBeside(resolve(path))
	if err == nil {
		err = errors.Join(temp.Close(), os.Remove(temp.Name()))
	}
	return failure("write", path, err)
}

// Write replaces a file atomically: a crash leaves the old content or the new. A
// device or a pipe, which cannot be replaced, is written in place.
func Write(path string, data []byte) error {
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		return failure("write", path, os.WriteFile(path, data, 0))
	}
	target := resolve(path)
	temp, err := createBeside(target)
	if err != nil {
		return failure("write", path, err)
	}
	_, err = temp.Write(data)
	if err == nil && old != nil {
		err = temp.Chmod(old.Mode().Perm())
	}
	if err = errors.Join(err, temp.Sync(), temp.Close()); err == nil {
		err = os.Rename(temp.Name(), target)
	}
	if err != nil {
		_ = os.Remove(temp.Name()) // the first error is the one to report
	}
	return failure("write", path, err)
}

// resolve follows symbolic links, so that writing through one keeps it.
func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// createBeside is os.CreateTemp with the permissions of an ordinary new file.
func createBeside(path string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(path), TempPrefix+rand.Text())
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// failure names the user's path once, in place of any that err holds.
func failure(verb, path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot %s %s: %w", verb, path, err)
}
