package proof

import (
	"encoding/binary"
	"slices"

	"bhcheck/internal/automaton"
	"bhcheck/internal/proof/polyhedra"
	"bhcheck/state"
)

type (
	row        = polyhedra.Row
	polyhedron = polyhedra.Polyhedron
)

// The first columns of every row. They are also those of an [automaton.Linear].
const (
	one       = automaton.Const
	size      = automaton.N
	square    = automaton.Square
	firstNode = automaton.FirstCounter
)

// An abstraction says how configurations are sorted into locations. Any is sound.
type abstraction struct {
	least int // the smallest ring

	// identified keeps identifiers. Otherwise each round may deal them anew.
	identified bool

	// dead has a bit for each counter that gets no variable in a control state. A step
	// that needs its value is not followed.
	dead map[*automaton.Control]uint

	// cuts are up to 32 forms in n and an agent's counters, whose signs a location
	// fixes. One that fixes any, or all if adjacency is set, also fixes which sites
	// are neighbours.
	cuts      []automaton.Linear
	adjacency bool

	// squared has a bit for each counter whose square is a variable in late locations.
	squared uint

	// The variable of a counter whose modulus is not 0 is the quotient by that. A location
	// fixes the remainder, or beyond fewResidues has a variable for it too.
	moduli [automaton.MaxCounters]int64

	// wrapping has a bit for each counter for which a location also tells how often n has
	// been added to it, up to maxLaps. That only sorts configurations: nothing follows from it.
	wrapping uint
}

const (
	maxLaps     = 2
	fewResidues = 16
)

// rules are those parts of a model that a user can change without changing the script.
type rules struct {
	ring              state.Ring
	state.Assumptions // with a synchronous scheduler
}

// A system is an automaton on every ring from some size, with the black hole at 0.
type system struct {
	abstraction
	*automaton.Automaton
	rules

	origin    *location // whose steps lead to the starts
	locations map[string]*location
	controls  map[*automaton.Control]int
	reactions map[string][]reaction
}

// A location is all configurations that differ only in n, in the nodes of their sites,
// and in counters. Those are its variables.
type location struct {
	index int
	status
	sites []site // clockwise from the black hole

	late          bool // a counter has passed a cut that depends on n
	variables     []variable
	counters      [][]row     // the value of each, by agent; or nil
	laps          row         // the multiple of n that is in each column
	firstQuotient int         // column
	squares       map[int]int // the column of a column's square
	choices       []choice    // once they are asked for
}

// A status is what a location tells beside its sites.
type status struct {
	located bool // some agent has made a correct claim
	dormant bool // the hole has yet to wake
	onHole  bool // and the first site is on its node
}

// A mark is the pebbles or the whiteboard of a node.
type mark struct {
	value   state.Mark
	flipped bool // a flipped agent wrote it
}

// A site is a node with an active agent or a mark.
type site struct {
	mark
	agents []agent
	next   distance // to the next site
}

type distance uint8

const (
	anyDistance distance = iota
	adjacent
	apart
)

type agent struct {
	control       *automaton.Control
	carried       int
	id            int  // 0 unless the abstraction keeps it
	flipped, lost bool // as in a [state.Agent]

	passed   uint32 // a bit for each cut that is at least 0
	residues [automaton.MaxCounters]uint8
	laps     [automaton.MaxCounters]int8
}

// clockwise returns what the agent's own clockwise is on the ring.
func (a *agent) clockwise() int {
	if a.flipped {
		return -1
	}
	return 1
}

func (a *agent) flags() byte { return pack(a.flipped, a.lost) }

func pack(flags ...bool) (packed byte) {
	for i, set := range flags {
		if set {
			packed |= 1 << i
		}
	}
	return packed
}

// A variable is what a column stands for.
type variable struct {
	kind    variableKind
	owner   int // the site or agent, counted clockwise; or which quotient
	counter int
}

type variableKind uint8

const (
	ofRing variableKind = iota // 1, n or n²
	ofNode
	ofCounter
	ofRemainder
	ofQuotient // of n
	ofSquare
)

