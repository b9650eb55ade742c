package gp

import (
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
)

// A fit leaves out copied rows, and rows that differ only in an input without effect, since either
// would seem to prove that there is no noise. In the posterior they share the weight of one reading.

// withoutCopies returns the data with each reading once, and whether any was left out.
func (s *search) withoutCopies(d kriging.Data) (kriging.Data, bool) {
	if !s.thorough() {
		return d, false
	}
	count := 0
	if s.sites, count = dataset.Sites(s.sites, d.X, len(d.X)/len(d.Y)); count == len(d.Y) {
		return d, false // without allocating
	}
	if copies, found := dataset.FindCopies(d.X, d.Y); found {
		return d.Gather(kriging.Data{}, copies.Kept), true
	}
	return d, false
}

// withoutIdleInputs looks for inputs that the last fit found no use for, and without which more rows are
// copies. It returns the data without either.
func (s *search) withoutIdleInputs(d kriging.Data) (kriging.Data, bool) {
	if h := &s.best; s.err != nil || !s.thorough() || s.left < 10 || h.AdditiveShare > 0 || len(h.Warps)+len(h.Mixing)+len(h.Terms) > 0 {
		return d, false
	}
	s.start.Set(&s.best)
	for i, in := range s.inputs {
		if s.start.LengthScales[i] > 100*in.extent {
			s.start.LengthScales[i] = ignored
		}
	}
	s.numbers = masked(s.numbers, s.start.LengthScales, d.X)
	d.X = s.numbers
	d, found := s.withoutCopies(d)
	return d, found && len(d.Y) < len(s.data.Y)
}

// masked copies the points x to dst's memory, with zeros for the ignored inputs.
func masked(dst, scales, x []float64) []float64 {
	dst = append(dst[:0], x...)
	for i := range dst {
		if scales[i%len(scales)] >= ignored {
			dst[i] = 0
		}
	}
	return dst
}

// shareWeight returns the data with k times the noise for each of k copies.
func shareWeight(h *kriging.Hyper, d kriging.Data) kriging.Data {
	copies, _ := dataset.FindCopies(masked(nil, h.LengthScales, d.X), d.Y)
	d.Noise, d.Known = make([]float64, len(d.Y)), slices.Clone(d.Known)
	for i, k := range copies.Counts {
		if d.Noise[i] = float64(k-1) * h.Noise / h.Variance; len(d.Known) > 0 {
			d.Known[i] *= float64(k)
		}
	}
	return d
}
