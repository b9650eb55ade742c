// Package inside shows this module's other packages what the public API of a study does not, so
// that package bo need export no more. Package bo imports it, so P stands for bo.Point throughout.
package inside

import (
	"context"

	"github.com/bopro-go/bopro/internal/journal"
	"github.com/bopro-go/bopro/internal/stopping"
)

// An Optimizer is a *bo.Optimizer.
type Optimizer[P any] interface {
	Predict(context.Context, P) (mean, stddev float64, err error)
}

// A Goal is a bo.Goal.
type Goal struct {
	Name     string
	Maximize bool
	Worst    *float64
}

// Labels say what a study's objective and constraints are measurements of. A journal keeps them,
// and refuses to go on under others.
type Labels = journal.Labels

// A Limit labels a constraint.
type Limit = journal.Limit

// A Study is a view of an Optimizer. Its functions are safe for concurrent use, and answer as of
// their call. Values have the sign that they were told with.
type Study[P any] struct {
	Goals  []Goal // nil with one objective
	Noisy  bool
	Labels Labels // zero unless the study was given some, or read from a journal that has some

	// Defaults has the parameters' defaults by name, as Point.Values would give them.
	Defaults map[string]any

	// Default returns the point that the defaults make, and the IDs of the trials there, in any
	// state. It reports false unless the defaults alone make a point.
	Default func() (p P, ids []int, ok bool)

	// Eligible reports whether a trial can be the best or on the front: it is Done and feasible,
	// within the space and the rules, and its constraints were measured.
	Eligible func(id int) bool

	// Curve returns a trial's progress, thinned if it is long.
	Curve func(id int) []stopping.Reading

	// Predict is Optimizer.Predict for the goal at an index.
	Predict func(ctx context.Context, p P, goal int) (mean, stddev float64, err error)
}

var (
	view  any // a func(Optimizer[P]) Study[P]
	label any // a func(*O, Labels)
)

// Register is called once, by package bo as it is initialised. O stands for bo.Options.
func Register[P, O any](of func(Optimizer[P]) Study[P], setLabels func(*O, Labels)) {
	view, label = of, setLabels
}

// Label puts labels in a bo.Options.
func Label[O any](opts *O, l Labels) { label.(func(*O, Labels))(opts, l) }

// Of returns the view of a *bo.Optimizer.
func Of[P any](o Optimizer[P]) Study[P] { return view.(func(Optimizer[P]) Study[P])(o) }
