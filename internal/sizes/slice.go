package sizes

import (
	"fmt"
	"regexp"
	"strconv"
)

var share = regexp.MustCompile(`^\s*(\d{1,6})\s*/\s*(\d{1,6})\s*$`)

// ParseSlice reads I/M, which stands for share I, from 1, of M.
func ParseSlice(text string) (index, count int, err error) {
	match := share.FindStringSubmatch(text)
	if match == nil {
		return 0, 0, fmt.Errorf("%.40q is not a slice; write I/M, such as 2/8", text)
	}
	index, _ = strconv.Atoi(match[1]) // six digits always fit
	count, _ = strconv.Atoi(match[2])
	if index < 1 || index > count {
		return 0, 0, fmt.Errorf("there is no slice %d/%d: they are numbered from 1 to their count", index, count)
	}
	return index, count, nil
}
