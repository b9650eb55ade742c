package bo

import (
	"slices"

	"github.com/bopro-go/bopro/internal/files/journal"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/study"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// An Optimizer holds one study. Make it with [New]. It is safe for concurrent use, and only Ask,
// AskBatch, Run, Predict and Recommend ever wait for a model.
type Optimizer struct {
	opts    Options
	related [][]search.Result
	space   *space.Space
	goals   *trial.Goals
	ledger  *study.Ledger

	// Each has a lock of its own, which is taken before the ledger's.
	search   searchModel
	estimate estimateModel
}

// New starts a study of the space, or resumes the one in opts.Journal. Call [Optimizer.Close] to
// release the journal.
func New(space Space, opts Options) (*Optimizer, error) {
	schema, err := space.schema()
	if err != nil {
		return nil, named(err)
	}
	o := new(Optimizer)
	c, err := o.configure(schema, opts)
	if err == nil && opts.Journal != "" {
		o.ledger, err = study.Open(c, opts.Journal)
	} else if err == nil {
		o.ledger = study.New(c)
	}
	if err != nil {
		return nil, named(err)
	}
	return o, nil
}

// Read returns the study in a journal as it stands, without needing its space. It neither writes
// nor locks, so the study may be running; a line that is half written is left out. The result can
// be read, exported, reported on and asked for predictions, but not changed, and needs no Close.
//
// Its space is the one that the journal last recorded. For a file that has only the parameters'
// names and kinds, it is the smallest that holds the trials.
func Read(journal string) (*Optimizer, error) {
	o := new(Optimizer)
	var err error
	if o.ledger, err = study.Read(journal, o.configureAs); err != nil {
		return nil, named(err)
	}
	return o, nil
}

func (o *Optimizer) configureAs(d journal.Description) (study.Config, error) {
	return o.configure(d.Schema, Options{Noisy: d.Noisy}.seeking(d.Goals, d.Labels))
}

// configure sets up all but the ledger, and returns what that needs.
func (o *Optimizer) configure(schema *space.Schema, opts Options) (c study.Config, err error) {
	if c.Goals, c.Labels, err = opts.sought(); err != nil {
		return c, err
	}
	opts.Allowed = serial(opts.Allowed)
	if o.opts, err = opts.resolved(); err != nil {
		return c, err
	}
	if o.space, err = opts.ruled(schema); err != nil {
		return c, err
	}
	o.goals = c.Goals
	if o.related, err = o.relate(opts.Related); err != nil {
		return c, err
	}
	o.opts.Related, o.opts.Pool = nil, nil // they are the caller's again
	o.search.gate, o.estimate.gate, o.search.finder = newGate(), newGate(), space.NewFinder(o.space)
	c.Space, c.Noisy, c.Judge, c.Logger = o.space, opts.Noisy, newJudge(), o.opts.Logger
	if o.space.Dims() > 0 {
		c.Opening = max(search.Opening(o.opts.Strategy, o.config(&o.search.model, o.search.finder.Domain)), o.opts.Workers)
	}
	return c, nil
}

// Space returns a copy of the study's space.
func (o *Optimizer) Space() Space { return spaceOf(o.space.Specs()) }

// Options returns the study's options, with defaults in place of zeros, and without Pool and Related.
// Those of a study from [Read] have what its journal records: Maximize, Goals, Labels and Noisy.
func (o *Optimizer) Options() Options {
	return o.opts.detached().seeking(o.goals, o.ledger.CurrentLabels())
}

// Maximizes reports whether the study seeks the greatest value: with Options.Goals, of the first.
func (o *Optimizer) Maximizes() bool { return o.goals.Signs[0] < 0 }

// Best returns the feasible trial with the best value observed, the first to finish among equals.
// It reports false if there is none. A result outside the space or against the rules on inputs is
// never the best. If values are noisy, the best is partly luck: see [Optimizer.Recommend].
//
// With Options.Goals it returns the front's best compromise. Among the front's trials that are
// within every Worst, each goal is scaled to run from 0 at its best value to 1 at its worst, and the
// compromise is the trial whose largest scaled goal is least.
func (o *Optimizer) Best() (Trial, bool) {
	t, ok := o.ledger.Best()
	if !ok {
		return Trial{}, false
	}
	return o.public(t), true
}

// Front returns the feasible trials that no other dominates, by being better in some goal and worse
// in none. They are in order of the first goal, best first. With one objective they are the trials
// that share the best value.
func (o *Optimizer) Front() []Trial { return o.publicAll(o.ledger.Front()) }

// Trials returns a copy of every trial, in order of ID.
func (o *Optimizer) Trials() []Trial { return o.publicAll(o.ledger.Trials()) }

// Close releases the journal, if there is one. Afterwards the study can be read, exported and
// asked for predictions, but not changed. Closing twice is harmless.
func (o *Optimizer) Close() error { return named(o.ledger.Close()) }

// public returns a trial as users see it. It shares nothing that they could change.
func (o *Optimizer) public(t trial.Trial) Trial {
	p := Trial{
		ID: t.ID, Point: Point{o.space.Schema, t.Point}, State: State(t.State), Err: t.Err,
		Outcome: Outcome{t.Value, slices.Clone(t.Constraints)}, Values: slices.Clone(t.Values),
		Cost: t.Cost, Censored: t.Censored, Eligible: t.Eligible(), Default: o.space.Start.Is(t.Point),
	}
	for _, r := range o.ledger.Curve(t.ID) {
		p.Curve = append(p.Curve, Reading(r))
	}
	return p
}

func (o *Optimizer) publicAll(trials []trial.Trial) []Trial {
	all := make([]Trial, len(trials))
	for i, t := range trials {
		all[i] = o.public(t)
	}
	return all
}
