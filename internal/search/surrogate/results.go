package surrogate

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/search"
)

// results holds those of a study as they were told, each known by its position. They never change.
type results struct {
	search.Config
	Axes []search.Axis

	chunks  [][]float64       // of points, so that they grow without being copied
	dropped int               // chunks that shed has given up
	columns [][]float64       // each goal, and then each constraint; NaN where nothing was read
	bounds  map[int]bool      // the censored results
	offsets map[int][]float64 // by result; see search.Result.Offsets
}

const (
	chunkRows, keptChunks = 1024, 32

	// Larger numbers count as these, so that no distance overflows.
	largestCoordinate = 1e6
	largestOffset     = 1e90
)

// Len returns the number of results.
func (r *results) Len() int { return len(r.columns[0]) }

func (r *results) append(next *search.Result) {
	i, goals := r.Len(), r.Goals()
	if i%chunkRows == 0 {
		r.chunks = append(r.chunks, make([]float64, 0, min(i, chunkRows)*len(r.Axes)))
	}
	r.chunks[i/chunkRows] = append(r.chunks[i/chunkRows], next.X...)
	confine(r.X(i))
	for len(r.columns) < goals+len(next.Constraints) {
		r.columns = append(r.columns, slices.Repeat([]float64{math.NaN()}, i))
	}
	for c := range r.columns {
		y := math.NaN()
		switch {
		case next.Failed:
		case c == 0:
			y = next.Value
		case c < goals:
			y = next.Values[c]
		case c-goals < len(next.Constraints):
			y = next.Constraints[c-goals]
		}
		r.columns[c] = append(r.columns[c], y)
	}
	if next.Censored {
		r.bounds[i] = true
	}
	if next.Offsets != nil {
		for _, offset := range next.Offsets {
			r.offsets[i] = append(r.offsets[i], min(max(offset, -largestOffset), largestOffset))
		}
	}
}

// confine brings a barred point, which may lie anywhere, within the largest coordinates.
func confine(x []float64) {
	for d, v := range x {
		if math.Abs(v) > largestCoordinate {
			x[d] = math.Copysign(largestCoordinate, v)
		}
	}
}

// X returns the point of a result.
func (r *results) X(i int) []float64 {
	dim := len(r.Axes)
	if chunk := r.chunks[i/chunkRows]; chunk != nil {
		return chunk[i%chunkRows*dim:][:dim:dim]
	}
	x := make([]float64, dim)
	r.Recall(i, x)
	confine(x)
	return x
}

// shed gives up the points of a long history, but for its first and its latest, if the study can recall them.
func (r *results) shed() {
	for ; r.Recall != nil && r.dropped < len(r.chunks)-2*keptChunks; r.dropped++ {
		r.chunks[keptChunks+r.dropped] = nil
	}
}

// offset returns how far result i is from the value of pinned parameter k.
func (r *results) offset(i, k int) float64 {
	if offsets := r.offsets[i]; offsets != nil {
		return offsets[k]
	}
	return 0
}
