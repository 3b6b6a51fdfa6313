package store

// TempPrefix begins the name of the folder that a store makes for badger.
const TempPrefix = "bhcheck-store-"

// A disk keeps the pages that leave memory. Which one openDisk returns depends on the
// platform, so that a build for WebAssembly links no database.
type disk interface {
	write(id pageID, data []byte) error
	// read fills data with a page of the same length.
	read(id pageID, data []byte) error
	// remove deletes all pages, and ends the use of the disk.
	remove() error
}

// A pageID names a page within a store.
type pageID struct{ vector, page int }
