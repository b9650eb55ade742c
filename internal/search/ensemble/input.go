package ensemble

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// An Input describes one number of a point.
type Input struct {
	Unordered bool    // any two values are equally unlike
	Low, High float64 // the range of an ordered input; beyond it, distances count by their logarithms
	Lean      float64 // the logit of the place in that range that is expected to be its natural middle
	Weight    float64 // the logarithm of its expected relevance
}

// place maps an ordered input's range to [0, 1].
func (in *Input) place(x float64) float64 {
	if in.Unordered {
		return x
	}
	switch u := (x - in.Low) / (in.High - in.Low); {
	case u < 0:
		return -math.Log1p(-u)
	case u > 1:
		return 1 + math.Log(u)
	default:
		return u
	}
}

// pack keeps the first n packed points of dst, and appends the placed inputs of the points x, which have dim numbers each.
func pack(dst []float64, n int, inputs []Input, x []float64, dim int) []float64 {
	width := simd.Width()
	kept := simd.Padded(n) * len(inputs)
	dst = panel.Resize(dst[:kept], simd.Padded(n+len(x)/dim)*len(inputs))
	clear(dst[kept:])
	for ; len(x) > 0; n, x = n+1, x[dim:] {
		column := dst[n/width*len(inputs)*width+n%width:]
		for j := range inputs {
			column[j*width] = inputs[j].place(x[j])
		}
	}
	return dst
}

// addTerms adds the inputs' terms to the sums of the first rows of the warped points, against one panel of queries.
func addTerms(inputs []Input, terms []float64, rows int, points, query, joint, additive []float64) {
	width := simd.Width()
	for from, to := 0, 0; from < len(inputs); from = to {
		for to < len(inputs) && inputs[to].Unordered == inputs[from].Unordered {
			to++
		}
		add := simd.Terms
		if inputs[from].Unordered {
			add = simd.Mismatches
		}
		for top := 0; top < rows; top += width {
			add(min(rows-top, width), to-from, points[top*len(inputs)+from*width:], query[from*width:], terms[from*simd.TermSize:], joint[top*width:], additive[top*width:])
		}
	}
}
