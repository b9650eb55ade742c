// Package search is the contract between a study and whatever decides where to look next, and
// the opening design that all such searchers share. They work in the unit cube and always minimise;
// names, direction and locks belong to their caller. Nothing here is safe for concurrent use.
package search

import (
	"context"
	"errors"
	"log/slog"
	"math"
	"slices"
)

// A Recipe makes searchers. It is immutable and comparable.
type Recipe interface {
	// String returns the recipe's label.
	String() string
	// Start returns a searcher that has seen no result.
	Start(Config) Searcher
	// Opening returns how many trials the searcher spends before it uses a model.
	Opening(Config) int
}

// A Plan is a Recipe as users hold it: it shows only its label, and only Seal makes one.
type Plan interface {
	// String returns the plan's label.
	String() string
	recipe() Recipe
}

// Seal returns the plan that follows a recipe.
func Seal(r Recipe) Plan { return sealed{r} }

type sealed struct{ r Recipe }

func (s sealed) String() string { return s.r.String() }
func (s sealed) recipe() Recipe { return s.r }

// Config is what a searcher knows of its study.
type Config struct {
	Domain  Domain // has at least one axis
	Seed    uint64
	Budget  int          // evaluations expected in all, or 0 if unknown
	Backlog int          // results that are about to be observed
	Threads int          // at least 1
	Logger  *slog.Logger // never nil

	// Worst has an entry for each of several goals: the value beyond which results are of no
	// interest, or +Inf if the front is to judge that. It is nil with one objective.
	Worst []float64

	Noisy   bool      // readings vary, and Request.Repeat is there
	Default []float64 // today's settings, which the caller tries first, or nil; NaN where there is none
	Pinned  []Kind    // the parameters that have one value, and so no axis

	// Recall, unless nil, writes the X of a result again, by its position among those observed. It is safe for concurrent use.
	Recall func(result int, x []float64)

	// Related holds studies of similar tasks, with this study's goals in any units. A coordinate
	// is NaN where such a study lacks the parameter.
	Related [][]Result
}

// Goals returns how many values a result has.
func (c *Config) Goals() int { return max(len(c.Worst), 1) }

// FallBack tells the logger what stands in for a model that could not be fitted.
func (c *Config) FallBack(err error, haveModel bool) {
	instead := "space-filling points"
	if haveModel {
		instead = "the last good model"
	}
	c.Logger.Warn("model fit failed", "using", instead, "error", err)
}

// Opening returns how many trials the plan spends before it uses a model.
func Opening(p Plan, c Config) int { return p.recipe().Opening(c) }

// Start returns a searcher that follows the plan and has seen no result.
func Start(p Plan, c Config) Searcher { return p.recipe().Start(c) }

// A Result is an evaluation that has ended. Observe copies what it needs, so the slices can be reused.
type Result struct {
	X           []float64 // snapped and finite
	Offsets     []float64 // how far each of Config.Pinned was from its value, in any unit; nil if none was
	Value       float64   // finite, unless Failed; with several goals, NaN if Barred and not measured
	Values      []float64 // with several goals, the value of each, Value first; otherwise nil
	Constraints []float64 // feasible when all <= 0; results may differ in how many they have; NaN only if Barred
	Failed      bool      // the evaluation gave no value
	Lost        bool      // Failed, but the point may be tried again and no budget was used

	// Censored marks a Barred result whose Value is a bound: the true one is at least as high.
	Censored bool

	// Barred marks a result that trains the models but is never the incumbent: its point is beyond
	// the bounds (X may then leave the cube) or against the rules on inputs, a constraint was not
	// measured, or the trial was stopped early and Value is an estimate.
	Barred bool
}

// Violation returns 0 for a feasible result, more the further its constraints are broken, and
// infinity if it cannot be the incumbent.
func (r *Result) Violation() (sum float64) {
	if r.Failed || r.Barred {
		return math.Inf(1)
	}
	for _, c := range r.Constraints {
		sum += math.Log1p(max(c, 0))
	}
	return sum
}

// A Request asks for points.
type Request struct {
	N       int         // how many
	Trials  int         // how many trials the study holds, in any state; with the seed it fixes the randomness
	Spent   int         // how many of them use budget
	Budget  int         // unless 0, how many trials the study can afford in all, in place of Config.Budget
	Pending [][]float64 // points being evaluated, oldest first

	// Claim offers a snapped point. It takes a copy and reports true if the point keeps the rules
	// and is neither tried, pending nor claimed already.
	Claim func(x []float64) bool

	// ClaimRounded, unless nil, is like Claim, but may first round the point's values, which moves it by at
	// most slack(x). It returns where it took the point, or nil.
	ClaimRounded func(x []float64, slack func(x []float64) float64) []float64

	// Slack, if the searcher sets it, has Take use ClaimRounded.
	Slack func(x []float64) float64

	// Repeat asks for another reading at the point of a result, given by its position among those
	// observed, and reports whether that was taken. It is nil unless the study is Noisy.
	Repeat func(result int) bool
}

// Take offers x to Claim, and on success counts it as pending.
func (r *Request) Take(x []float64) bool {
	if r.Slack == nil || r.ClaimRounded == nil {
		return r.Claim(x) && r.count(x)
	}
	x = r.ClaimRounded(x, r.Slack)
	return x != nil && r.count(x)
}

// Retake is like Take for the point x of a result, by Repeat.
func (r *Request) Retake(result int, x []float64) bool { return r.Repeat(result) && r.count(x) }

func (r *Request) count(x []float64) bool {
	r.N, r.Trials, r.Spent, r.Pending = r.N-1, r.Trials+1, r.Spent+1, append(r.Pending, slices.Clone(x))
	return true
}

// ErrNoData is returned by a model that has no result to answer from.
var ErrNoData = errors.New("no usable result yet")

// A Spender is a Searcher that weighs what trials cost.
type Spender interface {
	// Charge records the cost of a trial at x. It fits nothing.
	Charge(x []float64, cost float64)
}

// An Estimator answers questions about a study's results. Each answer is ErrNoData while it has none.
type Estimator interface {
	// Observe records a result that was not lost. It fits nothing.
	Observe(Result)
	// Predict returns the median of a goal's noise-free value at x, and half of its central 68% interval.
	Predict(ctx context.Context, x []float64, goal int) (mean, stddev float64, err error)
	// Recommend returns the best result of a study with one goal, by its position among those observed.
	// It passes over the point except, which may be nil.
	Recommend(ctx context.Context, except []float64) (int, error)
	// Compromise returns which of some points is the best compromise among several goals.
	Compromise(ctx context.Context, points [][]float64) (int, error)
}

// A Searcher proposes points.
type Searcher interface {
	// Observe records a result. It fits nothing.
	Observe(Result)
	// Suggest offers points to r.Claim, best first, until r.N are taken. It may give up earlier,
	// as when a finite space is nearly used up: the caller then finds the rest. Its only error
	// is the context's.
	Suggest(ctx context.Context, r Request) error
}
