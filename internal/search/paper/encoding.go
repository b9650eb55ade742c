package paper

import (
	"math"
	"math/rand/v2"

	"github.com/bopro-go/bopro/internal/search"
)

// maxOneHot is the most options that get a feature each.
const maxOneHot = 16

// An encoding turns points of the cube into the models' inputs. An ordered axis is its own
// feature. An unordered one becomes the corners of a simplex, so that no two options are nearer
// than any others; beyond maxOneHot options, fixed random corners of a cube do nearly as well.
type encoding struct {
	axes  []search.Axis
	width int // features in all
}

func newEncoding(axes []search.Axis) encoding {
	e := encoding{axes: axes}
	for _, a := range axes {
		e.width += features(a)
	}
	return e
}

func features(a search.Axis) int {
	if a.Kind != search.Unordered || a.Levels == 2 {
		return 1
	}
	return min(a.Levels, maxOneHot)
}

// append appends the features of the points x.
func (e encoding) append(dst, x []float64) []float64 {
	if e.width == len(e.axes) {
		return append(dst, x...)
	}
	for ; len(x) > 0; x = x[len(e.axes):] {
		for i, a := range e.axes {
			if features(a) == 1 {
				dst = append(dst, x[i])
				continue
			}
			option := min(max(int(x[i]*float64(a.Levels)), 0), a.Levels-1)
			corner, side := uint64(1)<<option, 0.5
			if a.Levels > maxOneHot {
				corner, side = rand.NewPCG(uint64(option), 0).Uint64(), 1/math.Sqrt(maxOneHot)
			}
			for bit := range features(a) {
				dst = append(dst, side*float64(corner>>bit&1))
			}
		}
	}
	return dst
}
