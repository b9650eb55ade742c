package bo

import (
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"math"
	"runtime"
	"slices"

	"github.com/bopro-go/bopro/internal/study/trial"
)

// Options configures a study. The zero value works, except that [Optimizer.Run] needs a way to
// end: a Budget, an Allowance, a Target, Patience or a context that can end.
type Options struct {
	// Budget is the number of evaluations in the whole study. Earlier runs, added results and
	// failures count; abandoned trials do not. Ask treats it as a hint. 0 means no limit.
	Budget int

	// Allowance is the cost of the whole study, in the unit of [Optimizer.Charge]: seconds, for Run. Every
	// trial's cost counts, from all workers and earlier runs. The search then prefers cheap trials at first.
	// Ask treats it as a hint. 0 means no limit, and costs then do not steer the search.
	Allowance float64

	// Seed fixes the randomness: the same seed and the same calls give the same suggestions.
	// 0 is a seed like any other.
	Seed uint64

	// Maximize seeks the greatest value instead of the least.
	Maximize bool

	// Goals lists two to six objectives, each with its own direction, and the study then seeks the
	// trade-off among them: see [Optimizer.Front]. Results come from [Optimizer.TellValues] or
	// [Objectives]. Nil means one objective.
	Goals []Goal

	// Labels, unless nil, name the one objective and the constraints.
	Labels *Labels

	// Noisy says that readings at one point vary. Points may then be measured again, so a finite
	// space does not run out, and Run returns the answer of [Optimizer.Recommend].
	Noisy bool

	// Related holds the trials of studies of similar tasks, with this study's goals and directions
	// but in any units. Their parameters are matched by name, and may have other bounds or be more or
	// fewer. They are hints to the search: never results, and not kept in the journal.
	Related [][]Trial

	// Strategy decides where to look. Nil means the default, which is the one to use unless
	// you are studying the paper's algorithms.
	Strategy Strategy

	// Workers is the number of evaluations that Run keeps going at once. 0 means 1.
	Workers int

	// Threads is the number of goroutines for modelling. 0 means GOMAXPROCS.
	Threads int

	// Allowed is a known rule on inputs: no point for which it is false is suggested. It is called
	// for many candidates, so it should be quick, and it must always give a point the same answer.
	// It sees only points of the space that keep the Linear rules, is never called concurrently,
	// and must not call the Optimizer. A panic in it becomes an error of the call that ran it.
	Allowed func(Point) bool

	// Linear holds known linear rules on inputs. Their region is sampled directly, so it may be
	// far too small for Allowed to find.
	Linear []Linear

	// Pool, unless nil, lists the only points that may be suggested; make them with [Space.Point].
	// Repeated rows count once, rows against the rules are left out, and a row outside the space is
	// an error. A result at any other point informs the search but is never the best.
	Pool []Point

	// Journal names a file that records the study, and resumes it if it exists.
	Journal string

	// Logger receives progress and warnings. Nil means silence.
	Logger *slog.Logger

	// OnTrial is called once for each trial that finishes, in that order, after the
	// result is in the journal. It is not called for results that the journal already held. Calls
	// never overlap, and may use the Optimizer's methods. A result that arrives during a call is
	// passed on afterwards, by the goroutine that is making that call.
	OnTrial func(Trial)

	// Target, if not nil, makes Run stop once the best value is at least as good. With Goals it
	// applies to the first goal, among the feasible results that are within every Worst.
	Target *float64

	// Patience, if not 0, makes Run stop once that many trials in a row have finished without a new
	// best or, with Goals, have left the front as it was. Added results do not count towards it, nor
	// does the opening, whose points are chosen without a model.
	Patience int

	// GiveUp is how many of a Run's evaluations may fail, in a study without a success, before it
	// ends with the first cause. 0 means 20, and a negative number never.
	GiveUp int
}

// Linear is a rule on inputs: the sum of the named parameters, each times its weight, is at most
// Max. A Bool counts as 0 or 1, and an inactive parameter as 0; a Choice cannot take part. Negate
// the weights and Max for "at least", and give both rules for "exactly".
type Linear struct {
	Weights map[string]float64
	Max     float64
}

