package strategy

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A history holds a study's results as the models see them.
type history struct {
	Config
	encoding
	results     []Result
	features    []float64 // of each result
	violations  []float64 // 0 if feasible; infinite if the result cannot be the incumbent
	valued      int       // results that did not fail
	varied      bool      // two results differ in value, violation or failing
	constraints int       // the most that any result has
	best        int       // the incumbent, or -1
}

func newHistory(c Config) *history {
	return &history{Config: c, encoding: newEncoding(c.Domain.Axes()), best: -1}
}

// Observe records a result.
func (h *history) Observe(r Result) {
	r.X, r.Constraints = slices.Clone(r.X), slices.Clone(r.Constraints)
	r.Value /= 2 // so that no difference of two values overflows
	violation := 0.0
	for _, c := range r.Constraints {
		violation += math.Log1p(max(c, 0))
	}
	if r.Failed || r.Barred {
		violation = math.Inf(1)
	}
	if !r.Failed {
		h.valued++
	}
	if n := len(h.results); n == cap(h.results) { // append grows large slices too slowly for a bulk load
		h.results, h.features = slices.Grow(h.results, n), slices.Grow(h.features, (n+1)*h.width*5/4)
	}
	h.results, h.violations = append(h.results, r), append(h.violations, violation)
	h.varied = h.varied || r.Value != h.results[0].Value || violation != h.violations[0]
	at := len(h.features)
	h.features = h.append(h.features, r.X)
	for i := at; i < len(h.features); i++ {
		h.features[i] = min(max(h.features[i], -1e3), 1e3) // a barred point may lie anywhere
	}
	h.constraints = max(h.constraints, len(r.Constraints))
	if i := len(h.results) - 1; h.better(i, h.best) {
		h.best = i
	}
}

// better reports whether result i would replace j, which may be -1, as the incumbent.
func (h *history) better(i, j int) bool {
	if !h.eligible(i) || j < 0 {
		return h.eligible(i)
	}
	if h.violations[i] != h.violations[j] {
		return h.violations[i] < h.violations[j]
	}
	return h.results[i].Value < h.results[j].Value
}

func (h *history) eligible(i int) bool { return !math.IsInf(h.violations[i], 1) }
func (h *history) feasible(i int) bool { return h.violations[i] == 0 }

// row returns the features of result i.
func (h *history) row(i int) []float64 { return h.features[i*h.width:][:h.width] }

// random returns the generator for a request.
func (h *history) random(r Request) *rand.Rand {
	return rand.New(rand.NewPCG(h.Seed, uint64(r.Trials)+1))
}

// compare orders results, best first.
func (h *history) compare(i, j int) int {
	if h.better(i, j) {
		return -1
	} else if h.better(j, i) {
		return 1
	}
	return 0
}

// gain returns by how much result i is lower than j, or infinity if either is infeasible.
func (h *history) gain(i, j int) float64 {
	if !h.feasible(i) || !h.feasible(j) {
		return math.Inf(1)
	}
	return h.results[j].Value - h.results[i].Value
}
