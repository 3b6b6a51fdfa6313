// Package slurm drives a Slurm cluster through its commands.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"bhcheck/internal/sizes"
)

// ErrAbsent means that Slurm's commands are not installed here.
var ErrAbsent = errors.New("is not on the PATH; use a login node of the cluster, or leave out --slurm")

// An ID names a job array: its number, and after a semicolon its cluster, if sbatch
// was told one.
type ID string

var validID = regexp.MustCompile(`(?m)^\d+(;\S+)?$`)

func (id ID) number() string {
	number, _, _ := strings.Cut(string(id), ";")
	return number
}

// List returns the numbers of arrays, as scancel takes them.
func List(ids []ID) string {
	numbers := make([]string, len(ids))
	for i, id := range ids {
		numbers[i] = id.number()
	}
	return strings.Join(numbers, " ")
}

// An Array is a script to run once for each of some task numbers.
type Array struct {
	Script  string
	Args    []string
	Tasks   []int // rising
	LogDir  string
	Options []string
}

// Command returns the words that submit the array, to start after the given one has
// ended, if there is one.
func (a *Array) Command(after ID) []string {
	log := strings.ReplaceAll(a.LogDir, "%", "%%") + "/%A_%a.log"
	if strings.Contains(log, `\`) {
		log = "/dev/null" // Slurm cannot be made to keep a backslash
	}
	words := []string{"sbatch", "--parsable", "--output=" + log}
	words = append(words, a.Options...)
	words = append(words, "--array="+strings.ReplaceAll(sizes.Format(a.Tasks), "..", "-"))
	if after != "" {
		// With afterok, one failed task would leave this array pending forever.
		words = append(words, "--dependency=afterany:"+after.number())
	}
	return slices.Concat(words, []string{a.Script}, a.Args)
}

// Submit runs [Array.Command].
func (a *Array) Submit(ctx context.Context, after ID) (ID, error) {
	out, err := call(ctx, a.Command(after)...)
	if err != nil {
		return "", err
	}
	id := validID.FindString(out)
	if id == "" {
		return "", fmt.Errorf("sbatch gave no job number, but said %.200q", out)
	}
	return ID(id), nil
}

var maxArraySize = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d+)`)

// ArrayLimit returns how many tasks an array may have.
func ArrayLimit(ctx context.Context) int {
	const usual = 1001
	config, _ := call(ctx, "scontrol", "show", "config") // the usual limit is the best guess
	if match := maxArraySize.FindStringSubmatch(config); match != nil {
		if limit, err := strconv.Atoi(match[1]); err == nil && limit > 0 {
			return limit
		}
	}
	return usual
}

// A Queue is what is left of some arrays.
type Queue struct {
	Tasks    int    // lines in the queue; pending tasks may share one
	Reason   string // why the first pending one waits
	Hopeless bool   // that reason does not pass by itself
}

var hopeless = regexp.MustCompile(`^(Partition|BadConstraints|Invalid|JobHeld|DependencyNever|launch.failed)|PerJob`)

// Ask returns the queue of the given arrays. It lists all of the user's jobs, since
// asking for one that Slurm has forgotten is an error.
func Ask(ctx context.Context, ids []ID) (queue Queue, err error) {
	words := []string{"squeue", "--me", "--all", "--noheader", "--states=PD,R,S,CG,CF,RQ,RH,RF,RS,SI,SO,ST", "--format=%F|%t|%r"}
	for _, id := range ids {
		if _, cluster, ok := strings.Cut(string(id), ";"); ok {
			words = append(words, "--clusters="+cluster)
		}
	}
	out, err := call(ctx, words...)
	for line := range strings.Lines(out) {
		fields := strings.Split(strings.TrimSpace(line), "|")
		if len(fields) != 3 || !slices.ContainsFunc(ids, func(id ID) bool { return id.number() == fields[0] }) {
			continue
		}
		if queue.Tasks++; fields[1] == "PD" && !queue.Hopeless {
			queue.Reason, queue.Hopeless = fields[2], hopeless.MatchString(fields[2])
		}
	}
	return queue, err
}

// call returns the output of a command, or an error in one line.
func call(ctx context.Context, words ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, words[0], words[1:]...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%s %w", words[0], ErrAbsent)
	case err != nil:
		return "", fmt.Errorf("%s failed (%w): %s", words[0], err, strings.Join(strings.Fields(stderr.String()), " "))
	}
	return string(out), nil
}