const (
	// maxBatch bounds the points in one AskBatch, and Workers.
	maxBatch = 10_000

	// hopeless is how many evaluations may be lost in a row, and by default how many may fail before
	// the first success, before Run concludes that the fault is not in the points.
	hopeless = 20
)

// resolved checks the options and fills in their defaults.
func (o Options) resolved() (Options, error) {
	for _, count := range []struct {
		name  string
		value int
	}{{"Budget", o.Budget}, {"Workers", o.Workers}, {"Threads", o.Threads}, {"Patience", o.Patience}} {
		if count.value < 0 {
			return o, fmt.Errorf("the count Options.%s is %d, and must not be negative", count.name, count.value)
		}
	}
	if !(o.Allowance >= 0) || math.IsInf(o.Allowance, 1) {
		return o, fmt.Errorf("the amount Options.Allowance is %v, and must be finite and not negative", o.Allowance)
	}
	if o.Workers > maxBatch {
		return o, fmt.Errorf("the count Options.Workers is %d, past the limit of %d", o.Workers, maxBatch)
	}
	if o.Target != nil && math.IsNaN(*o.Target) {
		return o, errors.New("the target in Options.Target is NaN")
	}
	if err := o.conflict(); err != nil {
		return o, err
	}
	if o.GiveUp == 0 {
		o.GiveUp = hopeless
	}
	o.Workers = max(o.Workers, 1)
	if o.Threads == 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	if o.Strategy == nil {
		o.Strategy = defaultStrategy()
	}
	if o.Logger == nil {
		o.Logger = slog.New(slog.DiscardHandler)
	}
	return o.detached(), nil
}

// conflict returns an error for a pair of options that makes no sense.
func (o *Options) conflict() error {
	variant := o.Strategy != nil && slices.Contains(Variants(), o.Strategy.String())
	switch {
	case len(o.Goals) > 0 && o.Maximize:
		return errors.New("both Options.Goals and Options.Maximize are set: give each Goal its own Maximize")
	case len(o.Goals) > 0 && variant:
		return fmt.Errorf("both Options.Goals and Options.Strategy are set, but the paper's variant %q takes one objective", o.Strategy)
	case len(o.Related) > 0 && variant:
		return fmt.Errorf("both Options.Related and Options.Strategy are set, but the paper's variant %q cannot use related studies", o.Strategy)
	}
	return nil
}

// detached returns options whose Target and Linear are copies.
func (o Options) detached() Options {
	if o.Target != nil {
		target := *o.Target
		o.Target = &target
	}
	o.Linear = slices.Clone(o.Linear)
	for i := range o.Linear {
		o.Linear[i].Weights = maps.Clone(o.Linear[i].Weights)
	}
	return o
}

// sought checks the goals and the labels, and returns copies. The labels may be nil.
func (o *Options) sought() (goals *trial.Goals, labels *trial.Labels, err error) {
	if goals = trial.One(o.Maximize); len(o.Goals) > 0 {
		goals, err = trial.Several(convert(o.Goals, func(g Goal) trial.Goal { return trial.Goal(g) }))
	}
	if err != nil || o.Labels == nil {
		return goals, nil, err
	}
	labels = &trial.Labels{Goal: o.Labels.Goal, Units: maps.Clone(o.Labels.Units), Limits: convert(o.Labels.Limits, func(l Limit) trial.Limit { return trial.Limit(l) })}
	return goals, labels, labels.Check(goals)
}

// seeking is the inverse of sought.
func (o Options) seeking(goals *trial.Goals, labels *trial.Labels) Options {
	o.Maximize, o.Goals = !goals.Several() && goals.Signs[0] < 0, convert(goals.List(), func(g trial.Goal) Goal { return Goal(g) })
	if labels != nil {
		o.Labels = &Labels{labels.Goal, convert(labels.Limits, func(l trial.Limit) Limit { return Limit(l) }), maps.Clone(labels.Units)}
	}
	return o
}
