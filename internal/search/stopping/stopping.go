// Package stopping decides which trials to stop early, from the curves of those that finished.
// It always minimises. Nothing here is safe for concurrent use.
//
// Rules that compare a trial with others at the same step assume that a good start means a good
// end. This one learns how far that holds at each step, and stops nothing where it does not.
package stopping

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A Rule holds a study's curves. Its answers depend only on the readings and results that it has
// been given, not on how trials were interleaved nor on what it was asked before. The zero value is ready.
type Rule struct {
	curves   map[int]*curve
	finished []*curve // the first sorted of them are in order, best first
	sorted   int
	kin      map[cell]int // how many finished curves have each option
	samples  []sample     // scratch
}

// A cell is a part of one parameter's values.
type cell struct {
	param int
	part  int8
}

// Begin starts a trial's curve, with the option or the eighth of the range of each of its parameters, or -1.
// It may be left out.
func (r *Rule) Begin(id int, options, eighths []int8) {
	if r.curves == nil {
		r.curves, r.kin = map[int]*curve{}, map[cell]int{}
	}
	r.curves[id] = &curve{id: id, cells: slices.Concat(options, eighths), options: len(options)}
}

// count adds to the number of finished curves with each of c's options.
func (r *Rule) count(c *curve, n int) {
	for i, part := range c.cells[:c.options] {
		r.kin[cell{i, part}] += n
	}
}

// Report adds a reading to a trial's curve. The value is finite, and the trial's steps rise.
func (r *Rule) Report(id, step int, value float64) {
	if r.curves[id] == nil {
		r.Begin(id, nil, nil)
	}
	r.curves[id].add(Reading{step, value})
}

// Finish records the finite result of a trial that ran to its end and can be the study's best.
// A trial that was stopped, failed or broke a constraint needs no call.
func (r *Rule) Finish(id int, value float64) {
	if c := r.curves[id]; c != nil && !c.finished {
		c.finished, c.result = true, value
		r.finished = append(r.finished, c)
		r.count(c, 1)
	}
}

// Forget drops all that is known of a trial, as when its result is retracted.
func (r *Rule) Forget(id int) {
	if c := r.curves[id]; c != nil && c.finished {
		i, _ := slices.BinarySearchFunc(r.ranked(), c, byResult)
		r.finished = slices.Delete(r.finished, i, i+1)
		r.sorted--
		r.count(c, -1)
	}
	delete(r.curves, id)
}

// Curve returns a copy of a trial's readings. A long curve is thinned, but ends with the latest.
func (r *Rule) Curve(id int) []Reading {
	c := r.curves[id]
	if c == nil {
		return nil
	}
	readings := make([]Reading, len(c.marks))
	for i, m := range c.marks {
		readings[i] = m.Reading
	}
	return readings
}

// ShouldStop reports whether a running trial should stop at its latest reading. Results up to bar are of interest,
// besides the best. Noise is the standard deviation of a result, or NaN if it has some that is unknown.
func (r *Rule) ShouldStop(id int, bar, noise float64) bool {
	c := r.curves[id]
	if c == nil || !picked(c.count, denseJudged) || len(r.finished) < minFinished {
		return false
	}
	for i, part := range c.cells[:c.options] {
		if part >= 0 && r.kin[cell{i, part}] == 0 { // nothing shows how such a curve ends
			return false
		}
	}
	ranked := r.ranked()
	if math.IsNaN(noise) { // the results' differences may all be noise
		noise = ranked[min(len(ranked)-1, 3)].result - ranked[0].result
	}
	return r.forecast(c, true).misses(max(bar, ranked[0].result) + noiseMargin*noise)
}

// Estimate returns the result that a trial would probably have had, if it had run to its end.
// It is finite, and no better than the best finished curve's. There is none for a trial without readings.
func (r *Rule) Estimate(id int) (value float64, ok bool) {
	c := r.curves[id]
	if c == nil {
		return 0, false
	}
	if len(r.finished) == 0 {
		return c.last().Value, true
	}
	f := r.forecast(c, false)
	if value = min(f.mean, f.ceiling); !floats.Finite(value) {
		value = c.last().Value
	}
	return max(value, r.ranked()[0].result), true
}

func byResult(a, b *curve) int {
	return cmp.Or(cmp.Compare(a.result, b.result), cmp.Compare(a.id, b.id))
}

// ranked returns the finished curves, best first. They are put in order only here, so that a long
// history is sorted once.
func (r *Rule) ranked() []*curve {
	if len(r.finished)-r.sorted > 64 {
		slices.SortFunc(r.finished, byResult)
		r.sorted = len(r.finished)
	}
	for ; r.sorted < len(r.finished); r.sorted++ {
		c := r.finished[r.sorted]
		i, _ := slices.BinarySearchFunc(r.finished[:r.sorted], c, byResult)
		copy(r.finished[i+1:], r.finished[i:r.sorted])
		r.finished[i] = c
	}
	return r.finished
}

// leaders yields finished curves and their weights, best first. Down the ranking each stands for
// more and more of those that follow, so a million curves yield a few hundred.
func (r *Rule) leaders() iter.Seq2[*curve, float64] {
	return func(yield func(*curve, float64) bool) {
		ranked := r.ranked()
		for i, stride := 0, 1; i < len(ranked); i += stride {
			stride = min(1+i/32, len(ranked)-i)
			distance := 1 + float64(i)/halfRank
			if !yield(ranked[i], float64(stride)/(distance*distance)) {
				return
			}
		}
	}
}

// Readings calls yield with each of the readings that Curve returns.
func (r *Rule) Readings(id int, yield func(step int, value float64)) {
	for _, reading := range r.Curve(id) {
		yield(reading.Step, reading.Value)
	}
}
