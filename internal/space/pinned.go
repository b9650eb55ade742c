package space

import (
	"math"

	"github.com/bopro-go/bopro/internal/search"
)

// Pinned returns the kind of each parameter that has only one value. Earlier results may have others.
func (s *Space) Pinned() (kinds []search.Kind) {
	for i := range s.Params {
		if f := &s.Params[i]; f.count == 1 && f.Unordered() {
			kinds = append(kinds, search.Unordered)
		} else if f.count == 1 {
			kinds = append(kinds, search.Continuous)
		}
	}
	return kinds
}

// Offsets returns how far a point is from the value of each of the Pinned, or nil if it has them all.
// The unit is the logarithm on a log scale, and otherwise the parameter's own.
func (s *Space) Offsets(values []float64) (offsets []float64) {
	k := -1
	for i, v := range values {
		f := &s.Params[i]
		if f.count != 1 {
			continue
		}
		if k++; math.IsNaN(v) || f.contains(v) {
			continue
		}
		if offsets == nil {
			offsets = make([]float64, len(s.Pinned()))
		}
		if offsets[k] = v/2 - f.low/2; f.log && v > 0 { // halved, so as not to overflow
			offsets[k] = math.Log(v) - math.Log(f.low)
		}
	}
	return offsets
}
