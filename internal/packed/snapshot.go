package packed

import (
	"errors"
	"reflect"
)

// Saved says how many local states and grounds have been saved. Keys mean nothing
// without them, whereas reactions can be worked out again.
type Saved struct{ Locals, Grounds int }

// The first byte of a record.
const (
	localRecord  = 'L'
	groundRecord = 'G'
)

var errForeignRecord = errors.New("a record does not fit the algorithm's memory")

// Savable reports whether memories of type M can be saved.
func Savable[M comparable]() bool { return plain(reflect.TypeFor[M]()) }

// Save puts a record for each local state and ground that came after those that are
// saved already. No expander may be at work.
func (c *Codec[K, M]) Save(saved Saved, put func(record []byte)) Saved {
	var record []byte
	for ; saved.Locals < c.locals.len(); saved.Locals++ {
		l := c.locals.value(uint32(saved.Locals))
		record = appendValue(append(record[:0], localRecord), reflect.ValueOf(&l).Elem())
		put(record)
	}
	for texts := c.space.grounds.texts; saved.Grounds < texts.len(); saved.Grounds++ {
		put(append(append(record[:0], groundRecord), texts.value(uint32(saved.Grounds))...))
	}
	return saved
}

// Load takes the next saved record, and gives it its old number.
func (c *Codec[K, M]) Load(record []byte) error {
	if len(record) == 0 {
		return errForeignRecord
	}
	if record[0] == groundRecord {
		c.space.grounds.list(string(record[1:]))
		return nil
	}
	var l local[M]
	next := c.locals.len()
	if rest, ok := readValue(record[1:], reflect.ValueOf(&l).Elem()); !ok || len(rest) > 0 || int(c.intern(l)) != next {
		return errForeignRecord
	}
	return nil
}
