//go:build linux

package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A measurement is the wall time and the peak resident memory of a process.
type measurement struct {
	name, answer       string
	seconds, mebibytes float64
}

func (m measurement) String() string {
	return fmt.Sprintf("  %-56s %7.2f s %6.0f MiB  %s", m.name, m.seconds, m.mebibytes, m.answer)
}

// measure runs a command in dir, and fails unless it exits 0 or with a verdict.
func measure(dir string, words ...string) (m measurement, output []byte, err error) {
	var stderr bytes.Buffer
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	began := time.Now()
	if output, err = cmd.Output(); err != nil && !bytes.Contains(output, []byte(`"verdict"`)) {
		return m, nil, fmt.Errorf("%s: %w\n%s%s", strings.Join(words, " "), err, output, &stderr)
	}
	m.seconds = time.Since(began).Seconds()
	if usage, ok := cmd.ProcessState.SysUsage().(*syscall.Rusage); ok {
		m.mebibytes = float64(usage.Maxrss) / 1024
	}
	return m, output, nil
}

func summary(runs []measurement) measurement {
	slices.SortFunc(runs, func(a, b measurement) int { return cmp.Compare(a.seconds, b.seconds) })
	median := runs[len(runs)/2]
	for _, run := range runs {
		median.mebibytes = max(median.mebibytes, run.mebibytes)
	}
	return median
}

// check returns the command of a full check.
func check(binary string, args ...string) []string {
	return slices.Concat([]string{binary, "check"}, args, []string{"--json"})
}

// inTurns measures checks several times each, and prints their summaries. They take
// turns, so that a change in the machine's load falls on all.
func inTurns(count int, checks ...[]string) (summaries []measurement, err error) {
	runs := make([][]measurement, len(checks))
	for turn := range count * len(checks) {
		m, err := measureCheck(checks[turn%len(checks)])
		if err != nil {
			return nil, err
		}
		runs[turn%len(checks)] = append(runs[turn%len(checks)], m)
	}
	for i := range runs {
		summaries = append(summaries, summary(runs[i]))
		fmt.Println(summaries[i])
	}
	return summaries, nil
}

func measureCheck(words []string) (measurement, error) {
	m, output, err := measure("", words...)
	if err != nil {
		return m, err
	}
	var last struct {
		Verdict string
		States  int64
		Worst   struct{ Rounds, Moves int }
	}
	lines := bytes.Split(bytes.TrimSpace(output), []byte("\n"))
	err = json.Unmarshal(lines[len(lines)-1], &last)
	m.name = strings.Join(words[:len(words)-1], " ")
	m.answer = fmt.Sprintf("%s, %d states", last.Verdict, last.States)
	if last.Worst.Rounds > 0 {
		m.answer += fmt.Sprintf(", %d rounds", last.Worst.Rounds)
	}
	if last.Worst.Moves > 0 {
		m.answer += fmt.Sprintf(", %d moves", last.Worst.Moves)
	}
	return m, err
}
