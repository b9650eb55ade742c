// Package strategy decides where to look next. It works in the unit cube and always minimises;
// names, direction and locks belong to its caller. Nothing here is safe for concurrent use.
package strategy

import (
	"context"
	"log/slog"
)

// A Plan is an immutable recipe for a Searcher. Only this package can implement it.
type Plan interface {
	// String returns the plan's label.
	String() string
	start(Config) Searcher
}

// Config is what a searcher knows of its study.
type Config struct {
	Domain  Domain // has at least one axis
	Seed    uint64
	Budget  int          // evaluations expected in all, or 0 if unknown
	Threads int          // at least 1
	Logger  *slog.Logger // never nil
}

// Start returns a searcher that follows the plan and has seen no result.
func Start(p Plan, c Config) Searcher { return p.start(c) }

// A Result is a finished evaluation. Its slices are read, never changed, and may be kept.
type Result struct {
	X           []float64 // snapped and finite
	Value       float64   // finite, unless Failed
	Constraints []float64 // finite; feasible when all <= 0; results may differ in how many they have
	Failed      bool      // the point is bad, and has no value

	// Barred marks a point beyond the bounds (X may then leave the cube) or against the rules on
	// inputs. It trains the models but is never the incumbent.
	Barred bool
}

// A Request asks for points.
type Request struct {
	N       int         // how many
	Trials  int         // how many trials the study holds, in any state; with the seed it fixes the randomness
	Pending [][]float64 // points being evaluated, oldest first

	// Claim offers a snapped point. It takes a copy and reports true if the point keeps the rules
	// and is neither tried, pending nor claimed already.
	Claim func(x []float64) bool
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
