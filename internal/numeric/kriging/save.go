package kriging

import (
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/saved"
	"github.com/bopro-go/bopro/kernel"
)

// Save writes hyperparameters. Knots that are the same as in previous, which may be nil, are left out.
func (h *Hyper) Save(w *saved.Writer, previous *Hyper) {
	w.Float(h.Mean, h.Variance, h.Noise, h.AdditiveShare, h.AdditiveRange)
	w.Floats(h.LengthScales)
	w.Floats(h.Mixing)
	w.Int(len(h.Terms))
	for _, t := range h.Terms {
		w.Int(int(t.Kind))
		w.Float(t.Share)
		w.Floats(t.LengthScales)
	}
	w.Int(len(h.Warps))
	for d, warp := range h.Warps {
		w.Floats(warp.Slopes)
		if previous != nil && d < len(previous.Warps) && slices.Equal(warp.Knots, previous.Warps[d].Knots) {
			warp.Knots = nil
		}
		w.Floats(warp.Knots)
	}
	w.Int(len(h.Axes))
	for _, a := range h.Axes {
		w.Float(a.Low, a.High, a.Bend, a.Share, a.Range, a.Smoothness, a.Linear)
	}
}

// LoadHyper reads what Save wrote. The caller must Check it.
func LoadHyper(r *saved.Reader, previous *Hyper) Hyper {
	h := Hyper{Mean: r.Float(), Variance: r.Float(), Noise: r.Float(), AdditiveShare: r.Float(), AdditiveRange: r.Float()}
	h.LengthScales, h.Mixing = r.Floats(), r.Floats()
	for range r.Count(10) {
		h.Terms = append(h.Terms, kernel.Term{Kind: kernel.Kind(r.Int()), Share: r.Float(), LengthScales: r.Floats()})
	}
	for d := range r.Count(2) {
		warp := kernel.Warp{Slopes: r.Floats(), Knots: r.Floats()}
		if len(warp.Knots) < len(warp.Slopes) && previous != nil && d < len(previous.Warps) {
			warp.Knots = previous.Warps[d].Knots
		}
		h.Warps = append(h.Warps, warp)
	}
	for range r.Count(56) {
		h.Axes = append(h.Axes, kernel.Axis{Low: r.Float(), High: r.Float(), Bend: r.Float(), Share: r.Float(), Range: r.Float(), Smoothness: r.Float(), Linear: r.Float()})
	}
	return h
}
