package surrogate

import (
	"math"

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
	labels, read := make(map[uint64]int, 2*plateauResults), 0
	for i := 0; i < h.Len(); i++ {
		if i == plateauResults {
			i = max(i, h.Len()-plateauResults)
		}
		if h.offsets[i] != nil || h.marks[i]&excused != 0 {
			continue
		}
		r := plateau.Result{X: h.X(i), Label: plateau.Unread}
		if h.marks[i] == 0 && !h.bounds[i] && !h.Failed(i) && !h.worstOfAll(i) { // a floor under bad values says nothing of good ones
			key := h.readingsKey(i)
			if _, tied := labels[key]; !tied {
				labels[key] = len(labels)
			}
			r.Label, read = labels[key], read+1
		}
		results = append(results, r)
	}
	if len(labels) == read {
		return nil
	}
	unordered := make([]bool, len(h.Axes))
	for d, a := range h.Axes {
		unordered[d] = a.Kind == search.Unordered
	}
	p.model = plateau.Fit(results, unordered, h.Constants.PriorCuts)
	return p.model
}

// readingsKey returns a hash of a result's readings, which results that tie share.
func (h *History) readingsKey(i int) (key uint64) {
	for _, column := range h.columns {
		key = (key ^ math.Float64bits(column[i]+0)) * 0x9e3779b97f4a7c15 // adding 0 turns -0 into 0
		key ^= key >> 32
	}
	return key
}

// Plateaus returns the model of ties.
func (p *Posterior) Plateaus() *plateau.Model { return p.h.Plateaus() }
