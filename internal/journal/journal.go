// Package journal keeps records in files that only grow. A [Mark] vouches for the
// start of a file, so whatever a crash leaves after it does no harm.
package journal

import (
	"bufio"
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/cespare/xxhash/v2"
)

// Suffix ends the name of every journal.
const Suffix = ".journal"

// A record follows its length and a checksum that is seeded by the one before.
const headerLen = 4 + 8

// A Mark is the end of the sound part of a journal. The zero Mark is an empty
// journal that has no file yet.
type Mark struct {
	File string
	Size int64
	Sum  uint64
}

func (m *Mark) advance(record []byte) {
	var digest xxhash.Digest
	digest.ResetWithSeed(m.Sum)
	_, _ = digest.Write(record) // it cannot fail
	m.Size, m.Sum = m.Size+headerLen+int64(len(record)), digest.Sum64()
}

// Append adds the records that write puts after a mark, and returns the new mark
// once they are on the disk. After an error the old mark still holds.
func Append(dir string, old Mark, write func(put func(record []byte)) error) (Mark, error) {
	mark := old
	if mark.File == "" {
		mark.File = rand.Text() + Suffix
	}
	file, err := os.OpenFile(filepath.Join(dir, filepath.Base(mark.File)), os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return old, err
	}
	w := bufio.NewWriterSize(io.NewOffsetWriter(file, old.Size), 1<<18)
	err = write(func(record []byte) {
		mark.advance(record)
		header := binary.LittleEndian.AppendUint32(w.AvailableBuffer(), uint32(len(record)))
		_, _ = w.Write(binary.LittleEndian.AppendUint64(header, mark.Sum)) // Flush reports it
		_, _ = w.Write(record)
	})
	if err == nil {
		err = w.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	if err != nil {
		_ = file.Truncate(old.Size) // only to give a full disk its space back
		_ = file.Close()
		return old, err
	}
	return mark, file.Close()
}

// Read passes each record up to the mark to use, after checking it. The record is
// valid only during the call.
func Read(dir string, end Mark, use func(record []byte) error) error {
	if end.Size == 0 {
		return nil
	}
	file, err := os.Open(filepath.Join(dir, filepath.Base(end.File)))
	if err != nil {
		return err
	}
	defer file.Close()
	var (
		r       = bufio.NewReaderSize(file, 1<<18)
		damaged = fmt.Errorf("%s is truncated or corrupted", end.File)
		header  [headerLen]byte
		record  []byte
	)
	for mark := (Mark{File: end.File}); mark != end; {
		if _, err := io.ReadFull(r, header[:]); err != nil {
			return damaged
		}
		length := int64(binary.LittleEndian.Uint32(header[:]))
		if mark.Size+headerLen+length > end.Size {
			return damaged
		}
		record = append(record[:0], make([]byte, length)...)
		_, err := io.ReadFull(r, record)
		if mark.advance(record); err != nil || mark.Sum != binary.LittleEndian.Uint64(header[4:]) {
			return damaged
		}
		if err := use(record); err != nil {
			return err
		}
	}
	return nil
}
