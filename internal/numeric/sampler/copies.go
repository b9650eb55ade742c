package sampler

import (
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/kernel"
)

// When rows are copies of each other, what looks like noise between points does not vary at one point. The
// chains see each reading once, and so learn all of it as noise. Afterwards, the part that repeated rows do not
// show is moved into a nugget: a term that only equal points share.

// scatter returns the pooled variance of the values at repeated points, of which there must be some.
func scatter(d kriging.Data) float64 {
	first, sites := dataset.Sites(nil, d.X, len(d.X)/len(d.Y))
	counts, means, squares := make([]float64, len(d.Y)), make([]float64, len(d.Y)), 0.0
	for i, site := range first {
		counts[site]++
		gap := d.Y[i] - means[site]
		means[site] += gap / counts[site]
		squares += gap * (d.Y[i] - means[site])
	}
	return squares / float64(len(d.Y)-sites)
}

// addNugget lowers the noise to the given variance, and keeps the rest in a nugget.
func addNugget(h *kriging.Hyper, noise float64) {
	nugget := h.Noise - max(noise, 10*minNoise*h.Variance)
	if nugget < h.Noise/2 {
		return
	}
	total := h.Variance + nugget
	for c := range h.Terms {
		h.Terms[c].Share *= h.Variance / total
	}
	scales := slices.Clone(h.LengthScales)
	for d, l := range scales {
		if l < kriging.Ignored {
			scales[d] = kriging.Nugget
		}
	}
	h.Variance, h.Noise, h.Terms = total, h.Noise-nugget, append(h.Terms, kernel.Term{Kind: kernel.RBF, Share: nugget / total, LengthScales: scales})
}
