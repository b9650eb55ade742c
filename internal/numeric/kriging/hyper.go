package kriging

// Hyper holds hyperparameters, in the units of the data. Where it holds a gradient, that is by
// Mean and AdditiveShare themselves, and by the logarithms of the others.
type Hyper struct {
	Mean, Variance, Noise        float64
	LengthScales                 []float64 // one for each smooth input
	AdditiveShare, AdditiveRange float64
	Jumps                        []float64 // one for each factor: the squared distance between two of its values
}

// term returns what a gap between two values of a factor adds to the squared distance.
func term(jump, gap float64) float64 {
	return min(jump, gap*gap*1e19) // a branch would be mispredicted
}

// Set copies src, keeping h's own memory.
func (h *Hyper) Set(src *Hyper) {
	scales, jumps := append(h.LengthScales[:0], src.LengthScales...), append(h.Jumps[:0], src.Jumps...)
	*h = *src
	h.LengthScales, h.Jumps = scales, jumps
}

// clear makes h a zero gradient of the given hyperparameters.
func (h *Hyper) clear(of *Hyper) {
	h.Set(of)
	clear(h.LengthScales)
	clear(h.Jumps)
	*h = Hyper{LengthScales: h.LengthScales, Jumps: h.Jumps}
}

func (h *Hyper) factors(x []float64) []float64 { return x[len(h.LengthScales):] }

// A Prior returns the log density of hyperparameters, up to a constant, and adds its gradient to
// the one given. A fit solves for the mean and the variance exactly, so only the ratio of Noise to
// Variance counts.
type Prior func(h, gradient *Hyper) float64
