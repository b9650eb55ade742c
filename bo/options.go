package bo

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"runtime"
)

// Options configures a study. The zero value works, except that [Optimizer.Run] needs a way to
// end: a Budget, a Target, Patience or a context that can end.
type Options struct {
	// Budget is the number of evaluations in the whole study. Earlier runs, added results and
	// failures count; abandoned trials do not. Ask treats it as a hint. 0 means no limit.
	Budget int

	// Seed fixes the randomness: the same seed and the same calls give the same suggestions.
	// 0 is a seed like any other.
	Seed uint64

	// Maximize seeks the greatest value instead of the least.
	Maximize bool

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

	// OnTrial is called once for each trial that becomes Done or Failed, in that order, after the
	// result is in the journal. It is not called for results that the journal already held. Calls
	// never overlap, and may use the Optimizer's methods. A result that arrives during a call is
	// passed on afterwards, by the goroutine that is making that call.
	OnTrial func(Trial)

	// Target, if not nil, makes Run stop once the best value is at least as good.
	Target *float64

	// Patience, if not 0, makes Run stop once that many trials in a row have finished without
	// a new best. Added results do not count towards it.
	Patience int
}

// Linear is a rule on inputs: the sum of the named parameters, each times its weight, is at most
// Max. A Bool counts as 0 or 1, and an inactive parameter as 0; a Choice cannot take part. Negate
// the weights and Max for "at least", and give both rules for "exactly".
type Linear struct {
	Weights map[string]float64
	Max     float64
}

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
	if o.Workers > maxBatch {
		return o, fmt.Errorf("the count Options.Workers is %d, past the limit of %d", o.Workers, maxBatch)
	}
	if o.Target != nil {
		target := *o.Target
		if math.IsNaN(target) {
			return o, errors.New("the target in Options.Target is NaN")
		}
		o.Target = &target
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
	return o, nil
}

// sign turns a value into one to minimise, and back.
func (o *Options) sign() float64 {
	if o.Maximize {
		return -1
	}
	return 1
}
