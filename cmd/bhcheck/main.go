// Bhcheck is an exhaustive model checker for black hole search on dynamic rings.
// Run "bhcheck help" for its commands.
package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"

	"bhcheck/checker"
)

// The exit codes.
const (
	exitHolds      = 0
	exitViolated   = 1
	exitBadInput   = 2
	exitIncomplete = 3
)

func main() {
	ctx, interrupt := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		signal.Stop(signals) // a second one ends the process at once
		interrupt(errors.New("interrupted"))
	}()
	os.Exit(execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// An app is what the commands share.
type app struct {
	stdin  io.Reader
	out    *bufio.Writer // remembers a write error until the last Flush
	stderr io.Writer
	exit   int // for a command that returns no error

	noting sync.Mutex
	noted  map[string]bool
}

func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{stdin: stdin, out: bufio.NewWriter(stdout), stderr: stderr, noted: make(map[string]bool)}
	root := a.rootCommand()
	root.SetArgs(args)
	root.SetOut(a.out)
	root.SetErr(stderr)
	if err := root.ExecuteContext(ctx); err != nil {
		a.notef("%v", err)
		a.exit = exitBadInput
	}
	if err := a.out.Flush(); err != nil {
		a.notef("cannot write the result: %v", err)
		if a.exit == exitHolds {
			return exitIncomplete
		}
	}
	return a.exit
}

// notef writes one line to standard error, after all output so far.
func (a *app) notef(format string, args ...any) {
	a.flush()
	fmt.Fprintf(a.stderr, "bhcheck: "+format+"\n", args...)
}

// noteOnce is notef for any goroutine. It drops a line that it has written before.
func (a *app) noteOnce(line string) {
	a.noting.Lock()
	defer a.noting.Unlock()
	if !a.noted[line] {
		a.noted[line] = true
		a.notef("%s", line)
	}
}

// flush leaves its error for execute to report.
func (a *app) flush() { _ = a.out.Flush() }

// conclude sets the exit code from a verdict.
func (a *app) conclude(verdict checker.Verdict) {
	switch verdict {
	case checker.Holds:
		a.exit = exitHolds
	case checker.Violated:
		a.exit = exitViolated
	default:
		a.exit = exitIncomplete
	}
}
