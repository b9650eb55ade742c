package bo

import (
	"fmt"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/internal/space"
)

// ruled returns the points of s that the options let a study suggest.
func (o *Options) ruled(s *space.Schema) (*space.Space, error) {
	var rules space.Rules
	for _, l := range o.Linear {
		rules.Linear = append(rules.Linear, space.Linear(l))
	}
	if o.Allowed != nil {
		rules.Allowed = guard(s, o.Allowed)
	}
	if len(o.Pool) > space.MaxPool {
		return nil, fmt.Errorf("the %d rows of Options.Pool pass the limit of %d", len(o.Pool), space.MaxPool)
	}
	if o.Pool != nil {
		rules.Pool = make([][]float64, len(o.Pool))
	}
	for i, row := range o.Pool {
		values, err := row.in(s)
		if err != nil {
			return nil, fmt.Errorf("Options.Pool[%d]: %w", i, err)
		}
		rules.Pool[i] = values
	}
	return space.New(s, rules)
}

// serial keeps the calls of Options.Allowed, which may be nil, from overlapping.
func serial(allowed func(Point) bool) func(Point) bool {
	if allowed == nil {
		return nil
	}
	var calling sync.Mutex
	return func(p Point) bool {
		calling.Lock()
		defer calling.Unlock()
		return allowed(p)
	}
}

// guard turns a panic of Options.Allowed into an error.
func guard(s *space.Schema, allowed func(Point) bool) func([]float64) (bool, error) {
	return func(values []float64) (ok bool, err error) {
		p := Point{s, slices.Clone(values)} // the user may keep the point
		defer func() {
			if v := recover(); v != nil {
				err = fmt.Errorf("Options.Allowed at %v: %w", p, panicError(v))
			}
		}()
		return allowed(p), nil
	}
}
