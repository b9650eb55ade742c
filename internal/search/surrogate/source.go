package surrogate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/acq"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/search"
)

// A source is a related study.
type source struct {
	model     *Global
	posterior Posterior
	missing   []int // axes that it lacks
	// Its model sees these ordered axes a second time, as unordered ones, so that a level can stand out
	// from its neighbours. A finished study has the results to tell which do; a young one would be misled.
	twins               []int
	mean, stddev, worst float64   // of its transformed values
	known               []float64 // its predictions at this study's results
	support             float64   // how well it agrees with the other sources
	merit               float64
	best                []float64 // its best point

	x []float64
}

// maxSourceResults is how many results a source's model learns from.
const maxSourceResults = 160

// newSource returns the source of a study, or nil if that tells nothing.
func (r *related) newSource(ctx context.Context, results []search.Result) *source {
	s, config := new(source), r.h.Config
	config.Worst, config.Noisy, config.Related, config.Default = nil, false, nil, nil
	h := NewHistory(config, r.h.Constants)
	h.Team = r.h.Team
	results = r.sample(results)
	for d, a := range r.h.Axes {
		if !slices.ContainsFunc(results, func(result search.Result) bool { return !math.IsNaN(result.X[d]) }) {
			s.missing = append(s.missing, d)
		}
		if a.Kind != search.Unordered && a.Levels > 2 {
			s.twins, h.Axes = append(s.twins, d), append(slices.Clip(h.Axes), search.Axis{Kind: search.Unordered, Levels: a.Levels})
		}
	}
	for _, result := range results {
		x := slices.Clone(result.X)
		for d, v := range x {
			if !math.IsNaN(v) {
				continue
			}
			// If others have the parameter, this row is of an option that the space lacks.
			foreign := !slices.Contains(s.missing, d)
			if x[d], result.Barred = search.Inactive, result.Barred || foreign; foreign && h.Axes[d].Kind == search.Unordered {
				x[d] = -1
			}
		}
		result.X = s.appendTwins(x, x)
		h.Observe(result)
	}
	h.Screen(0)
	if s.model = NewGlobal(h); len(r.sources) > 0 { // its chains go on from the last study's
		s.model.outputs = []*globalOutput{r.sources[len(r.sources)-1].model.outputs[0].warmStart()}
	}
	if h.Best() < 0 || !h.Varied() || !s.model.Update(ctx, &s.posterior, h.Best()) {
		return nil
	}
	s.best = h.X(h.Best())[:len(r.h.Axes)]
	values := s.posterior.first().data.y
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
func (r *related) sample(results []search.Result) []search.Result {
	var all []search.Result
	for _, result := range results {
		if result.Values != nil {
			result.Value = result.Values[r.goal]
		}
		if result.Failed {
			result.Value = math.Inf(1)
		}
		if broken := slices.ContainsFunc(result.Constraints, func(c float64) bool { return c > 0 }); !math.IsNaN(result.Value) {
			all = append(all, search.Result{X: result.X, Value: result.Value, Failed: result.Failed || broken})
		}
	}
	if len(all) <= maxSourceResults {
		return all
	}
	order := make([]int, len(all))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(all[i].Value, all[j].Value) })
	const best = maxSourceResults / 3
	var kept []search.Result
	for _, i := range union(order[:best], evenChoice(order[best:], maxSourceResults-best)) {
		kept = append(kept, all[i])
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
	goal, from := s.posterior.PredictGoals(s.x)[0], len(dst)
	for i, mean := range goal.Mean {
		dst = append(dst, mean+math.Sqrt(goal.Variance[i]))
	}
	values := dst[from:]
	for _, failure := range s.posterior.PredictLimits(s.x) {
		for i, latent := range failure.Mean {
			values[i] += math.Exp(acq.LogPI(-latent, failure.Variance[i], 0)) * max(s.worst-values[i], 0)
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
