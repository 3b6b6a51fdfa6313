package trace

import (
	"fmt"
	"io"
	"slices"

	"bhcheck/state"
)

// A Narrator writes the frames of a run as text, folding quiet stretches.
type Narrator struct {
	Out           io.Writer
	Communication state.Communication
	Last          int  // the last round to tell
	LoopFrom      int  // the first round that repeats forever, or 0
	ShowMemory    bool // add each agent's memory after its deed

	held  *Frame // the start of a quiet stretch, with the end so far as its Last
	deeds []string
}

// Tell takes the next frame, and reports whether it wants another. After the last,
// call Flush.
func (n *Narrator) Tell(f *Frame) bool {
	if f.Round == 0 {
		fmt.Fprintf(n.Out, "%s\n\nstart\n", legend(n.Communication))
		n.draw(f)
		return n.Last > 0
	}
	deeds := make([]string, len(f.Turns))
	for i := range f.Turns {
		deeds[i] = f.Deed(&f.Turns[i])
	}
	if n.held == nil || !f.Quiet() || f.Choice != n.held.Choice || !slices.Equal(deeds, n.deeds) || f.Round == n.LoopFrom {
		n.Flush()
		n.held, n.deeds = new(*f), deeds
	}
	n.held.Last, n.held.Turns = min(f.Last, n.Last), f.Turns
	if !f.Quiet() {
		n.Flush()
	}
	return f.Last < n.Last
}

// Flush writes the frame that was held back in case the next is like it.
func (n *Narrator) Flush() {
	f := n.held
	if f == nil {
		return
	}
	n.held = nil
	if f.Round == n.LoopFrom {
		fmt.Fprintln(n.Out, "-- from here on, the run repeats forever --")
	}
	if f.Quiet() {
		fmt.Fprintf(n.Out, "%s, nothing changes\n", heading(f))
	} else {
		fmt.Fprintln(n.Out, heading(f))
	}
	for i, deed := range n.deeds {
		fmt.Fprintf(n.Out, "    %s\n", deed)
		if n.ShowMemory {
			fmt.Fprintf(n.Out, "       memory %s\n", printable(f.Turns[i].After.Memory))
		}
	}
	if !f.Quiet() {
		n.draw(f)
	}
}

func (n *Narrator) draw(f *Frame) {
	fmt.Fprintf(n.Out, "    %s\n", drawRing(f.After, f.Choice.Missing, n.Communication))
}

func heading(f *Frame) string {
	rounds, edge := fmt.Sprintf("round %d", f.Round), "no edge"
	if f.Last > f.Round {
		rounds = fmt.Sprintf("rounds %d-%d", f.Round, f.Last)
	}
	if f.Choice.Missing != state.NoEdge {
		edge = fmt.Sprintf("edge %d", f.Choice.Missing)
	}
	return fmt.Sprintf("%s: %s missing", rounds, edge)
}
