package checker

import (
	"fmt"
	"iter"
	"reflect"
)

// Fielded is a memory that is no Go struct and still has named fields. The checker
// uses them to say which one makes a search run out of room.
type Fielded interface {
	Fields() iter.Seq2[string, string]
}

// nameLargestField adds to err the field with the most values among the newest memories.
func nameLargestField[M comparable](err error, newestFirst iter.Seq[M]) error {
	const sample = 4096
	var (
		values       = make(map[[2]string]bool)
		counts       = make(map[string]int)
		field, value string
		taken        int
	)
	for memory := range newestFirst {
		for name, text := range fields(reflect.ValueOf(&memory).Elem()) {
			if !values[[2]string{name, text}] {
				values[[2]string{name, text}] = true
				if counts[name]++; counts[name] > counts[field] {
					field, value = name, text
				}
			}
		}
		if taken++; taken == sample {
			break
		}
	}
	if field == "" {
		return err
	}
	return fmt.Errorf("%w; the memory field %s takes the most values, such as %.40s: does it grow without bound?", err, field, value)
}

func fields(memory reflect.Value) iter.Seq2[string, string] {
	if fielded, ok := reflect.TypeAssert[Fielded](memory); ok {
		return fielded.Fields()
	}
	return func(yield func(string, string) bool) {
		for i := 0; memory.Kind() == reflect.Struct && i < memory.NumField(); i++ {
			if !yield(memory.Type().Field(i).Name, fmt.Sprint(memory.Field(i))) {
				return
			}
		}
	}
}
