package paper

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/panel"
)

// A screen finds the best candidates while scoring few of them. A mean costs n operations and a
// variance n², so it bounds each score from the means, and scores candidates in the order of their
// bounds until no other can be among the best.
//
// The bound holds for a score that falls with the mean and rises with the variance. A product's
// mean is an average of its experts' means, and its precision an average of theirs. An expert's
// variance is at most its prior's, and at most what it would be with some of its data only.
type screen struct {
	order                 []int     // candidates still in question
	bounds, least         []float64 // of each candidate: on the score, and the experts' lowest mean
	inputs, scores, other []float64 // scratch
	sketch                gp.Model
}

// slack covers rounding in a bound.
const slack = 1e-6

// screened scores enough of the pool that its best n are what scoring all of it would give. The
// others get minus infinity.
func (p *searcher) screened(ctx context.Context, n int) {
	s := &p.screen
	p.boundByPriors(ctx)
	for done, sketched := 0, false; len(s.order) > 0 && ctx.Err() == nil; {
		block := s.order[:min(96, len(s.order))]
		s.inputs, s.scores = dataset.Gather(s.inputs, p.inputs, p.width, block), panel.Resize(s.scores, len(block))
		p.score(ctx, s.scores, s.inputs, nil)
		for at, i := range block {
			p.pool.Scores[i] = s.scores[at]
		}
		s.order = slices.Delete(s.order, 0, len(block))
		if done += len(block); done < n {
			continue
		}
		cut := p.pool.Scores[p.pool.Top(n)[n-1]]
		s.order = slices.DeleteFunc(s.order, func(i int) bool { return s.bounds[i] < cut })
		if !sketched && len(s.order) > 4*len(block) {
			sketched = true
			p.boundBySketches(ctx)
		}
	}
}

// boundByPriors puts every candidate in question.
func (p *searcher) boundByPriors(ctx context.Context) {
	s, size := &p.screen, len(p.pool.Scores)
	s.least, s.bounds, s.order = panel.Resize(s.least, size), panel.Resize(s.bounds, size), s.order[:0]
	for i := range size {
		s.order, s.least[i], p.pool.Scores[i] = append(s.order, i), math.Inf(1), math.Inf(-1)
	}
	widest := 0.0
	for _, e := range p.experts {
		if ctx.Err() != nil {
			return
		}
		e.Predict(s.bounds, nil, p.inputs)
		for i, mean := range s.bounds {
			s.least[i] = min(s.least[i], mean)
		}
		h := e.Hyper()
		widest = max(widest, p.calibrated(h.Variance, h.Noise))
	}
	p.bound(func(int) float64 { return widest })
}

// boundBySketches tightens the bounds by models of a fifth of each expert's data.
func (p *searcher) boundBySketches(ctx context.Context) {
	s, size := &p.screen, len(p.screen.order)
	s.inputs = dataset.Gather(s.inputs, p.inputs, p.width, s.order)
	s.scores, s.other = panel.Resize(s.scores, size), panel.Zeros(s.other, 2*size)
	widest, variance := s.other[:size], s.other[size:]
	for _, e := range p.experts {
		var some []int
		for i := 0; i < e.Len(); i += 5 {
			some = append(some, i)
		}
		x, y := e.Data()
		h := e.Hyper()
		if ctx.Err() != nil || s.sketch.Condition(h, dataset.Gather(nil, x, p.width, some), dataset.Gather(nil, y, 1, some)) != nil {
			return
		}
		s.sketch.Predict(s.scores, variance, s.inputs)
		for at, v := range variance {
			widest[at] = max(widest[at], p.calibrated(v, h.Noise))
		}
	}
	p.bound(func(at int) float64 { return widest[at] })
}

// bound sets the bounds of the candidates in question from those on their variances, and orders them.
func (p *searcher) bound(variance func(at int) float64) {
	s, score := &p.screen, p.acquisition(nil)
	for at, i := range s.order {
		s.bounds[i] = score(s.least[i]-slack, variance(at)*(1+slack))
	}
	slices.SortFunc(s.order, func(i, j int) int { return cmp.Compare(s.bounds[j], s.bounds[i]) })
}

func (p *searcher) calibrated(variance, noise float64) float64 {
	if p.variant.calibrated {
		return variance * calibrate.Ratio(variance, noise)
	}
	return variance
}
