// Package sobol generates Sobol' sequences: points that cover the unit cube more
// evenly than random ones.
//
// The first 2ᵏ points put exactly one point in each of 2ᵏ equal slices of every
// axis, so powers of two are the best counts to draw. Points come in Gray-code
// order from the direction numbers of Joe and Kuo (2008), and have 32 bits per
// coordinate.
package sobol

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
)

// MaxDim is the largest dimension of a sequence.
const MaxDim = 1024

const precision = 32 // bits in a coordinate, and in an index

// A Sequence is a position in a Sobol' sequence of 2³² points, after which it
// starts again. Make one with [New]. One goroutine may use it at a time.
type Sequence struct {
	steps []uint32 // row j: what bit j of the index's Gray code flips in a point
	shift []uint32 // point 0
	point []uint32 // point index
	index uint32
}

// New returns the plain sequence in dim dimensions, at its first point, which is
// the origin. dim must be from 1 to [MaxDim].
func New(dim int) (*Sequence, error) {
	if dim < 1 || dim > MaxDim {
		return nil, fmt.Errorf("sobol: dimension %d is not from 1 to %d", dim, MaxDim)
	}
	s := &Sequence{
		steps: make([]uint32, precision*dim),
		shift: make([]uint32, dim),
		point: make([]uint32, dim),
	}
	for d, numbers := range directions()[:dim] {
		for j, v := range numbers {
			s.steps[j*dim+d] = v
		}
	}
	return s, nil
}

// Scramble replaces the sequence by a fresh random version of the plain one, and
// rewinds it. Each point is then uniform in the cube, and together they are as
// even as before. The method is a linear matrix scramble followed by a digital
// shift. It does not allocate.
func (s *Sequence) Scramble(rng *rand.Rand) {
	dim := len(s.point)
	table := directions()
	for d := range dim {
		// A random triangular matrix with a unit diagonal: each bit stays, and
		// flips a random choice of the less significant ones.
		var columns [precision]uint32
		for b := range columns {
			columns[b] = (rng.Uint32() | 1<<(precision-1)) >> (precision - 1 - b)
		}
		for j, v := range &table[d] {
			var product uint32
			for ; v != 0; v &= v - 1 {
				product ^= columns[bits.TrailingZeros32(v)]
			}
			s.steps[j*dim+d] = product
		}
		s.shift[d] = rng.Uint32()
	}
	s.Seek(0)
}

// Seek makes the point with the given index, counted from 0, the next one.
func (s *Sequence) Seek(index uint32) {
	s.index = index
	copy(s.point, s.shift)
	for gray := index ^ index>>1; gray != 0; gray &= gray - 1 {
		for d, v := range s.step(bits.TrailingZeros32(gray)) {
			s.point[d] ^= v
		}
	}
}

// Fill writes the next len(dst)/dim points to dst, one after another, with
// coordinates in [0, 1). It panics if dst does not hold a whole number of points.
func (s *Sequence) Fill(dst []float64) {
	point := s.point
	dim := len(point)
	if len(dst)%dim != 0 {
		panic(fmt.Sprintf("sobol: %d numbers are not a whole number of points of dimension %d", len(dst), dim))
	}
	for ; len(dst) > 0; dst = dst[dim:] {
		s.index++
		// The top bit leads from the last point back to the first.
		step := s.step(bits.TrailingZeros32(s.index | 1<<(precision-1)))[:dim]
		out := dst[:dim]
		for d, v := range point {
			out[d] = float64(v) * 0x1p-32
			point[d] = v ^ step[d]
		}
	}
}

func (s *Sequence) step(bit int) []uint32 {
	dim := len(s.point)
	return s.steps[bit*dim:][:dim]
}
