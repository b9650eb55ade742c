// Package plateau learns from results that are exactly equal, as they are along a parameter that does
// nothing, or that the program rounds.
//
// The function is taken to be constant between cuts, which fall along each axis at a rate of its own (a
// Mondrian process). Two points tie if no cut parts them, and otherwise by coincidence.
package plateau

import (
	"cmp"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/lbfgsb"
)

// A Result is a point, and a label that it shares with the results of the same value.
type Result struct {
	X     []float64
	Label int // or Unread
}

// Unread labels a result whose value says nothing of ties. A point that no cut parts from it is still nothing new.
const Unread = -1

// A Model holds the rates of cuts. The nil model, which has seen no tie, expects none.
type Model struct {
	unordered []bool
	rates     []float64 // cuts along the whole of an axis, or between two options
	order     []int     // the axes, those with the most cuts first
	results   []Result
}

// A pair is two points, and for a tie the probability that it is no coincidence.
type pair struct {
	a, b   []float64
	weight float64
}

const (
	certain = 8 // so many cuts are expected only between points that are as good as parted
	rounds  = 3 // of expectation maximisation
)

// Fit returns the model of the results, or nil if no two tie. Each axis is credited with priorCuts.
func Fit(results []Result, unordered []bool, priorCuts float64) *Model {
	m := &Model{unordered: unordered, results: results}
	ties := m.ties()
	if len(ties) == 0 {
		return nil
	}
	logRates := m.spans(ties)
	for d, span := range logRates {
		logRates[d] = math.Log(priorCuts / span)
	}
	m.setRates(logRates)
	parted, pairs := m.parted()
	for round := range rounds {
		if round > 0 {
			m.weigh(ties, pairs)
			parted = slices.DeleteFunc(parted, func(p pair) bool { return m.between(p.a, p.b) > certain })
		}
		m.estimate(logRates, m.spans(ties), parted, priorCuts)
	}
	return m
}

func (m *Model) gap(d int, a, b []float64) float64 {
	if m.unordered[d] && a[d] != b[d] {
		return 1
	}
	return math.Abs(a[d] - b[d])
}

// between returns the expected number of cuts between two points, or some number beyond certain.
func (m *Model) between(a, b []float64) (cuts float64) {
	for _, d := range m.order {
		if cuts += m.rates[d] * m.gap(d, a, b); cuts > certain {
			break
		}
	}
	return cuts
}

// ties pairs each result with the nearest earlier one of its value.
func (m *Model) ties() (ties []pair) {
	for i, r := range m.results {
		nearest, least := pair{}, math.Inf(1)
		for _, s := range m.results[:i] {
			if r.Label != s.Label || r.Label == Unread {
				continue
			}
			distance := 0.0
			for d := range r.X {
				distance += m.gap(d, r.X, s.X)
			}
			if distance < least {
				nearest, least = pair{r.X, s.X, 1}, distance
			}
		}
		if nearest.a != nil && least > 0 {
			ties = append(ties, nearest)
		}
	}
	return ties
}

// parted returns the pairs that differ in value although they might have tied, and the number of all that differ.
func (m *Model) parted() (near []pair, all float64) {
	for i, r := range m.results {
		for _, s := range m.results[:i] {
			if r.Label == s.Label || r.Label == Unread || s.Label == Unread {
				continue
			}
			all++
			if cuts := m.between(r.X, s.X); cuts > 0 && cuts < certain {
				near = append(near, pair{a: r.X, b: s.X})
			}
		}
	}
	return near, all
}

// weigh sets how likely each tie is to be no coincidence, from how many among so many pairs seem to be.
func (m *Model) weigh(ties []pair, pairs float64) {
	coincidences := 1.0
	for _, t := range ties {
		coincidences += 1 - t.weight
	}
	for k, t := range ties {
		uncut := math.Exp(-m.between(t.a, t.b))
		ties[k].weight = uncut / (uncut + coincidences/(pairs+coincidences))
	}
}

// spans returns the length of each axis that the ties show to be uncut.
func (m *Model) spans(ties []pair) []float64 {
	spans := make([]float64, len(m.unordered))
	for d := range spans {
		spans[d] = 1e-18
		for _, t := range ties {
			spans[d] += t.weight * m.gap(d, t.a, t.b)
		}
	}
	return spans
}

func (m *Model) setRates(logRates []float64) {
	m.rates, m.order = m.rates[:0], m.order[:0]
	for d, v := range logRates {
		m.rates, m.order = append(m.rates, math.Exp(v)), append(m.order, d)
	}
	slices.SortStableFunc(m.order, func(a, b int) int { return cmp.Compare(m.rates[b], m.rates[a]) })
}

// estimate moves the rates to where the spans and the parted pairs are likeliest, taking the pairs as independent.
func (m *Model) estimate(logRates, spans []float64, parted []pair, priorCuts float64) {
	low, high := make([]float64, len(spans)), make([]float64, len(spans))
	for d, span := range spans { // the parted pairs only add cuts, and at most one each
		low[d], high[d] = math.Log(priorCuts/span), math.Log((priorCuts+float64(len(parted)))/span)
		logRates[d] = min(max(logRates[d], low[d]), high[d])
	}
	surprise := func(logRates, gradient []float64) (total float64) {
		m.setRates(logRates)
		for d, rate := range m.rates {
			total, gradient[d] = total+rate*spans[d]-priorCuts*logRates[d], rate*spans[d]-priorCuts
		}
		for _, p := range parted {
			if cuts := m.between(p.a, p.b); cuts < certain {
				cut := -math.Expm1(-cuts)
				total -= math.Log(cut) + math.Exp(-certain) // which leaves no step at certain
				for d, rate := range m.rates {
					gradient[d] -= (1 - cut) / cut * rate * m.gap(d, p.a, p.b)
				}
			}
		}
		return total
	}
	new(lbfgsb.Minimizer).Minimize(surprise, logRates, low, high, lbfgsb.Options{Memory: 6, MaxEvaluations: 25, ValueTolerance: 1e-4, FirstStep: 1})
	m.setRates(logRates)
}

// LogNew returns the logarithm of the probability that cuts part the point x from every result.
func (m *Model) LogNew(x []float64) float64 {
	if m == nil {
		return 0
	}
	chance := 1.0
	for _, r := range m.results {
		if cuts := m.between(x, r.X); cuts < certain {
			chance *= -math.Expm1(-cuts)
		}
	}
	return math.Log(max(chance, 1e-30))
}

// LogActive returns the logarithm of the probability that an axis has a cut at all.
func (m *Model) LogActive(axis int) float64 {
	if m == nil {
		return 0
	}
	return math.Log(-math.Expm1(-m.rates[axis]))
}