func newSystem(a *automaton.Automaton, model rules, how abstraction) *system {
	how.least = max(how.least, a.Least)
	s := &system{
		abstraction: how, Automaton: a, rules: model,
		locations: make(map[string]*location), controls: make(map[*automaton.Control]int), reactions: make(map[string][]reaction),
	}
	s.origin = s.locate(status{dormant: s.Hole == state.Emerging}, make([]site, s.originSites()))
	return s
}

// owes reports whether rounds from a location must lead to success, and add to its cost.
func (s *system) owes(l *location) bool {
	return !l.dormant && (!l.located || s.Success == state.SuccessOfAll)
}

func (s *system) tracks(c *automaton.Control, counter int) bool { return s.dead[c]>>counter&1 == 0 }

func (s *system) appendKey(key []byte, here site) []byte {
	key = append(binary.AppendUvarint(key, uint64(here.value)), pack(here.flipped), byte(len(here.agents)), byte(here.next))
	for _, a := range here.agents {
		number, ok := s.controls[a.control]
		if !ok {
			number = len(s.controls)
			s.controls[a.control] = number
		}
		key = append(binary.AppendUvarint(key, uint64(number)), a.flags(), byte(a.id))
		key = binary.AppendUvarint(key, uint64(a.carried))
		key = binary.AppendUvarint(key, uint64(a.passed))
		for counter := range s.Counters {
			key = append(key, a.residues[counter], byte(a.laps[counter]))
		}
	}
	return key
}

// locate returns the one location with these sites, which it does not keep.
func (s *system) locate(is status, sites []site) *location {
	key := append(make([]byte, 0, 128), pack(is.located, is.dormant, is.onHole))
	for _, here := range sites {
		key = s.appendKey(key, here)
	}
	l := s.locations[string(key)]
	if l == nil {
		l = &location{index: len(s.locations), status: is, sites: slices.Clone(sites)}
		for i := range l.sites {
			l.sites[i].agents = slices.Clone(sites[i].agents)
		}
		s.addVariables(l)
		s.locations[string(key)] = l
	}
	return l
}

func (s *system) addVariables(l *location) {
	l.variables, l.squares = make([]variable, firstNode), make(map[int]int)
	for i := range l.sites {
		l.variables = append(l.variables, variable{kind: ofNode, owner: i})
	}
	agents := l.agents()
	for i, a := range agents {
		for counter := range s.Counters {
			if s.tracks(a.control, counter) {
				l.variables = append(l.variables, variable{ofCounter, i, counter})
			}
			if s.tracks(a.control, counter) && s.moduli[counter] > fewResidues {
				l.variables = append(l.variables, variable{ofRemainder, i, counter})
			}
		}
		for bit, cut := range s.cuts {
			l.late = l.late || a.passed>>bit&1 != 0 && s.Degree(cut) > 0
		}
		l.counters = append(l.counters, make([]row, len(s.Counters)))
	}
	l.firstQuotient = len(l.variables)
	for i := range s.Quotients {
		l.variables = append(l.variables, variable{kind: ofQuotient, owner: i})
	}
	for column, v := range l.variables {
		if l.late && v.kind == ofCounter && s.squared>>v.counter&1 != 0 {
			l.squares[column] = len(l.variables)
			l.variables = append(l.variables, variable{ofSquare, v.owner, v.counter})
		}
	}
	l.laps = l.unit(size)
	for column, v := range l.variables {
		switch v.kind {
		case ofCounter:
			a := &agents[v.owner]
			l.counters[v.owner][v.counter] = l.unit(column).Times(max(s.moduli[v.counter], 1)).Shift(int64(a.residues[v.counter]))
			l.laps[column] = int64(a.laps[v.counter])
		case ofRemainder:
			l.counters[v.owner][v.counter][column] = 1
		}
	}
}

// agents returns those of all sites.
func (l *location) agents() (all []agent) {
	for _, here := range l.sites {
		all = append(all, here.agents...)
	}
	return all
}

