package surrogate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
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

// maxChosen is how many sources are features.
const maxChosen = 6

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
