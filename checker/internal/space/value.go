package space

import (
	"encoding/binary"
	"math"
	"reflect"
)

// The standard encodings skip unexported fields, and a memory that lost one would
// give a wrong verdict. This one writes every field, as varints and strings.

func encode[T comparable](data []byte, value *T) []byte {
	return appendValue(data, reflect.ValueOf(value).Elem())
}

// decode reports whether data is exactly one value.
func decode[T comparable](data []byte, value *T) bool {
	rest, ok := readValue(data, reflect.ValueOf(value).Elem())
	return ok && len(rest) == 0
}

// plain reports whether values of a type mean the same in another process.
func plain(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return plain(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			if !plain(field.Type) {
				return false
			}
		}
		return true
	default:
		zero := reflect.Zero(t)
		return zero.CanInt() || zero.CanUint() || zero.CanFloat() || t.Kind() == reflect.Bool || t.Kind() == reflect.String
	}
}

// appendValue leaves out the parts of v that are not plain.
func appendValue(data []byte, v reflect.Value) []byte {
	switch {
	case v.CanInt():
		return binary.AppendUvarint(data, uint64(v.Int()))
	case v.CanUint():
		return binary.AppendUvarint(data, v.Uint())
	case v.CanFloat():
		return binary.AppendUvarint(data, math.Float64bits(v.Float()))
	case v.Kind() == reflect.Bool && v.Bool():
		return append(data, 1)
	case v.Kind() == reflect.Bool:
		return append(data, 0)
	case v.Kind() == reflect.String:
		return append(binary.AppendUvarint(data, uint64(v.Len())), v.String()...)
	}
	for _, part := range parts(v) {
		data = appendValue(data, part)
	}
	return data
}

// readValue fills a plain and addressable v, and returns the rest of data.
func readValue(data []byte, v reflect.Value) (rest []byte, ok bool) {
	if v.Kind() == reflect.Array || v.Kind() == reflect.Struct {
		for _, part := range parts(v) {
			if data, ok = readValue(data, part); !ok {
				return nil, false
			}
		}
		return data, true
	}
	number, length := binary.Uvarint(data)
	if length <= 0 {
		return nil, false
	}
	data = data[length:]
	switch v = reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem(); { // lifts the ban on unexported fields
	case v.CanInt():
		v.SetInt(int64(number))
	case v.CanUint():
		v.SetUint(number)
	case v.CanFloat():
		v.SetFloat(math.Float64frombits(number))
	case v.Kind() == reflect.Bool:
		v.SetBool(number != 0)
	case number > uint64(len(data)):
		return nil, false
	default:
		v.SetString(string(data[:number]))
		data = data[number:]
	}
	return data, true
}

// parts returns the elements of an array, or the fields of a struct.
func parts(v reflect.Value) (parts []reflect.Value) {
	for i := 0; v.Kind() == reflect.Array && i < v.Len(); i++ {
		parts = append(parts, v.Index(i))
	}
	for i := 0; v.Kind() == reflect.Struct && i < v.NumField(); i++ {
		parts = append(parts, v.Field(i))
	}
	return parts
}
