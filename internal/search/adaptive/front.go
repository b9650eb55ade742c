package adaptive

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/pareto"
	"github.com/bopro-go/bopro/internal/search/maximize"
	"github.com/bopro-go/bopro/internal/search/score"
	"github.com/bopro-go/bopro/internal/search/surrogate"
)

// A front follows the feasible results that no other dominates, in a study with several goals.
type front struct {
	h         *surrogate.History
	archive   *pareto.Archive
	seen      int       // results offered to the archive
	repeats   int       // in the history, when the archive was started
	results   []int     // the archive's, and in a long front some that it has dropped since
	values    []float64 // theirs
	low, high []float64 // the best and the worst of each goal among them
	listed    int       // results when they were last taken from the archive

	centre, since int // the result in focus, and the number of trials when it was chosen
}

const (
	shortFront = 256 // is listed afresh whenever it moves
	focusTurns = 48  // that one result stays in focus, when a move would need a new fit
)

func newFront(h *surrogate.History) *front {
	return &front{h: h, archive: pareto.NewArchive(h.Goals()), centre: -1}
}

// update takes the new results.
func (f *front) update() {
	h := f.h
	if f.repeats != h.Repeats() && h.Len() <= 4096 { // repeats move the values
		*f = front{h: h, archive: pareto.NewArchive(h.Goals()), repeats: h.Repeats(), centre: f.centre, since: f.since}
	}
	moved := false
	for ; f.seen < h.Len(); f.seen++ {
		if at := len(f.values); h.Feasible(f.seen) {
			if f.values = h.AppendValues(f.values, f.seen); f.archive.Add(f.seen, f.values[at:]) {
				f.results, moved = append(f.results, f.seen), true
			} else {
				f.values = f.values[:at]
			}
		}
	}
	if added := len(f.results) - f.listed; added > 0 && (f.listed < shortFront || added > f.listed/16) {
		f.results, f.values = f.archive.Front()
		f.listed = len(f.results)
	}
	if moved {
		f.bound()
	}
}

// focus returns the result round which to search: a random one of the front. With no front it returns fallback.
func (f *front) focus(r *request, fallback int) int {
	if f.update(); len(f.results) == 0 {
		return fallback
	}
	if f.centre >= 0 && r.study.global.Divided() && r.Trials < f.since+focusTurns && f.h.Feasible(f.centre) {
		return f.centre
	}
	f.centre, f.since = f.results[r.Rand.IntN(len(f.results))], r.Trials
	return f.centre
}

// sample returns some results of the front.
func (f *front) sample(rng *rand.Rand) (results []int) {
	for range min(len(f.results), 2*eliteSize) {
		results = append(results, f.results[rng.IntN(len(f.results))])
	}
	return results
}

func (f *front) bound() {
	goals := f.h.Goals()
	low, high := slices.Clone(f.values[:goals]), slices.Clone(f.values[:goals])
	for point := range slices.Chunk(f.values, goals) {
		for g, v := range point {
			if v < low[g] {
				low[g] = v
			} else if v > high[g] {
				high[g] = v
			}
		}
	}
	f.low, f.high = low, high
}

// nearness scores each result of the front by how near its goals are to those of result i.
func (f *front) nearness(i int) *maximize.Candidates {
	near, own := &maximize.Candidates{Scores: make([]float64, 0, len(f.results))}, f.h.AppendValues(nil, i)
	for point := range slices.Chunk(f.values, len(own)) {
		sum := 0.0
		for g, v := range point {
			gap := surrogate.Difference(v, own[g]) / cmp.Or(surrogate.Difference(f.high[g], f.low[g]), 1)
			sum -= gap * gap
		}
		near.Scores = append(near.Scores, sum)
	}
	return near
}

// reaches reports whether a result of the front is of interest in every goal.
func (f *front) reaches() bool {
	for point := range slices.Chunk(f.values, f.h.Goals()) {
		if slices.EqualFunc(point, f.h.Worst, func(v, worst float64) bool { return v < worst }) {
			return true
		}
	}
	return false
}

// gain returns the expected gain in hypervolume. Of a long front it takes the part near the centre,
// and an even choice of the rest.
func (f *front) gain(p *surrogate.Posterior, centre int, rng *rand.Rand) score.Gain {
	if len(f.results) == 0 {
		return nil
	}
	goals, c := f.h.Goals(), f.h.Constants
	values := f.values
	if most := 256 / goals; len(f.results) > most {
		values = nil
		for _, at := range f.nearness(centre).Top(most * 3 / 4) {
			values = append(values, f.values[at*goals:][:goals]...)
		}
		for k := range most / 4 {
			values = append(values, f.values[k*(len(f.results)-1)/(most/4-1)*goals:][:goals]...)
		}
	}
	transforms, reference, units := make([]surrogate.Transform, goals), make([]float64, goals), make([]float64, goals)
	// A reference that always lay close would let the front's ends only creep outwards.
	reached, reach := f.reaches(), math.Pow(c.ReferenceReach, rng.Float64()*rng.Float64())
	for g := range goals {
		// The margin is what a new end of the front is worth. A front that is still narrow needs one too,
		// and one that is of no interest yet says little of where the interesting part lies.
		span := surrogate.Difference(f.high[g], f.low[g])
		transforms[g], units[g] = p.Transform(g), max(span, c.ReferenceMargin*p.Typical(g), 1e-300)
		margin := c.ReferenceMargin * reach * max(span, p.Typical(g))
		if !reached {
			margin = 3 * max(span, p.Typical(g))
		}
		reference[g] = min(f.high[g]+margin, math.MaxFloat64, f.h.Worst[g])
	}
	return score.NewHypervolume(transforms, values, reference, units)
}
