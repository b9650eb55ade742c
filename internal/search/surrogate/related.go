package surrogate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/search"
)

// hints are what related studies say of one goal. Each study gets an expert of its own, and their
// predictions are linear features of the global model. Their weights start out equal and positive,
// and the results decide from there, so a misleading study soon counts for nothing, or in reverse.
//
// The methods that give features also work on a nil pointer, which has none.
type hints struct {
	h       *History
	goal    int
	sources []*source
	pending [][]search.Result // studies that have no expert yet
	chosen  []*source         // those that are features
	scratch []float64
}

// A source is a related study.
type source struct {
	model        *expert
	missing      []int     // axes that it lacks
	mean, stddev float64   // of its warped values
	known        []float64 // its predictions at this study's results
	support      float64   // how well it agrees with the other sources
	merit        float64
	best         []float64 // its best point
	x, inputs    []float64
}

const (
	maxSourceResults = 160 // that an expert learns from
	maxChosen        = 6
)

func newHints(h *History) (all []*hints) {
	for goal := 0; goal < h.Goals() && len(h.Related) > 0; goal++ {
		all = append(all, &hints{h: h, goal: goal, pending: h.Related})
	}
	return all
}

// learn fits the experts, once.
func (t *hints) learn(ctx context.Context) {
	if len(t.pending) == 0 {
		return
	}
	for ; len(t.pending) > 0; t.pending = t.pending[1:] {
		s := t.newSource(ctx, t.pending[0])
		if ctx.Err() != nil {
			return
		} else if s != nil {
			t.sources = append(t.sources, s)
		}
	}
	var bests []float64
	for _, s := range t.sources {
		bests = append(bests, s.best...)
	}
	for _, s := range t.sources { // a source is borne out if it likes the others' best points
		s.support = math.Tanh(-average(s.predict(nil, bests)))
	}
	t.choose(nil, nil, Warp{})
}

// newSource returns the source of a study, or nil if that tells nothing.
func (t *hints) newSource(ctx context.Context, results []search.Result) *source {
	s, config := new(source), t.h.Config
	config.Worst, config.Noisy, config.Related, config.Threads = nil, false, nil, 1
	h := NewHistory(config, t.h.Constants)
	h.Team = t.h.Team
	results = t.sample(results)
	for d := range h.Axes {
		if !slices.ContainsFunc(results, func(r search.Result) bool { return !math.IsNaN(r.X[d]) }) {
			s.missing = append(s.missing, d)
		}
	}
	for _, r := range results {
		r.X = slices.Clone(r.X)
		for d, v := range r.X {
			if !math.IsNaN(v) {
				continue
			}
			// If others have the parameter, this row is of an option that the space lacks.
			foreign := !slices.Contains(s.missing, d)
			if r.X[d], r.Barred = search.Inactive, r.Barred || foreign; foreign && h.Axes[d].Kind == search.Unordered {
				r.X[d] = -1
			}
		}
		h.Observe(r)
	}
	h.Screen(0)
	g := newGlobal(h, globalStyle{impute: true}, maxSourceResults, maxSourceResults)
	if g.update(); len(t.sources) > 0 {
		g.root.expert = t.sources[len(t.sources)-1].model.heir(h, g.root.members)
	}
	if h.Best() < 0 || !h.Varied() || g.refit(ctx, g.root) != nil || !g.root.usable() {
		return nil
	}
	s.model, s.best = &g.root.expert, h.X(h.Best())
	if s.mean, s.stddev = floats.Moments(s.model.value().data.Y); s.stddev == 0 {
		return nil
	}
	return s
}

// sample returns a study's results with this goal alone: all of them, or the best and an even choice of the rest.
func (t *hints) sample(results []search.Result) (kept []search.Result) {
	results = slices.DeleteFunc(slices.Clone(results), func(r search.Result) bool { return r.Values != nil && math.IsNaN(r.Values[t.goal]) })
	order := make([]int, len(results))
	value := func(i int) float64 {
		if r := &results[i]; r.Failed {
			return math.Inf(1)
		} else if t.goal > 0 {
			return r.Values[t.goal]
		}
		return results[i].Value
	}
	for i := range order {
		order[i] = i
	}
	if len(order) > maxSourceResults {
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(value(i), value(j)) })
		const best = maxSourceResults / 3
		for k := best; k < maxSourceResults; k++ {
			order[k] = order[best+(k-best)*(len(order)-best)/(maxSourceResults-best)]
		}
		order = order[:maxSourceResults]
		slices.Sort(order)
	}
	for _, i := range order {
		r := results[i]
		broken := slices.ContainsFunc(r.Constraints, func(c float64) bool { return c > 0 })
		kept = append(kept, search.Result{X: r.X, Value: value(i), Failed: r.Failed || broken})
	}
	return kept
}

