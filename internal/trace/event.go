package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"bhcheck/properties"
	"bhcheck/state"
)

// An Event is a moment worth jumping to, under either scheduler.
type Event struct {
	Round       int
	Kind        Kind
	Text        string // a few words
	Agent, Node int    // of a NewRole, a Death or a claim
}

// A Kind is a kind of [Event]. Within a round they come in this order.
type Kind int

// The kinds of event.
const (
	NewPhase Kind = iota
	Loop          // the first of the rounds that repeat forever
	NewEdge       // the adversary changes its choice
	NewRole       // an agent leaves all its earlier roles for good
	Waking
	Death
	RightClaim
	WrongClaim
	BrokenLemma
)

// maxNewRoles spares the reader an agent whose message is a counter.
const maxNewRoles = 6

func (r *Run) events() []Event {
	events := r.changes()
	for id := range r.Scenario.Starts {
		events = append(events, r.newRoles(id)...)
	}
	for _, c := range r.Claims {
		claim := Event{c.Round, RightClaim, fmt.Sprintf("a%d claims %d", c.Agent, c.Node), c.Agent, c.Node}
		if !c.Correct {
			claim.Kind, claim.Text = WrongClaim, claim.Text+", wrong"
		}
		events = append(events, claim)
	}
	for _, v := range r.Violations {
		if v.Property != properties.Safety && r.SolvedIn() > 0 || slices.Contains(r.Broken, v) { // the others have events already
			events = append(events, Event{Round: v.Round, Kind: BrokenLemma, Text: "fails: " + v.Property})
		}
	}
	if r.Repeatable.From > 0 {
		events = append(events, Event{Round: r.Repeatable.From, Kind: Loop, Text: r.When(r.Repeatable) + " can be repeated"})
	}
	if r.Woke > 0 {
		events = append(events, Event{Round: r.Woke, Kind: Waking, Text: "the hole wakes"})
	}
	if r.Repeats.From > 0 {
		events = append(events, Event{Round: r.Repeats.From, Kind: Loop, Text: "repeats from here"})
	}
	slices.SortStableFunc(events, func(a, b Event) int { return cmp.Or(cmp.Compare(a.Round, b.Round), cmp.Compare(a.Kind, b.Kind)) })
	return events
}

// changes returns the events that show between one step and the next.
func (r *Run) changes() []Event {
	var events []Event
	phase := 0
	for i, step := range r.Steps[1:] {
		before := &r.Steps[i]
		if step.Phase > phase {
			phase = step.Phase
			events = append(events, Event{Round: step.Round, Kind: NewPhase, Text: fmt.Sprintf("Phase %d", phase)})
		}
		if step.Missing != before.Missing {
			text := fmt.Sprintf("edge %d goes", step.Missing)
			if step.Missing == state.NoEdge {
				text = fmt.Sprintf("edge %d returns", before.Missing)
			}
			events = append(events, Event{Round: step.Round, Kind: NewEdge, Text: text})
		}
		for id, agent := range step.Agents {
			if agent.Status == state.Dead && before.Agents[id].Status == state.Active {
				events = append(events, Event{step.Round, Death, fmt.Sprintf("a%d dies", id), id, agent.Node})
			}
		}
	}
	return events
}

// newRoles finds where an agent starts another procedure, knowing nothing of the
// algorithm: the stages of one procedure recur, and what came before it does not.
func (r *Run) newRoles(id int) []Event {
	role := func(i int) string {
		message := r.Steps[i].Agents[id].Role
		if isName(message) {
			message, _, _ = strings.Cut(message, ",") // as in "Leader, waiting"
		}
		return Standing(message)
	}
	lastSeen := make(map[string]int)
	for i := range r.Steps {
		lastSeen[role(i)] = i
	}
	var events []Event
	for i, recursUntil := 0, 0; i < len(r.Steps) && len(events) < maxNewRoles; i++ {
		if step := &r.Steps[i]; i > recursUntil && role(i) != "" && (r.Repeats.From == 0 || step.Round < r.Repeats.From) {
			events = append(events, Event{step.Round, NewRole, fmt.Sprintf("a%d %s", id, role(i)), id, step.Agents[id].Node})
		}
		recursUntil = max(recursUntil, lastSeen[role(i)])
	}
	return events
}

// Standing words a message to stand after an agent's name, as in "a0 scout" or "a0 says 3".
func Standing(message string) string {
	return when(message != "" && !isName(message), "says ") + message
}

func isName(message string) bool {
	first, _ := utf8.DecodeRuneInString(message)
	return unicode.IsLetter(first) && !slices.Contains([]string{"True", "False", "None", "true", "false"}, message)
}
