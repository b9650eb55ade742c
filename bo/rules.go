package bo

import (
	"fmt"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/internal/space"
)

// withRules returns the points of s that the options let a study suggest.
func (s *schema) withRules(opts *Options) (*space.Space, error) {
	var rules space.Rules
	for _, l := range opts.Linear {
		rules.Linear = append(rules.Linear, space.Linear(l))
	}
	if opts.Allowed != nil {
		rules.Allowed = s.guard(opts.Allowed)
	}
	if len(opts.Pool) > space.MaxPool {
		return nil, fmt.Errorf("the %d rows of Options.Pool pass the limit of %d", len(opts.Pool), space.MaxPool)
	}
	if opts.Pool != nil {
		rules.Pool = make([][]float64, len(opts.Pool))
	}
	for i, row := range opts.Pool {
		p, err := s.adopt(row)
		if err != nil {
			return nil, fmt.Errorf("Options.Pool[%d]: %w", i, err)
		}
		rules.Pool[i] = p.values
	}
	return space.New(s.Schema, rules)
}

// guard keeps the calls of Options.Allowed from overlapping, and turns its panic into an error.
func (s *schema) guard(allowed func(Point) bool) func([]float64) (bool, error) {
	var calling sync.Mutex
	return func(values []float64) (ok bool, err error) {
		p := Point{s, slices.Clone(values)} // the user may keep the point
		calling.Lock()
		defer calling.Unlock()
		defer func() {
			if v := recover(); v != nil {
				err = fmt.Errorf("Options.Allowed at %v: %w", p, panicError(v))
			}
		}()
		return allowed(p), nil
	}
}

// encode returns the coordinates of a point of the study's schema, or says why it has none.
func (o *Optimizer) encode(p Point) ([]float64, error) {
	x := make([]float64, o.space.Dims())
	return x, o.space.Encode(x, p.values)
}

// panicError describes a recovered value. Called while the panic unwinds, it has the panic's stack.
func panicError(v any) error {
	if err, ok := v.(error); ok {
		return fmt.Errorf("panic: %w\n\n%s", err, debug.Stack())
	}
	return fmt.Errorf("panic: %v\n\n%s", v, debug.Stack())
}
