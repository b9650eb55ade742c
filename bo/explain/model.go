package explain

import (
	"cmp"
	"math"
	"slices"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A model predicts one number of a study's results: a goal or a constraint.
type model struct {
	*study
	of func(*bo.Trial) float64 // NaN if the result lacks it

	tested bool
	fitted *bo.Optimizer // nil unless it predicts well
}

// fit returns a study of the number at some of the results.
func (m *model) fit(keep func(i int) bool) *bo.Optimizer {
	var trials []bo.Trial
	for i := range m.results {
		if v := m.of(&m.results[i]); keep(i) && !math.IsNaN(v) {
			trials = append(trials, bo.Trial{Point: m.results[i].Point, Outcome: bo.Outcome{Value: v}})
		}
	}
	o, err := bo.New(m.space, bo.Options{Noisy: m.opts.Noisy, Threads: m.opts.Threads})
	if err != nil {
		return nil
	}
	if o.AddAll(trials) != nil { // a result may have an option that the space has lost
		for _, t := range trials {
			_ = o.Add(t.Point, t.Value)
		}
	}
	return o
}

// reliable reports whether the model ranks results that it has not seen, by cross-validation. A search
// crowds its trials, and neighbours give each other away, so a crowd is left out together and counts once.
func (m *model) reliable() bool {
	if m.tested {
		return m.fitted != nil
	}
	const folds = 5
	m.tested = true
	crowd, crowds := m.crowds()
	predicted, measured, counts := make([]float64, crowds), make([]float64, crowds), make([]float64, crowds)
	for k := range folds {
		o := m.fit(func(i int) bool { return crowd[i]%folds != k })
		for i := 0; i < len(m.results) && o != nil; i++ {
			if v, c := m.of(&m.results[i]), crowd[i]; c%folds == k && !math.IsNaN(v) {
				if mean, _, err := o.Predict(m.ctx, m.results[i].Point); err == nil {
					counts[c]++
					predicted[c], measured[c] = predicted[c]+(mean-predicted[c])/counts[c], measured[c]+(v-measured[c])/counts[c]
				}
			}
		}
	}
	for c := crowds - 1; c >= 0; c-- {
		if counts[c] == 0 {
			predicted, measured = slices.Delete(predicted, c, c+1), slices.Delete(measured, c, c+1)
		}
	}
	// By chance the correlation has a standard deviation of about one over the root of the count.
	if rankCorrelation(predicted, measured) > max(0.5, 2/math.Sqrt(float64(len(measured)))) {
		m.fitted = m.fit(func(int) bool { return true })
	}
	return m.fitted != nil
}

// crowds numbers the groups of results that lie close to one of them, and returns each result's. Near the
// low end, where a log scale may be wanting, close is relative.
func (s *study) crowds() (crowd []int, count int) {
	const width = 0.03 // of a range
	var centres [][]float64
	for _, t := range s.results {
		x := t.Point.Vector()
		for i, p := range s.params {
			if p.Low < p.High {
				x[i] = position(p, x[i])
			}
		}
		near := func(centre []float64) bool {
			return slices.EqualFunc(x, centre, func(u, v float64) bool { return floats.Same(u, v) || math.Abs(u-v) <= width*min(1, 10*max(u, v)) })
		}
		c := slices.IndexFunc(centres, near)
		if c < 0 {
			c, centres = len(centres), append(centres, x)
		}
		crowd = append(crowd, c)
	}
	return crowd, len(centres)
}

// at returns a reliable model's mean and standard deviation at a point, or NaN.
func (m *model) at(values map[string]any) (mean, stddev float64) {
	p, err := m.space.Point(values)
	if err == nil {
		mean, stddev, err = m.fitted.Predict(m.ctx, p)
	}
	if err != nil {
		return math.NaN(), math.NaN()
	}
	return mean, stddev
}

// spread returns how far the number's upper quartile lies above its least value, among the results.
func (m *model) spread() float64 {
	var values []float64
	for i := range m.results {
		values = append(values, m.of(&m.results[i]))
	}
	slices.Sort(values)
	return floats.Quantile(values, 0.75) - values[0]
}

// rankCorrelation returns Spearman's, or NaN if either side does not vary.
func rankCorrelation(a, b []float64) float64 {
	a, b = centredRanks(a), centredRanks(b)
	return floats.Dot(a, b) / math.Sqrt(floats.Dot(a, a)*floats.Dot(b, b))
}

func centredRanks(x []float64) []float64 {
	ranks := make([]float64, len(x))
	for i, v := range x {
		for _, w := range x {
			ranks[i] += float64(cmp.Compare(v, w))
		}
	}
	return ranks
}
