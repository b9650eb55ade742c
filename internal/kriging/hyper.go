package kriging

// Hyper holds hyperparameters, in the units of the data. Where it holds a gradient, that is by
// Mean and AdditiveShare themselves, and by the logarithms of the others.
type Hyper struct {
	Mean, Variance, Noise        float64
	LengthScales                 []float64 // one for each smooth input
	AdditiveShare, AdditiveRange float64
	Factors                      []Factor
	FeatureVariance              float64 // φ; positive if points have features
}

// A Factor is a discrete input. Its jump lets a value be unlike its neighbours, and its slope,
// which is zero if the values have no order, makes far ones less alike than near ones.
type Factor struct{ Jump, Slope float64 }

// term returns what a gap between two values adds to the squared distance.
func (f Factor) term(gap float64) float64 {
	gap *= gap
	return min(f.Jump, gap*1e19) + f.Slope*gap // a branch would be mispredicted
}

// sameValue is more than the term of two values that differ by rounding only, and less than any jump.
const sameValue = 1e-10

// Set copies src, keeping h's own memory.
func (h *Hyper) Set(src *Hyper) {
	scales, factors := append(h.LengthScales[:0], src.LengthScales...), append(h.Factors[:0], src.Factors...)
	*h = *src
	h.LengthScales, h.Factors = scales, factors
}

// clear makes h a zero gradient of the given hyperparameters.
func (h *Hyper) clear(of *Hyper) {
	h.Set(of)
	clear(h.LengthScales)
	clear(h.Factors)
	*h = Hyper{LengthScales: h.LengthScales, Factors: h.Factors}
}

// inputs returns how many inputs a point has before its features.
func (h *Hyper) inputs() int { return len(h.LengthScales) + len(h.Factors) }

func (h *Hyper) factors(x []float64) []float64 { return x[len(h.LengthScales):h.inputs()] }

// prior returns a point's correlation with itself.
func (h *Hyper) prior(x []float64) float64 {
	features := x[h.inputs():]
	return 1 + h.FeatureVariance*dot(features, features)
}

// A Prior returns the log density of hyperparameters, up to a constant, and adds its gradient to
// the one given. A fit solves for the mean and the variance exactly, so only the ratio of Noise to
// Variance counts.
type Prior func(h, gradient *Hyper) float64
