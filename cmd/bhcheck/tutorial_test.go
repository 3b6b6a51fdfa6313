package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestTutorial follows the page as a reader would: it saves the python block, applies
// the diffs, and runs the commands, whose output must be as shown.
func TestTutorial(t *testing.T) {
	page, err := os.ReadFile("../../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	dir, script, commands := t.TempDir(), "", 0
	for _, block := range regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)^```$").FindAllStringSubmatch(string(page), -1) {
		switch language, body := block[1], block[2]; language {
		case "python":
			script = body
		case "diff":
			script = applyDiff(t, script, body)
		}
		if err := os.WriteFile(filepath.Join(dir, "walk.star"), []byte(script), 0o666); err != nil {
			t.Fatal(err)
		}
		for _, session := range strings.Split("\n"+block[2], "\n$ bhcheck ")[1:] {
			args, want, _ := strings.Cut(session, "\n")
			runAsShown(t, dir, args, want)
			commands++
		}
	}
	if shown := strings.Count(string(page), "$ bhcheck"); commands != shown || shown == 0 {
		t.Errorf("ran %d of the %d commands", commands, shown)
	}
}

func applyDiff(t *testing.T, text, diff string) string {
	t.Helper()
	var before, after strings.Builder
	for line := range strings.Lines(diff) {
		if line == "\n" {
			line = " \n"
		}
		if line[0] != '+' {
			before.WriteString(line[1:])
		}
		if line[0] != '-' {
			after.WriteString(line[1:])
		}
	}
	if strings.Count(text, before.String()) != 1 {
		t.Fatalf("this diff does not apply:\n%s", diff)
	}
	return strings.Replace(text, before.String(), after.String(), 1)
}

// runAsShown lets "..." stand for any output.
func runAsShown(t *testing.T, dir, args, want string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "bhcheck", strings.Fields(args)...)
	cmd.Dir = dir
	got, err := cmd.CombinedOutput() // the page shows failures too
	pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(want)), `\.\.\.`, "(?s:.*)")
	if !regexp.MustCompile(`\A` + pattern + `\s*\z`).Match(got) {
		t.Errorf("bhcheck %s (%v) printed:\n%s\nand the page shows:\n%s", args, err, got, want)
	}
}
