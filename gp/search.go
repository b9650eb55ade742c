package gp

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/outlier"
)

// A search finds the hyperparameters. The likelihood has several maxima, and wide plateaus where a
// length scale is far too long or too short, so it climbs from several starts and keeps the best.
type search struct {
	ctx     context.Context
	options *Options
	process *kriging.Model
	data    kriging.Data
	inputs  []input
	err     error

	left         int // evaluations
	start, best  kriging.Hyper
	aside        kriging.Hyper
	bestEvidence float64
	atBest       bool // the process stands there

	density  kriging.Prior // bound once
	gradient Hyper         // for a user's prior
	numbers  []float64     // scratch, like the next two
	order    []int
	sites    []int32
}

var searches = sync.Pool{New: func() any {
	s := new(search)
	s.density = s.prior
	return s
}}

// Below this many evaluations there is only one climb.
const thoroughEvaluations = 50

// These end the climbs that only compare starts.
const (
	roughEvaluations = 30
	roughTolerance   = 0.1
)

func beginSearch(ctx context.Context, m *Model) *search {
	s := searches.Get().(*search)
	s.ctx, s.options, s.process, s.err = ctx, &m.Options, &m.process, nil
	s.left = cmp.Or(m.Options.MaxEvaluations, math.MaxInt)
	p := &m.process.Options
	p.Prior, p.MinNoise, p.Team = s.density, cmp.Or(m.Options.MinNoise, 1e-10), m.threads.team(m.Options.Threads)
	return s
}

func (s *search) end() {
	p := &s.process.Options
	p.Team.Rest()
	p.Prior, p.Team = nil, nil
	s.ctx, s.options, s.process, s.data = nil, nil, nil, kriging.Data{}
	searches.Put(s)
}

func (s *search) thorough() bool {
	return s.options.MaxEvaluations == 0 || s.options.MaxEvaluations >= thoroughEvaluations
}

// fit leaves the process at the best hyperparameters for the data, from a warm start unless that is nil.
func (s *search) fit(start *Hyper, d kriging.Data) {
	s.measure(d, start != nil)
	if !s.options.Robust {
		s.explore(start, d)
		return
	}
	// Outliers spoil a fit, and a spoilt fit hides them. So fit and discount in turn until both agree.
	known := d.Known
	d.Known = outlier.Screen(d.Y, known)
	for _, strictness := range []float64{outlier.Strict, outlier.Strict, 1, 1, 1, 1} {
		if s.explore(start, d); s.err != nil {
			return
		}
		s.process.Discount(known, strictness)
		next, changed := slices.Clone(s.process.Data().Known), false
		for i, v := range next {
			before, after := d.Known[i]+s.process.Noise(), v+s.process.Noise()
			changed = changed || max(before, after) > 3*min(before, after)
		}
		if d.Known = next; !changed && strictness == 1 || s.left <= 0 {
			return
		}
	}
}

// explore climbs from each start that is worth it.
func (s *search) explore(warm *Hyper, d kriging.Data) {
	s.data, s.bestEvidence = d, math.Inf(-1)
	evaluations, tolerance := cmp.Or(s.options.MaxEvaluations, 100), cmp.Or(s.options.Tolerance, 1e-3)
	revived := false
	if warm == nil {
		s.startLong()
	} else if s.startAt(warm); s.thorough() {
		revived = s.reviveIfLikelier()
	}
	if s.climb(evaluations, tolerance); !s.thorough() {
		return
	}
	rough, improved := max(tolerance, roughTolerance), false
	_, gain := s.process.Progress()
	switch {
	case warm == nil:
		s.startShort()
		improved = s.climb(roughEvaluations, rough)
	case s.foundOnlyNoise() || gain > roughTolerance && !revived: // a start that was the answer needs no second opinion
		s.start.Set(&s.best)
		improved = s.revive() && s.climb(roughEvaluations, rough)
	}
	for range 3 {
		if !s.returnToBest() || !s.startAtPattern() || !s.climb(roughEvaluations, rough) {
			break
		}
		improved = true
	}
	if improved {
		s.start.Set(&s.best)
		s.bestEvidence -= roughTolerance
		s.climb(evaluations, tolerance)
	}
	s.returnToBest()
}

// climb goes uphill from the start, and reports whether that ended clearly higher than any climb before.
func (s *search) climb(evaluations int, tolerance float64) bool {
	first := math.IsInf(s.bestEvidence, -1)
	if !first && (s.err != nil || s.left < 4) {
		return false
	}
	o := &s.process.Options
	o.MaxEvaluations, o.Tolerance, o.Reach = max(s.left, 0), tolerance, 0
	if s.thorough() {
		// Two evaluations are kept for the end of the climb.
		o.MaxEvaluations, o.Reach = max(min(s.left-2, evaluations), 0), 3
	}
	err := s.process.Fit(s.ctx, &s.start, s.data)
	evaluations, _ = s.process.Progress()
	s.left, s.atBest = s.left-evaluations-1, false
	if first || s.process.Len() > 0 {
		s.err = err
	}
	if s.process.Len() == 0 {
		return false
	}
	evidence := 0.0
	if s.thorough() {
		evidence = s.process.Evidence()
	}
	if s.atBest = first || evidence > s.bestEvidence+roughTolerance; s.atBest {
		s.best.Set(s.process.Hyper())
		s.bestEvidence = max(evidence, -math.MaxFloat64)
	}
	return s.atBest
}

// likelihood returns the log likelihood at the start, which costs a third of a step of a climb.
func (s *search) likelihood() float64 {
	if s.left < 10 || s.ctx.Err() != nil {
		return math.Inf(-1)
	}
	s.left, s.atBest, s.process.Options.MaxEvaluations = s.left-1, false, 0
	if s.process.Fit(s.ctx, &s.start, s.data); s.process.Len() == 0 {
		return math.Inf(-1)
	}
	return s.process.LogLikelihood()
}

// returnToBest conditions the process on the best hyperparameters, and reports whether there are any.
func (s *search) returnToBest() bool {
	if !s.atBest && !math.IsInf(s.bestEvidence, -1) {
		s.atBest = s.process.Condition(&s.best, s.data) < 0
	}
	return s.atBest
}
