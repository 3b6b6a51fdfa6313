package playground

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/memlimit"
	"bhcheck/internal/proof"
	"bhcheck/internal/report"
	"bhcheck/internal/trace"
	"bhcheck/state"
	"bhcheck/store"
)

const statusEvery = 100 * time.Millisecond

// budget is the memory that a tab can count on. The page ends a worker that goes far past the most.
func (r *request) budget() int64 {
	const least, most = 64 << 20, 1 << 30
	return int64(min(max(cmp.Or(r.DeviceGiB*(1<<30)/4, most), least), most))
}

// A news is how far a job has got. It has one of its fields.
type news struct {
	Status  *report.Status `json:"status,omitempty"`
	Results *results       `json:"results,omitempty"`
}

// results are those of a check or a proof, which the page keeps if the job is stopped.
type results struct {
	Command string          `json:"command"`
	Verdict checker.Verdict `json:"verdict,omitempty"`
	Notes   []note          `json:"notes,omitempty"`
	Report  string          `json:"report,omitempty"` // what the command would print

	// TooLarge says which limit of a browser has ended the job.
	TooLarge string `json:"tooLarge,omitempty"`

	Table  *report.Table `json:"table,omitempty"`
	Charts []chart       `json:"charts,omitempty"`

	// Run refutes a proof or leads to an error, as Failure says.
	Run         *state.Scenario `json:"run,omitempty"`
	Failure     string          `json:"failure,omitempty"`
	Certificate string          `json:"certificate,omitempty"`
}

type chart struct {
	Title string `json:"title"`
	SVG   string `json:"svg"`
}

// A job is one check or proof.
type job struct {
	*request
	results
	notify  func(*news)
	options checker.Options
	text    strings.Builder
}

func (r *request) work(ctx context.Context, verb string, do func(*job, context.Context) error, notify func(*news)) *results {
	j := &job{request: r, results: results{Command: r.command(verb)}, notify: notify}
	j.options.Store.Kind = store.Memory
	j.options.Workers, j.options.Store.Budget = memlimit.Enforce(r.budget(), 1)
	notify(&news{Results: &j.results})
	j.tell("reading the script")
	if err := do(j, ctx); errors.Is(err, memlimit.ErrBudget) {
		j.Verdict, j.TooLarge = checker.Incomplete, err.Error()
	} else if err != nil {
		if fault, ok := errors.AsType[*checker.FaultError](err); ok {
			j.Run = fault.Scenario
		}
		j.Verdict, j.Notes = "error", append(j.Notes, r.errorNote(err))
	}
	j.Report = j.text.String()
	return &j.results
}

func (j *job) tell(stage string) { j.notify(&news{Status: &report.Status{Text: stage}}) }

// subjects builds the algorithm at every size, so that bad input shows before any work.
func (j *job) subjects(ctx context.Context) ([]catalog.Subject, error) {
	ctx, unwatch := memlimit.Watch(ctx, j.budget())
	defer unwatch()
	ns, sizesErr := j.Settings.sizes()
	algorithm, err := j.open(ctx, append(ns, 0)[0])
	if err := cmp.Or(err, sizesErr); err != nil {
		return nil, err
	}
	subjects := make([]catalog.Subject, len(ns))
	for i, n := range ns {
		if subjects[i], err = j.Settings.at(ctx, algorithm, n); err != nil {
			return nil, err
		}
	}
	j.options.Properties, err = j.Settings.properties(subjects[0])
	return subjects, err
}

func (j *job) check(ctx context.Context) error {
	subjects, err := j.subjects(ctx)
	if err != nil {
		return err
	}
	table := &report.Check{Out: &j.text}
	for i, subject := range subjects {
		violated := table.Verdict() == checker.Violated
		result, err := j.search(ctx, subject)
		if err != nil {
			return err
		} else if err := table.Add(subject, result); err != nil {
			return err
		}
		j.Table, j.Charts = table.Table(), nil
		for _, c := range table.Charts() {
			j.Charts = append(j.Charts, chart{c.Cost.Name, string(c.SVG())})
		}
		if result.Stopped != nil {
			j.halt(result.Stopped)
			break // a larger ring needs more
		}
		if !violated && result.Verdict == checker.Violated && i < len(subjects)-1 {
			if err := table.Interject(ctx); err != nil {
				return err
			}
		}
		j.notify(&news{Results: &j.results})
	}
	j.Verdict, j.Notes = table.Verdict(), append(j.Notes, j.warningNotes(table.Warnings())...)
	return table.Finish(ctx)
}

// halt says why a check has not ended. Only a want of memory is the browser's doing.
func (j *job) halt(cause error) {
	if errors.Is(cause, store.ErrBudget) {
		j.TooLarge = cause.Error()
	} else {
		j.Notes = append(j.Notes, j.newNote("warning", cause.Error()))
	}
}

func (j *job) search(ctx context.Context, subject catalog.Subject) (*checker.Result, error) {
	options, info, began := j.options, subject.Info(), time.Now()
	var told time.Time
	options.Census, options.Progress = true, func(p checker.Progress) {
		if time.Since(told) >= statusEvery { // there is one worker, so one caller
			told = time.Now()
			j.notify(&news{Status: new(report.SearchStatus(info, &p, told.Sub(began)))})
		}
	}
	options.Progress(checker.Progress{})
	return subject.Check(ctx, options)
}

func (j *job) prove(ctx context.Context) error {
	ctx, unwatch := memlimit.Watch(ctx, j.budget())
	defer unwatch()
	algorithm, err := j.open(ctx, 0)
	if err != nil {
		return err
	}
	subject, err := algorithm.Sample(ctx)
	if err != nil {
		return err
	}
	j.Settings.MaxRounds, j.Settings.MaxMoves = "", "" // only a check has bounds
	if subject, err = j.Settings.at(ctx, algorithm, proof.LeastRing(subject.Info())); err != nil {
		return err
	}
	if j.options.Properties, err = j.Settings.properties(subject); err != nil {
		return err
	}
	result, err := proof.Prove(ctx, subject, proof.Options{Check: j.options, Progress: j.tell})
	if err != nil {
		return err
	}
	switch j.Verdict = result.Verdict; {
	case result.Counterexample != nil:
		j.Run, j.Failure = result.Counterexample.Scenario, trace.Violated(result.Counterexample.Violation)
	case errors.Is(result.Stopped, store.ErrBudget), errors.Is(result.Stopped, memlimit.ErrBudget):
		j.TooLarge = result.Stopped.Error()
	case result.Verdict == proof.Proved && j.Certify:
		certificate, err := result.Certificate(ctx, report.ProofTitle(result))
		if err != nil {
			return err
		}
		j.Certificate = string(certificate)
	}
	return report.Proof(ctx, &j.text, result)
}
