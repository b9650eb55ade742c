package bo

import "github.com/bopro-go/bopro/internal/study/trial"

// A Goal is one of several objectives.
type Goal struct {
	Name     string
	Maximize bool
	Worst    *float64 // results beyond this are of no interest; nil: judged from the front so far
}

// Labels say what a study's numbers measure. Files and reports then use these names, and show the
// measured number in place of its constraint. A journal keeps them, and refuses to go on under others.
type Labels struct {
	Goal   string  // the name of the one objective; empty with Options.Goals
	Limits []Limit // the first constraints of every result, in order

	// Units has the unit of any goal or limit, by name, for the report and for whoever resumes the study.
	// The journal's are added to them, as are those of [SetUnit].
	Units map[string]string
}

// A Limit makes a constraint of a measured number: it must be at most Bound or, if AtLeast, the reverse.
type Limit struct {
	Name    string
	Bound   float64
	AtLeast bool
}

// Constraint returns the constraint to tell for a measured number.
func (l Limit) Constraint(measured float64) float64 { return trial.Limit(l).Constraint(measured) }

// Measured is the inverse of [Limit.Constraint].
func (l Limit) Measured(constraint float64) float64 { return trial.Limit(l).Measured(constraint) }

// String returns the limit as in "rss<=1000".
func (l Limit) String() string { return trial.Limit(l).String() }