func (l *location) width() int { return len(l.variables) }

func (l *location) unit(column int) row { return polyhedra.Unit(l.width(), column) }

// node returns that of a site. The black hole is both site -1 and the one after the last.
func (l *location) node(site int) row {
	switch site {
	case -1:
		return make(row, l.width())
	case len(l.sites):
		return l.unit(size)
	default:
		return l.unit(firstNode + site)
	}
}

// gap returns the distance to a site from the one before.
func (l *location) gap(site int) row { return l.node(site).Plus(-1, l.node(site-1)) }

// scope returns that of an agent, on no path.
func (l *location) scope(agent int) scope { return scope{location: l, counters: l.counters[agent]} }

// ringQuotient returns one of the automaton's quotients of n, as the variable that it is.
func (s *system) ringQuotient(l *location, i int) quotient {
	q := &s.Quotients[i]
	return quotient{column: l.firstQuotient + i, dividend: scope{location: l}.form(&q.Dividend), divisor: q.Divisor}
}

// aboveChord returns (n-least)(n-least-1) ≥ 0, which is all that is used of n².
func (s *system) aboveChord(l *location) row {
	least := int64(s.least)
	return l.unit(square).Plus(-2*least-1, l.unit(size)).Shift(least * (least + 1))
}

// shape returns the constraints that hold in a location by its definition.
func (s *system) shape(l *location) []row {
	rows := []row{l.unit(size).Shift(-int64(s.least)), s.aboveChord(l)}
	for column, v := range l.variables {
		if v.kind == ofRemainder {
			rows = append(rows, l.unit(column), l.unit(column).Shift(-s.moduli[v.counter]).Opposite())
		}
	}
	for i := range s.Quotients {
		rows = append(rows, s.ringQuotient(l, i).definition()...)
	}
	switch first := l.gap(0); {
	case l == s.origin:
		return append(rows, s.originShape(l)...)
	case l.onHole:
		rows = append(rows, polyhedra.Equation(first)...)
	default:
		rows = append(rows, first.Shift(-1))
	}
	for i, here := range l.sites {
		switch gap := l.gap(i + 1); here.next {
		case adjacent:
			rows = append(rows, polyhedra.Equation(gap.Shift(-1))...)
		case apart:
			rows = append(rows, gap.Shift(-2))
		default:
			rows = append(rows, gap.Shift(-1))
		}
	}
	for i, a := range l.agents() {
		for bit := range s.cuts {
			if r := l.scope(i).form(&s.cuts[bit]); r != nil && a.passed>>bit&1 != 0 {
				rows = append(rows, r)
			} else if r != nil {
				rows = append(rows, r.Opposite())
			}
		}
	}
	return rows
}

// A lemma says that 0 ≤ x ≤ n-margin gives x² ≤ (n-margin)².
type lemma struct {
	column int
	margin int64
}

func (m lemma) premises(l *location) []row {
	return []row{l.unit(m.column), l.unit(size).Plus(-1, l.unit(m.column)).Shift(-m.margin)}
}

func (m lemma) conclusion(l *location) row {
	return l.unit(square).Plus(-2*m.margin, l.unit(size)).Shift(m.margin*m.margin).Plus(-1, l.unit(l.squares[m.column]))
}

// region returns the configurations of a location that meet some facts, and the lemmas
// with which it has narrowed them.
func (s *system) region(l *location, facts []row) (p polyhedron, used []lemma) {
	p = polyhedra.Space(l.width()).Meet(facts...).Meet(s.shape(l)...)
	for column := range l.variables {
		if l.squares[column] == 0 || p.Empty() {
			continue
		}
		margin, _ := p.Min(l.unit(size).Plus(-1, l.unit(column)))
		if m := (lemma{column, max(-maxMargin, min(margin, maxMargin))}); p.Implies(m.premises(l)...) {
			p, used = p.Meet(m.conclusion(l)), append(used, m)
		}
	}
	return p, used
}

const maxMargin = 8
