package input

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// MaxInt is the largest magnitude that Int accepts: the largest integer that
// every JSON implementation keeps exact, and small enough to add to.
const MaxInt = min(1<<53, math.MaxInt/2)

// A JSONReader walks one document. Unlike json.Unmarshal it gives the line of every
// error, rejects a field that is repeated or absent, and suggests the right name for
// a misspelt one.
//
// After the first error every method does nothing,
// and Close returns that error.
type JSONReader struct {
	text    string
	decoder *json.Decoder
	field   string // the one being read
	err     error

	line, counted int // text[:counted] ends on this line
}

// NewJSONReader returns a reader of text whose lines end in "\n".
func NewJSONReader(text string) *JSONReader {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	return &JSONReader{text: text, decoder: decoder, field: "the file", line: 1}
}

// Close checks that nothing follows the document, and returns the first error.
func (r *JSONReader) Close() error {
	if r.rest() != "" {
		r.failSyntax(errors.New("text follows the end of the JSON value"))
	}
	return r.err
}

// Fail records an error on the current line.
func (r *JSONReader) Fail(err error) {
	if r.err == nil {
		r.err = fmt.Errorf("line %d: %w", r.Line(), err)
	}
}

// Line returns the line of what was read last.
func (r *JSONReader) Line() int {
	r.countTo(int(r.decoder.InputOffset()))
	return r.line
}

func (r *JSONReader) countTo(offset int) {
	if offset > r.counted {
		r.line += strings.Count(r.text[r.counted:offset], "\n")
		r.counted = offset
	}
}

// rest returns the text from the next token on.
func (r *JSONReader) rest() string {
	return strings.TrimLeft(r.text[r.decoder.InputOffset():], " \t\n")
}

func (r *JSONReader) token() json.Token {
	if r.err != nil {
		return nil
	}
	token, err := r.decoder.Token()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		r.Fail(errors.New("the JSON ends too early"))
	} else if err != nil {
		r.failSyntax(fmt.Errorf("not valid JSON: %w", err))
	}
	return token
}

// failSyntax is Fail at the next token. Of a character that is not ASCII the decoder
// names the first byte, and so another character.
func (r *JSONReader) failSyntax(err error) {
	at := len(r.text) - len(r.rest())
	r.countTo(at)
	line, _, _ := strings.Cut(r.text[strings.LastIndexByte(r.text[:at], '\n')+1:], "\n")
	if namesHighByte.MatchString(err.Error()) {
		err = fmt.Errorf("not valid JSON: it has %s", Stray(r.rest()))
	} else if advice := Lookalike(line); advice != "" {
		err = fmt.Errorf("%w; the line has %s", err, advice)
	}
	r.Fail(err)
}

var namesHighByte = regexp.MustCompile(`invalid character '([^\x00-\x7F]|\\u00[89a-f].)'`)

// null consumes a null value, which stands for an absent field.
func (r *JSONReader) null() bool {
	value := strings.TrimLeft(strings.TrimPrefix(r.rest(), ":"), " \t\n")
	return strings.HasPrefix(value, "null") && r.token() == nil
}

// Int reads a whole number.
func (r *JSONReader) Int() int { return r.whole("a whole number") }

// Ints reads an array of whole numbers. An error calls them by what they stand for.
func (r *JSONReader) Ints(things string) []int {
	var values []int
	want := "a list of " + things
	r.compound('[', want, func() { values = append(values, r.whole(want)) })
	return values
}

func (r *JSONReader) whole(want string) int {
	number, _ := r.token().(json.Number)
	value, err := strconv.Atoi(string(number))
	if errors.Is(err, strconv.ErrSyntax) {
		value, err = strconv.Atoi(PlainNumber(string(number)))
	}
	switch {
	case value > MaxInt || value < -MaxInt:
		r.Fail(fmt.Errorf("%s is out of range: the limit is %d", r.field, MaxInt))
	case err != nil:
		r.Fail(fmt.Errorf("%s must be %s", r.field, want))
	}
	return value
}

// Text reads a string, or a number as it is written.
func (r *JSONReader) Text() string {
	switch token := r.token().(type) {
	case string:
		return token
	case json.Number:
		return string(token)
	default:
		r.Fail(fmt.Errorf("%s must be a string", r.field))
		return ""
	}
}

// Array calls item to read each element of an array.
func (r *JSONReader) Array(item func()) { r.compound('[', "a list in [ ]", item) }

// Map calls value to read each value of an object, with its name in lower case.
func (r *JSONReader) Map(value func(name string)) {
	seen := make(map[string]bool)
	r.compound('{', "an object in { }", func() {
		name := strings.ToLower(r.Text())
		if seen[name] {
			r.Fail(fmt.Errorf("%q is given twice", name))
		}
		seen[name] = true
		r.field = strconv.Quote(name)
		value(name)
	})
}

// Object is Map for an object with known fields. It skips those that are null.
func (r *JSONReader) Object(required, optional []string, value func(name string)) {
	absent := slices.Clone(required)
	r.Map(func(name string) {
		if !slices.Contains(required, name) && !slices.Contains(optional, name) {
			r.Fail(Unknown("field", name, slices.Concat(required, optional)))
		} else if !r.null() {
			absent = slices.DeleteFunc(absent, func(field string) bool { return field == name })
			value(name)
		}
	})
	if len(absent) > 0 {
		r.Fail(fmt.Errorf("the object that ends here has no %q", absent[0]))
	}
}

func (r *JSONReader) compound(open json.Delim, what string, item func()) {
	field := r.field
	if r.token() != open {
		r.Fail(fmt.Errorf("expected %s for %s", what, field))
	}
	for r.err == nil && r.decoder.More() {
		r.field = field
		item()
	}
	r.token()
}
