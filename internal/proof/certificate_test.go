package proof_test

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"bhcheck/internal/proof"
	"bhcheck/internal/testenv"
)

func certify(t *testing.T, name string) string {
	t.Helper()
	result := prove(t, open(t, name), proof.Options{})
	text, err := result.Certificate(t.Context(), "a title\n(assert false)")
	if err != nil {
		t.Fatalf("%v: %v", err, result.Stopped)
	}
	if name == "gather-locate" && (result.From != 4 || result.Degree != 2) {
		t.Errorf("it is proved from n=%d with degree %d", result.From, result.Degree)
	}
	return string(text)
}

// expect runs both solvers, which must answer every question, and say sat at least once
// exactly if the certificate is not valid.
func expect(t *testing.T, valid bool, certificate string) {
	t.Helper()
	path := save(t, "proof.smt2", certificate)
	for _, command := range [][]string{{"z3", path}, {"cvc5", "--incremental", path}} {
		output, err := exec.CommandContext(t.Context(), testenv.Program(t, command[0]), command[1:]...).CombinedOutput()
		answers := make(map[string]int)
		for line := range strings.Lines(string(output)) {
			answers[strings.TrimSpace(line)]++
		}
		if err != nil || answers["sat"]+answers["unsat"] != strings.Count(certificate, "\n(check-sat)") || (answers["sat"] == 0) != valid {
			t.Errorf("%s answers %v, %v; want the certificate valid: %t", command[0], answers, err, valid)
		}
	}
}

func TestSolversAccept(t *testing.T) {
	for name, c := range map[string]cost{
		twoPairs: instant, "testdata/board.star": instant, "testdata/contest.star": instant, "cautious-pendulum": instant,
		"gather-locate": seconds, "gather-split": minutes,
	} {
		t.Run(name, func(t *testing.T) {
			c.afford(t)
			expect(t, true, certify(t, name))
		})
	}
	t.Run("any names", func(t *testing.T) {
		for _, names := range [][]string{{"rank1", "größe", "rank2"}, {"é", "è", "_"}, {"me", "invariant1", "bv"}} {
			renamed := edit(t, pendulum, "departure", names[0], "offset", names[1], "absences", names[2])
			expect(t, true, certify(t, renamed))
		}
	})
}

func TestSolversReject(t *testing.T) {
	certificate := certify(t, pendulum)
	for name, c := range map[string]struct{ match, with string }{
		"a false fact":        {`(?s)(define-fun invariant5 .*?)\(>= u1 1\)`, "${1}(>= u1 3)"},
		"a fact left out":     {`(?s)(define-fun invariant5 .*?\(and)\n.*?\)\)\n(\(define|\n)`, "${1} true true))\n${2}"},
		"a start left out":    {`(?s)(; Start: .*?or false false)\n[^\n]*`, "${1}"},
		"a step left out":     {`(?s)(; Steps from location 1:.*?or false false)\n[^\n]*`, "${1}"},
		"an edge left out":    {`(?s)(; Steps from location 1:.*?)\n[^\n]*counter-clockwise[^\n]*`, "${1}"},
		"a rank that is flat": {`(?m)^(\(define-fun rank\S+ .*\) Int) .*$`, "${1} 0)"},
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, false, regexp.MustCompile(c.match).ReplaceAllString(certificate, c.with))
		})
	}
}
