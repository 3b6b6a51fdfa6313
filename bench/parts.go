//go:build linux

package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"

	"bhcheck/algorithms"
)

// A bench holds what the parts share.
type bench struct {
	binary, release string
}

var usualParts = []string{
	"default", "n20", "n30", "bounce", "divide", "release", "bounce20", "success",
	"scripts", "failures", "models", "budget", "growth", "playground",
}

var parts = map[string]func(*bench) error{
	"default": func(b *bench) error { return b.versusRelease(5) },
	"n20":     func(b *bench) error { return b.versusSpin(match{gatherLocate, 20, 25, 1}, 9, b.release) },
	"n30":     func(b *bench) error { return b.versusSpin(match{gatherLocate, 30, 27, 1}, 7, b.release) },
	"bounce":  func(b *bench) error { return b.versusSpin(match{bounce, 12, 25, 1}, 3) }, // too large for the release
	"divide":  func(b *bench) error { return b.versusSpin(match{divide, 32, 24, 5}, 5, b.release) },
	"release": func(b *bench) error {
		return errors.Join(b.versusRelease(7, "-n", "30"), b.versusRelease(1, "-n", "64"))
	},
	"bounce20": func(b *bench) error { return b.show("bounce", "-n", "20", "--memory", "8GiB") },
	"success":  (*bench).success,
	"scripts":  (*bench).scripts,
	"failures": (*bench).failures,
	"models": func(b *bench) error {
		return errors.Join(
			b.show("one-each", "-n", "12"), b.show("divide", "-n", "16"), b.show("one-each", "-n", "7", "--scheduler", "asynchronous"))
	},
	"budget": func(b *bench) error {
		return errors.Join(
			b.show("-n", "40", "--store", "badger", "--memory", "256MiB"),
			b.show("-n", "20", "--store", "badger", "--memory", "256MiB", "--no-reduce"))
	},
	"playground": (*bench).playground,
	"growth":     func(b *bench) error { return errors.Join(b.show("-n", "40"), b.show("-n", "100", "--memory", "4GiB")) },
}

func (b *bench) show(args ...string) error {
	_, err := inTurns(1, check(b.binary, args...))
	return err
}

func compare(ours, theirs measurement) {
	fmt.Printf("  %s: %.2f times the speed of %s, in %.3f times its memory\n",
		ours.name, theirs.seconds/ours.seconds, theirs.name, ours.mebibytes/theirs.mebibytes)
}

// versusSpin measures the full check on all cores and on one, and that of any other binaries.
func (b *bench) versusSpin(c match, runs int, others ...string) error {
	theirs, err := c.spin()
	if err != nil {
		return err
	}
	size := fmt.Sprint(c.n)
	checks := [][]string{check(b.binary, c.name, "-n", size), check(b.binary, c.name, "-n", size, "--workers", "1")}
	for _, binary := range others {
		checks = append(checks, check(binary, c.name, "-n", size))
	}
	ours, err := inTurns(runs, checks...)
	for _, m := range ours {
		compare(m, theirs)
	}
	return err
}

func (b *bench) versusRelease(runs int, args ...string) error {
	return pair(runs, check(b.binary, args...), check(b.release, args...))
}

func pair(runs int, ours, theirs []string) error {
	both, err := inTurns(runs, ours, theirs)
	if err == nil {
		compare(both[0], both[1])
	}
	return err
}

func (b *bench) scripts() error {
	const draft, tuned = "examples/first_draft.star", "examples/gather_locate.star"
	return errors.Join(
		pair(7, check(b.binary, "bench/program.star", "-n", "20"), check(b.binary, draft, "-n", "20")),
		pair(7, check(b.binary, draft, "-n", "20"), check(b.binary, tuned, "-n", "20")),
		pair(7, check(b.binary, tuned, "-n", "24"), check(b.binary, "-n", "24")))
}

// success shows what a model that differs in one bit of status costs.
func (b *bench) success() error {
	const n = "16"
	return pair(7, check(b.binary, "-n", n, "--property", "safety", "--success", "all"),
		check(b.binary, "-n", n, "--property", "safety"))
}

// failures checks each wrong variant for one property at a time. It may hold.
func (b *bench) failures() (err error) {
	for _, variant := range algorithms.Variants()[1:] {
		for _, property := range []string{"safety", "termination"} {
			err = errors.Join(err, b.show("-n", "20", "--set", fmt.Sprint("variant=", variant), "--property", property, "--timeout", "30s"))
		}
	}
	return err
}

// playground leaves the work to a benchmark among the tests, which can drive browsers.
func (*bench) playground() error {
	cmd := exec.Command("make", "-s", "playground-test", "TESTS=-run ^$$ -bench Playground -benchtime 5x")
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	return cmd.Run()
}
