// Package sizes reads and writes lists of ring sizes.
package sizes

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"bhcheck/state"
)

var item = regexp.MustCompile(`^\s*(\d+)\s*(?:(?:\.\.\.?|[-–−…])\s*(\d+)\s*)?$`)

// Parse reads 12, 4..12, 4-12, 8,12,16 or a mix of these, and returns the sizes in
// rising order. None may exceed largest.
func Parse(text string, largest int) ([]int, error) {
	var sizes []int
	for part := range strings.SplitSeq(text, ",") {
		match := item.FindStringSubmatch(part)
		if match == nil {
			return nil, fmt.Errorf("%.40q is not a size or a range of sizes; write 12, 4..12 or 8,12,16", part)
		}
		if match[2] == "" {
			match[2] = match[1]
		}
		var ends [2]int
		for i, digits := range match[1:] {
			n, err := strconv.Atoi(digits)
			if err != nil || n < state.MinNodes || n > largest {
				return nil, fmt.Errorf("n=%.20s is out of range: this command takes rings of %d to %d nodes", digits, state.MinNodes, largest)
			}
			ends[i] = n
		}
		if ends[0] > ends[1] {
			return nil, fmt.Errorf("the range %d..%d is empty; write the smaller size first", ends[0], ends[1])
		}
		for n := ends[0]; n <= ends[1]; n++ {
			sizes = append(sizes, n)
		}
	}
	slices.Sort(sizes)
	return slices.Compact(sizes), nil
}

// Format writes rising sizes in a form that Parse reads, such as 4..7,12.
func Format(sizes []int) string {
	var parts []string
	for len(sizes) > 0 {
		run := 1
		for run < len(sizes) && sizes[run] == sizes[0]+run {
			run++
		}
		part := strconv.Itoa(sizes[0])
		if run > 1 {
			part += ".." + strconv.Itoa(sizes[run-1])
		}
		parts, sizes = append(parts, part), sizes[run:]
	}
	return strings.Join(parts, ",")
}
