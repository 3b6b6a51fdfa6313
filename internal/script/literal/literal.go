// Package literal writes and reads the values that a script's fields and messages can
// hold: None, bools, ints, strings, and tuples of these.
package literal

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/starlark"
)

// The texts of the constants.
const (
	None  = "None"
	True  = "True"
	False = "False"
)

// MaxLength is the longest text of one value.
const MaxLength = 4096

var errLongText = fmt.Errorf("a value of more than %d characters; does it grow without bound?", MaxLength)

// Encode returns the text of a value, which is the same exactly for equal values
// and is all on one line. Its error is a noun phrase for what cannot be encoded.
func Encode(value starlark.Value) (string, error) {
	var buffer [64]byte
	text, err := appendText(buffer[:0], value)
	if err == nil && len(text) > MaxLength {
		err = errLongText
	}
	return string(text), err
}

func appendText(text []byte, value starlark.Value) (_ []byte, err error) {
	if len(text) > MaxLength {
		return nil, errLongText
	}
	switch value := value.(type) {
	case starlark.NoneType, starlark.Bool:
		return append(text, value.String()...), nil
	case starlark.Int:
		if small, ok := value.Int64(); ok {
			return strconv.AppendInt(text, small, 10), nil
		}
		return append(text, value.String()...), nil
	case starlark.String:
		if strings.ContainsFunc(string(value), needsEscape) {
			return strconv.AppendQuote(text, string(value)), nil
		}
		return append(append(append(text, '"'), value...), '"'), nil
	case starlark.Tuple:
		text = append(text, '(')
		for i, item := range value {
			if i > 0 {
				text = append(text, ", "...)
			}
			if text, err = appendText(text, item); err != nil {
				return nil, err
			}
		}
		if len(value) == 1 {
			text = append(text, ',')
		}
		return append(text, ')'), nil
	case starlark.Float:
		return nil, errors.New("a float; divide with // to get an int")
	default:
		return nil, fmt.Errorf("a %s; use None, a bool, an int, a string, or a tuple of these", value.Type())
	}
}

// needsEscape spares plain names the cost of strconv.AppendQuote.
func needsEscape(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }

// Bool returns the text of a bool.
func Bool(b bool) string {
	if b {
		return True
	}
	return False
}

// Tuple returns the text of the tuple whose items have the given texts.
func Tuple(items ...string) string {
	switch len(items) {
	case 0:
		return "()"
	case 1:
		return "(" + items[0] + ",)"
	default:
		return "(" + strings.Join(items, ", ") + ")"
	}
}

// Decode is the inverse of [Encode], and takes no other text.
func Decode(text string) starlark.Value {
	value, _ := DecodePrefix(text)
	return value
}

// DecodePrefix decodes the value with which a text begins.
func DecodePrefix(text string) (value starlark.Value, rest string) {
	switch text[0] {
	case 'N':
		return starlark.None, text[len(None):]
	case 'T':
		return starlark.True, text[len(True):]
	case 'F':
		return starlark.False, text[len(False):]
	case '"':
		quoted, _ := strconv.QuotedPrefix(text) // Encode wrote it
		plain, _ := strconv.Unquote(quoted)
		return starlark.String(plain), text[len(quoted):]
	case '(':
		tuple := make(starlark.Tuple, 0, 5)
		for rest = text[1:]; rest[0] != ')'; rest = strings.TrimLeft(rest, ", ") {
			value, rest = DecodePrefix(rest)
			tuple = append(tuple, value)
		}
		return slices.Clip(tuple), rest[1:]
	}
	end := 1
	for end < len(text) && '0' <= text[end] && text[end] <= '9' {
		end++
	}
	if small, err := strconv.Atoi(text[:end]); err == nil {
		return starlark.MakeInt(small), text[end:]
	}
	large, _ := new(big.Int).SetString(text[:end], 10)
	return starlark.MakeBigInt(large), text[end:]
}
