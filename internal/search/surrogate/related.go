package surrogate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/search"
)

// related holds what related studies say of one goal. Each study gets a model of its own, and the predictions
// of a few are [features] of the global model.
type related struct {
	h       *History
	goal    int
	sources []*source
	waiting [][]search.Result // studies that have no model yet
	typical []*source         // the few that agree best with the others
}

// maxFeatures is how many sources are features.
const maxFeatures = 6

// learn fits the models, once.
func (r *related) learn(ctx context.Context) {
	if len(r.waiting) == 0 {
		return
	}
	for ; len(r.waiting) > 0; r.waiting = r.waiting[1:] {
		s := r.newSource(ctx, r.waiting[0])
		if ctx.Err() != nil {
			return
		} else if s != nil {
			r.sources = append(r.sources, s)
		}
	}
	var bests []float64
	for _, s := range r.sources {
		bests = append(bests, s.best...)
	}
	for _, s := range r.sources { // a source is borne out if it likes the others' best points
		s.support = math.Tanh(-average(s.predict(nil, bests)))
	}
	r.typical = r.choose(nil, nil, Transform{}).sources
}

// choose makes features of the few sources that agree best with the results' readings, and while those are
// few, with each other.
func (r *related) choose(rows []int, readings []float64, t Transform) features {
	chosen := slices.Clone(r.sources)
	if len(chosen) <= maxFeatures && rows != nil {
		return features{r.h, chosen}
	}
	mine, theirs := make([]float64, len(rows)), make([]float64, len(rows))
	for k, y := range readings {
		mine[k] = t.Apply(y)
	}
	for _, s := range r.sources {
		for k, i := range rows {
			theirs[k] = s.at(r.h, i)
		}
		s.merit = 3*s.support + float64(len(rows))*correlation(mine, theirs)
	}
	slices.SortStableFunc(chosen, func(a, b *source) int { return cmp.Compare(b.merit, a.merit) })
	return features{r.h, chosen[:min(len(chosen), maxFeatures)]}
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

// An Advice is a related study's prediction at points of the cube, or the mean of several, as a
// score: higher is better.
type Advice struct {
	Best    [][]float64 // the best points of those studies, which may lie outside the cube
	sources []*source
}

// Advice returns the mean prediction of the related studies on the first goal, and then that of each
// of the most typical few. It is empty if none tells anything.
func (g *Global) Advice(ctx context.Context) (all []Advice) {
	if len(g.related) == 0 {
		return nil
	}
	r := g.related[0]
	if r.learn(ctx); len(r.typical) == 0 {
		return nil
	}
	all = []Advice{{sources: r.typical}}
	for _, s := range r.typical {
		if all[0].Best = append(all[0].Best, s.best); len(r.typical) > 1 {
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
