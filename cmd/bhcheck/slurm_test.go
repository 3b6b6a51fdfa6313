//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// TestSlurm uses only a cluster that was started for it, never a user's real one.
func TestSlurm(t *testing.T) {
	conf := os.Getenv("BHCHECK_SLURM_CONF")
	if conf == "" {
		needInCI(t, "a Slurm cluster of its own, named by BHCHECK_SLURM_CONF")
	}
	t.Setenv("SLURM_CONF", conf)
	slurm := func(args ...string) string {
		t.Helper()
		out, err := exec.CommandContext(t.Context(), args[0], args[1:]...).CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %v: %s", args, err, out)
		}
		return strings.TrimSpace(string(out))
	}
	root := t.TempDir()
	args := []string{"sweep", "-n", "30", "--slices", "2", "--json", "--slurm", "--dir", filepath.Join(root, `it's a "100%j" $(sweep)`)}

	// The two slices run side by side. One is requeued, and the other cancelled.
	first := start(t, args...)
	waitUntil(t, "the first slice has begun", exists(root, "*", "work", "*-1of2", "*", "lock"))
	array, _, _ := strings.Cut(slurm("squeue", "--noheader", "--sort=-i", "--format=%F"), "\n")
	slurm("scancel", array+"_1")
	slurm("scontrol", "requeue", array+"_0")
	if code := first.exit(); code != exitIncomplete || strings.Contains(first.stdout.String(), "holds") ||
		!strings.Contains(first.stderr.String(), "1 of its 3 jobs have no result") {
		t.Fatalf("with a cancelled task: exit %d\n%s%s", code, &first.stdout, &first.stderr)
	}
	logs, _ := filepath.Glob(filepath.Join(root, "*", "slurm", array+"_0.log"))
	if len(logs) != 1 {
		t.Fatalf("the requeued task has the logs %v", logs)
	}
	if log, _ := os.ReadFile(logs[0]); !strings.Contains(string(log), "resuming") {
		t.Errorf("the requeued task did not resume:\n%s", log)
	}

	if dry := start(t, append(args, "--dry-run")...); dry.exit() != exitHolds || strings.Count(dry.stdout.String(), "sbatch ") != 1 ||
		!strings.Contains(dry.stdout.String(), " --array=1 ") {
		t.Errorf("more than the missing task would be submitted:\n%s", &dry.stdout)
	}
	second := start(t, args...)
	if code := second.exit(); code != exitHolds || !strings.Contains(second.stdout.String(), `"worst":{"rounds":4703,"moves":1085}`) {
		t.Errorf("the second run: exit %d\n%s%s", code, &second.stdout, &second.stderr)
	}

	rejected := start(t, "sweep", "-n", "4", "--slurm", "--sbatch=--partition=none", "--dir", t.TempDir())
	if code := rejected.exit(); code != exitBadInput || !strings.Contains(rejected.stderr.String(), "Invalid partition") {
		t.Errorf("a rejected submission: exit %d: %s", code, &rejected.stderr)
	}
}
