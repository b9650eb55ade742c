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

// A source is a related study.
type source struct {
	model   *expert
	missing []int // axes that it lacks
	// Its model sees these ordered axes a second time, as unordered ones, so that a level can stand out
	// from its neighbours. A finished study has the results to tell which do; a young one would be misled.
	twins               []int
	mean, stddev, worst float64   // of its warped values
	known               []float64 // its predictions at this study's results
	support             float64   // how well it agrees with the other sources
	merit               float64
	best                []float64 // its best point

	x, inputs, latent, variance []float64
}

// maxSourceResults is how many results a source's expert learns from.
const maxSourceResults = 160

// newSource returns the source of a study, or nil if that tells nothing.
func (t *hints) newSource(ctx context.Context, results []search.Result) *source {
	s, config := new(source), t.h.Config
	config.Worst, config.Noisy, config.Related, config.Threads = nil, false, nil, 1
	h := NewHistory(config, t.h.Constants)
	h.Team = t.h.Team
	results = t.sample(results)
	for d, a := range t.h.Axes {
		if !slices.ContainsFunc(results, func(r search.Result) bool { return !math.IsNaN(r.X[d]) }) {
			s.missing = append(s.missing, d)
		}
		if a.Kind != search.Unordered && a.Levels > 2 {
			s.twins, h.Axes = append(s.twins, d), append(slices.Clip(h.Axes), search.Axis{Kind: search.Unordered, Levels: a.Levels})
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
		r.X = s.appendTwins(r.X, r.X)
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
	s.model, s.best = &g.root.expert, h.X(h.Best())[:len(t.h.Axes)]
	values := s.model.value().data.Y
	if s.mean, s.stddev = floats.Moments(values); s.stddev == 0 {
		return nil
	}
	s.worst = slices.Max(values)
	return s
}

func (s *source) appendTwins(dst, x []float64) []float64 {
	for _, d := range s.twins {
		dst = append(dst, x[d])
	}
	return dst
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

// predict appends the source's standardised values at the points x. It vouches only for what it has
// seen succeed: a value is one standard deviation above the mean, and the worst as far as it would fail.
func (s *source) predict(dst, x []float64) []float64 {
	s.x = s.x[:0]
	for point := range slices.Chunk(x, len(s.best)) {
		from := len(s.x)
		s.x = append(s.x, point...)
		for _, d := range s.missing {
			s.x[from+d] = search.Inactive
		}
		s.x = s.appendTwins(s.x, s.x[from:])
	}
	n, from := len(x)/len(s.best), len(dst)
	s.inputs, dst = s.model.layout.append(s.inputs[:0], s.x), panel.Resize(dst, from+n)
	values := dst[from:]
	s.latent, s.variance = panel.Resize(s.latent, n), panel.Resize(s.variance, n)
	s.model.value().Predict(values, s.variance, s.inputs)
	for i, variance := range s.variance {
		values[i] += math.Sqrt(variance)
	}
	if safety := &s.model.safety; safety.active {
		safety.Predict(s.latent, s.variance, s.inputs)
		for i, latent := range s.latent {
			values[i] += doom(latent, s.variance[i]+safety.Noise()) * max(s.worst-values[i], 0)
		}
	}
	for i, y := range values {
		values[i] = (y - s.mean) / s.stddev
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