// predict appends the source's standardised values at the points x.
func (s *source) predict(dst, x []float64) []float64 {
	dim, from := len(s.best), len(dst)
	s.x = append(s.x[:0], x...)
	for at := 0; at < len(x); at += dim {
		for _, d := range s.missing {
			s.x[at+d] = search.Inactive
		}
	}
	s.inputs, dst = s.model.layout.append(s.inputs[:0], s.x), panel.Resize(dst, from+len(x)/dim)
	s.model.value().Predict(dst[from:], nil, s.inputs)
	for i, y := range dst[from:] {
		dst[from+i] = (y - s.mean) / s.stddev
	}
	return dst
}

// at returns the source's prediction at result i of the study h.
func (s *source) at(h *History, i int) float64 {
	if i >= len(s.known) {
		var x []float64
		for j := len(s.known); j < h.Len(); j++ {
			x = append(x, h.X(j)...)
		}
		s.known = s.predict(s.known, x)
	}
	return s.known[i]
}

// choose makes features of the few sources that agree best with the readings, and while those are
// few, with each other.
func (t *hints) choose(rows []int, readings []float64, w Warp) {
	t.chosen = slices.Clone(t.sources)
	if len(t.sources) <= maxChosen && rows != nil {
		return
	}
	mine, theirs := make([]float64, len(rows)), make([]float64, len(rows))
	for k, y := range readings {
		mine[k] = w.Apply(y)
	}
	for _, s := range t.sources {
		for k, i := range rows {
			theirs[k] = s.at(t.h, i)
		}
		s.merit = 3*s.support + float64(len(rows))*correlation(mine, theirs)
	}
	slices.SortStableFunc(t.chosen, func(a, b *source) int { return cmp.Compare(b.merit, a.merit) })
	t.chosen = t.chosen[:min(len(t.chosen), maxChosen)]
}

func correlation(a, b []float64) (sum float64) {
	if len(a) < 3 {
		return 0
	}
	meanA, stddevA := floats.Moments(a)
	meanB, stddevB := floats.Moments(b)
	for i := range a {
		sum += (a[i] - meanA) * (b[i] - meanB)
	}
	return sum / max(float64(len(a))*stddevA*stddevB, 1e-300)
}

// appendFeatures appends those of a point where chosen source k predicts value(k): each source's
// own, and last their mean, each times the prior spread of its weight.
func (t *hints) appendFeatures(dst []float64, value func(k int) float64) []float64 {
	c, n, mean := t.h.Constants, float64(len(t.chosen)), 0.0
	for k := range t.chosen {
		y := value(k)
		dst, mean = append(dst, y*c.RelatedTrust/math.Sqrt(n)), mean+y/n
	}
	return append(dst, mean*c.RelatedTrust)
}

// appendKnown appends the features of result i.
func (t *hints) appendKnown(dst []float64, i int) []float64 {
	if t == nil {
		return dst
	}
	return t.appendFeatures(dst, func(k int) float64 { return t.chosen[k].at(t.h, i) })
}

// features returns a function that appends those of the i-th of the points x.
func (t *hints) features(x []float64) func(dst []float64, i int) []float64 {
	if t == nil {
		return func(dst []float64, _ int) []float64 { return dst }
	}
	n := len(x) / len(t.h.Axes)
	t.scratch = t.scratch[:0]
	for _, s := range t.chosen {
		t.scratch = s.predict(t.scratch, x)
	}
	return func(dst []float64, i int) []float64 {
		return t.appendFeatures(dst, func(k int) float64 { return t.scratch[k*n+i] })
	}
}

// offset returns the prior mean at a row that ends in features.
func (t *hints) offset(row []float64) float64 {
	if t == nil {
		return 0
	}
	return row[len(row)-1]
}

// An Advice is a related study's opinion of points of the cube, or the mean of several. It is a
// score: higher is better.
type Advice struct {
	Best    [][]float64 // the best points of those studies, which may lie outside the cube
	sources []*source
}

// Advice returns the mean opinion of the related studies on the first goal, and then that of each
// of the most typical few. It is empty if none tells anything.
func (g *Global) Advice(ctx context.Context) (all []Advice) {
	if len(g.hints) == 0 {
		return nil
	}
	t := g.hints[0]
	if t.learn(ctx); len(t.chosen) == 0 {
		return nil
	}
	all = []Advice{{sources: t.chosen}}
	for _, s := range t.chosen {
		if all[0].Best = append(all[0].Best, s.best); len(t.chosen) > 1 {
			all = append(all, Advice{[][]float64{s.best}, []*source{s}})
		}
	}
	return all
}

// Rate appends the scores of the points x.
func (a Advice) Rate(scores, x []float64) []float64 {
	from := len(scores)
	scores = append(scores, make([]float64, len(x)/len(a.Best[0]))...)
	for _, s := range a.sources {
		for i, y := range s.predict(nil, x) {
			scores[from+i] -= y
		}
	}
	return scores
}
