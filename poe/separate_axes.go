package poe

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/kriging"
)

// axes are the coordinates in which the plain product splits its data and finds the nearest experts. They
// have one for each ordered input, and one for each of a categorical input's first few labels.
type axes struct {
	scales []float64   // by input; 0 leaves an ordered one out
	labels [][]float64 // by input; empty for an ordered one
}

// maxAxisLabels is how many labels of an input get an axis.
const maxAxisLabels = 16

func newAxes(o *Options, t table) axes {
	dim := t.dim()
	a := axes{slices.Repeat([]float64{1}, dim), make([][]float64, dim)}
	for d := range dim {
		if slices.Contains(o.Expert.Categorical, d) {
			for i := d; i < len(t.x) && len(a.labels[d]) < maxAxisLabels; i += dim {
				if !slices.Contains(a.labels[d], t.x[i]) {
					a.labels[d] = append(a.labels[d], t.x[i])
				}
			}
		} else if extent := kriging.Extent(t.x, dim, d); o.Nearest >= 0 && extent < 1e-290 {
			a.scales[d] = 0
		} else if o.Nearest >= 0 { // a power of 2, so that inputs on a common scale keep it
			a.scales[d] = math.Exp2(-math.Round(math.Log2(extent)))
		}
	}
	return a
}

func (a *axes) dim() (n int) {
	for _, labels := range a.labels {
		n += max(len(labels), 1)
	}
	return n
}

// append appends the coordinates of the points x to dst.
func (a *axes) append(dst, x []float64) []float64 {
	for ; len(x) > 0; x = x[len(a.scales):] {
		for d, labels := range a.labels {
			if len(labels) == 0 {
				dst = append(dst, x[d]*a.scales[d])
			}
			for _, label := range labels {
				if dst = append(dst, 0); x[d] == label {
					dst[len(dst)-1] = 0.5
				}
			}
		}
	}
	return dst
}
