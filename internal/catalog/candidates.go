package catalog

import (
	"fmt"

	f2f "bhcheck/algorithms/candidates"
	"bhcheck/properties"
)

const aboutCandidate = "A failing face-to-face candidate: "

// maxCandidateParam keeps the candidates' clocks from overflowing.
const maxCandidateParam = 1 << 28

// candidates returns the face-to-face algorithms that the impossibility defeats.
func candidates() []*Algorithm {
	patience := Param{Name: "patience", Default: "n", About: "rounds to wait for a visitor before guessing"}
	radius := Param{Name: "radius", Default: "1", About: "how far a patrol goes from its start"}
	pincerTimeout := func(patience int) f2f.Candidate { return f2f.Pincer(f2f.Timeout(patience)) }
	return []*Algorithm{
		candidate("f2f-wait", "all wait for a visitor", f2f.Wait()),
		tunable("f2f-timeout", "all wait for a visitor, then guess", patience, f2f.Timeout),
		tunable("f2f-patrol", "two patrol around their starts and one waits", radius, f2f.Patrol),
		tunable("f2f-courier", "one walks clockwise and two wait, then guess", patience, f2f.Courier),
		candidate("f2f-chase", "all walk clockwise, at different speeds", f2f.Chase()),
		candidate("f2f-pincer", "two walk in opposite directions and one waits", f2f.Pincer(f2f.Wait())),
		tunable("f2f-pincer-timeout", "two walk in opposite directions and one waits, then guesses", patience, pincerTimeout),
	}
}

func candidate(name, about string, c f2f.Candidate) *Algorithm {
	build := func(n int, _ Values) (Subject, error) { return candidateAt(c, n), nil }
	return &Algorithm{Name: name, About: aboutCandidate + about, build: build}
}

// tunable returns a candidate that has one positive parameter.
func tunable(name, about string, param Param, tune func(int) f2f.Candidate) *Algorithm {
	build := func(n int, values Values) (Subject, error) {
		value := values.Numbers[param.Name]
		if value < 1 || value > maxCandidateParam {
			return nil, fmt.Errorf("%s is %d at n=%d, and must be from 1 to %d", param.Name, value, n, maxCandidateParam)
		}
		return candidateAt(tune(value), n), nil
	}
	return &Algorithm{Name: name, About: aboutCandidate + about, Params: []Param{param}, build: build}
}

func candidateAt(c f2f.Candidate, n int) Subject {
	return newSubject(c.Model(n), new(properties.Spec[f2f.Memory]))
}
