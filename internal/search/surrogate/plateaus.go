package surrogate

import (
	"slices"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/plateau"
)

// plateaus is the model of ties, and the number of results when it was fitted.
type plateaus struct {
	model   *plateau.Model
	results int
}

// plateauResults is how many of the first results that model sees, and how many of the latest.
const plateauResults = 64

// Plateaus returns the model of the results that tie in every goal and constraint. Under noise a tie
// foretells nothing, and it is nil.
func (h *History) Plateaus() *plateau.Model {
	p := &h.plateaus
	if p.results == h.Len() {
		return p.model
	}
	if *p = (plateaus{results: h.Len()}); h.Noisy || h.Repeats() > 0 {
		return nil
	}
	var results []plateau.Result
	var distinct []int // the first result of each value
	for i := 0; i < h.Len(); i++ {
		if i == plateauResults {
			i = max(i, h.Len()-plateauResults)
		}
		if h.offsets[i] != nil || h.marks[i]&excused != 0 {
			continue
		}
		r := plateau.Result{X: h.X(i), Label: plateau.Unread}
		if h.marks[i] == 0 && !h.bounds[i] && !h.Failed(i) && !h.worstOfAll(i) { // a floor under bad values says nothing of good ones
			if r.Label = slices.IndexFunc(distinct, func(j int) bool { return h.tie(i, j) }); r.Label < 0 {
				r.Label, distinct = len(distinct), append(distinct, i)
			}
		}
		results = append(results, r)
	}
	unordered := make([]bool, len(h.Axes))
	for d, a := range h.Axes {
		unordered[d] = a.Kind == search.Unordered
	}
	p.model = plateau.Fit(results, unordered, h.Constants.PriorCuts)
	return p.model
}

// tie reports whether two results have the same readings.
func (h *History) tie(i, j int) bool {
	for _, column := range h.columns {
		if column[i] != column[j] {
			return false
		}
	}
	return true
}

// Plateaus returns the model of ties.
func (p *Posterior) Plateaus() *plateau.Model { return p.h.Plateaus() }
