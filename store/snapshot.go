package store

import (
	"encoding/binary"
	"errors"
)

// A record is the number of a vector and its length, then the number of a page and
// its bytes, if it has one. All is in the machine's byte order.
const (
	lengthRecordLen = 4 + 8
	pageHeaderLen   = lengthRecordLen + 8
)

var errForeignRecord = errors.New("a record does not fit the store")

// Size returns the number of bytes in the store's vectors, in memory or not.
func (s *Store) Size() (bytes int64) {
	for _, v := range s.vectors {
		bytes += v.size()
	}
	return bytes
}

// Save puts records from which [Store.Load] builds the store again: of all that it
// holds, or only of what has changed since the last Save or Load. A record is valid
// only during the call.
func (s *Store) Save(all bool, put func(record []byte)) error {
	for _, v := range s.vectors {
		v.save(all, put)
	}
	return s.err
}

// Load takes the next saved record. The store must have the same sets and vectors,
// made in the same order, as the one that was saved.
func (s *Store) Load(record []byte) error {
	if len(record) < lengthRecordLen || int(binary.NativeEndian.Uint32(record)) >= len(s.vectors) {
		return errForeignRecord
	}
	if !s.vectors[binary.NativeEndian.Uint32(record)].restore(record) {
		return errForeignRecord
	}
	return s.err
}

func (v *Vector[T]) size() int64 { return int64(v.usedPages()) * v.pageBytes() }

func (v *Vector[T]) usedPages() int { return (v.len + pageLen - 1) / pageLen }

func (v *Vector[T]) save(all bool, put func([]byte)) {
	record := binary.NativeEndian.AppendUint32(nil, uint32(v.id))
	record = binary.NativeEndian.AppendUint64(record, uint64(v.len))
	put(record)
	for number := range v.usedPages() {
		if p := &v.pages[number]; (all || p.flags&unsaved != 0) && v.store.err == nil {
			if p.data == nil {
				v.load(number)
			}
			record = binary.NativeEndian.AppendUint64(record[:lengthRecordLen], uint64(number))
			record = append(record, bytesOf(p.data)...)
			put(record)
			p.flags &^= unsaved
		}
	}
}

func (v *Vector[T]) restore(record []byte) bool {
	if v.len = int(binary.NativeEndian.Uint64(record[4:])); v.len == 0 {
		v.Free()
	}
	for len(v.pages) < v.usedPages() {
		v.pages = append(v.pages, page[T]{})
	}
	if len(record) == lengthRecordLen {
		return true
	}
	if len(record) != pageHeaderLen+int(v.pageBytes()) {
		return false
	}
	number := binary.NativeEndian.Uint64(record[lengthRecordLen:])
	if number >= uint64(len(v.pages)) {
		return false
	}
	p := &v.pages[number]
	if p.data == nil {
		v.allocate(int(number))
	}
	copy(bytesOf(p.data), record[pageHeaderLen:])
	p.flags = unwritten
	return true
}
