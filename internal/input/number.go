package input

import (
	"math/big"
	"regexp"
	"strings"
)

var decimal = regexp.MustCompile(`^[+-]?(\d+(_\d+)*|\d{1,3}(,\d{3})+)(\.\d+)?([eE]\+?\d{1,2})?$`)

// IsNumber reports whether text is a decimal number, in any way that people write one.
func IsNumber(text string) bool { return decimal.MatchString(text) }

// PlainNumber rewrites a whole number such as 1e6, 5.0 or 1,000,000 in plain digits, and
// leaves other text as it is.
func PlainNumber(text string) string {
	if !IsNumber(text) {
		return text
	}
	value, ok := new(big.Rat).SetString(strings.NewReplacer(",", "", "_", "").Replace(text))
	if !ok || !value.IsInt() {
		return text
	}
	return value.Num().String()
}
