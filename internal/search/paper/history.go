package paper

import (
	"math"

	"github.com/bopro-go/bopro/internal/search"
)

// A history holds a study's results as the variants see them.
type history struct {
	search.Config
	encoding
	results     []result
	x, features []float64 // of each result
	valued      int       // results that did not fail
}

type result struct {
	value     float64 // halved, so that no difference of two overflows
	violation float64
	failed    bool
}

func (r result) eligible() bool { return !math.IsInf(r.violation, 1) }

func newHistory(c search.Config) *history {
	return &history{Config: c, encoding: newEncoding(c.Domain.Axes())}
}

// Observe records a result. A lost trial says nothing to a model that knows no failures.
func (h *history) Observe(r search.Result) {
	if r.Lost {
		return
	}
	if !r.Failed {
		h.valued++
	}
	h.results = append(h.results, result{r.Value / 2, r.Violation(), r.Failed})
	for _, v := range r.X {
		h.x = append(h.x, min(max(v, -1e3), 1e3)) // a barred point may lie anywhere
	}
	h.features = h.append(h.features, h.X(h.Len()-1))
}

func (h *history) Len() int          { return len(h.results) }
func (h *history) X(i int) []float64 { return h.x[i*len(h.axes):][:len(h.axes)] }
