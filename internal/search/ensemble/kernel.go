package ensemble

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// Hyperparameters are kept as standard normal scores: these first, and then those of each input.
const (
	zNoise = iota
	zBlur
	zTotal
	zAdditive
	zFeatures
	zSpread // from here on, a change alters every input's term
	zLinear
	zRange
	zSmooth
	zBends
	shared
)

// The scores of one input.
const (
	zRelevance = iota
	zBend
	perInput
)

// A term is one input's part of the kernel.
type term struct {
	relevance     float64
	bend, stretch float64 // of its coordinates
	weights       [simd.TermSize]float64
}

// A kernel is a covariance function, up to a factor.
type kernel struct {
	terms   []term
	weights []float64 // the terms', in a row

	distance                            float64 // turns the terms' joint sum into a squared distance
	joint, additive, constant, features float64 // the weights of the parts
	noise, blur                         float64
}

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// termOf returns the term of input j under the scores z.
func termOf(o *Options, z []float64, j int) (t term) {
	p, in, own := &o.Prior, &o.Inputs[j], z[shared+j*perInput:][:perInput]
	// The cap keeps the rounding error small when a term is taken out of a sum again.
	t.relevance = math.Exp(min(in.Weight+p.Spread*math.Exp(p.SpreadDoubt*z[zSpread])*own[zRelevance], 12))
	if in.Unordered {
		t.stretch = 1e9 // puts any two values out of each other's range
		t.weights = [simd.TermSize]float64{1: p.Option * t.relevance, 2: 2 * p.Option * t.relevance, 4: 1}
		return t
	}
	t.bend = math.Exp(in.Lean + math.Hypot(p.Bend*math.Exp(p.SpreadDoubt*z[zBends]), in.Lean/2)*own[zBend])
	reach, smooth := p.Range*math.Exp(p.SpreadDoubt*z[zRange]), 1.0
	if !o.Sum {
		smooth = logistic(p.Doubt * z[zSmooth])
	}
	square := t.relevance * reach * reach
	t.stretch = 1 / reach
	t.weights = [simd.TermSize]float64{
		square, 0, t.relevance * max(reach, 1), 4 * square * p.Linear * math.Exp(p.Doubt*z[zLinear]),
		1 - smooth, 6 * smooth, -8 * smooth, 3 * smooth, // a mix of a triangle and Wendland's function
	}
	return t
}

// warp maps a coordinate to about [0, 1], and returns the slope of that.
func (t *term) warp(in *Input, x float64) (u, slope float64) {
	u = (x - in.Low) / (in.High - in.Low)
	switch {
	case u < 0:
		return -math.Log1p(-u), 0
	case u > 1:
		return 1 + math.Log(u), 0
	}
	below := u + t.bend*(1-u)
	return u / below, t.bend / (below * below * (in.High - in.Low))
}

// place returns a coordinate as the term sees it.
func (t *term) place(in *Input, x float64) float64 {
	if !in.Unordered {
		x, _ = t.warp(in, x)
		x -= 0.5
	}
	return x * t.stretch
}

// decode sets the terms to those of the scores z.
func (k *kernel) decode(o *Options, z []float64) {
	k.terms, k.weights = k.terms[:0], k.weights[:0]
	for j := range o.Inputs {
		k.terms = append(k.terms, termOf(o, z, j))
		k.weights = append(k.weights, k.terms[j].weights[:]...)
	}
}

// vague is the variance of the function's level: so much that the data decide.
const vague = 4

// mix sets how the sums over the terms make a covariance.
func (k *kernel) mix(o *Options, z []float64) {
	p, relevance, height := &o.Prior, 0.0, 0.0
	for j := range k.terms {
		relevance, height = relevance+k.terms[j].relevance, height+k.terms[j].weights[2]
	}
	share := logistic(math.Log(p.AdditiveOdds) + p.Doubt*z[zAdditive])
	k.distance = p.Total * math.Exp(p.TotalDoubt*z[zTotal]) / relevance
	k.joint, k.additive = 1-share, share/relevance
	k.constant = vague + k.additive*height
	k.features = math.Exp(p.SpreadDoubt * z[zFeatures])
	loud := max(z[zNoise], 0)
	k.noise, k.blur = p.Noise*math.Exp(min(p.Doubt*z[zNoise]+p.NoiseTail*loud*loud, 20))+1e-8, p.Blur*math.Exp(2*p.SpreadDoubt*z[zBlur])
}

// pack writes the inputs of the points x, as the terms see them, to dst's memory.
func (k *kernel) pack(dst []float64, o *Options, x []float64) []float64 {
	dim := len(o.Inputs)
	dst = panel.Zeros(dst, simd.Padded(len(x)/o.dim())*dim)
	for j := range o.Inputs {
		k.terms[j].fill(dst[j*simd.Width():], dim, &o.Inputs[j], x[j:], o.dim())
	}
	return dst
}

// fill writes every stride-th coordinate of x to one row of each panel of dst, whose panels have so many rows.
func (t *term) fill(dst []float64, rows int, in *Input, x []float64, stride int) {
	width, per := simd.Width(), 1/(in.High-in.Low)
	for at, lane, i := 0, 0, 0; i < len(x); i += stride {
		if u := (x[i] - in.Low) * per; in.Unordered || u < 0 || u > 1 {
			dst[at+lane] = t.place(in, x[i])
		} else {
			dst[at+lane] = (u/(u+t.bend*(1-u)) - 0.5) * t.stretch
		}
		if lane++; lane == width {
			at, lane = at+rows*width, 0
		}
	}
}

// covariance turns rows of the two sums into covariances in dst, which may be joint.
func (k *kernel) covariance(rows int, dst, joint, additive []float64) {
	simd.Blend(rows, k.distance, 0, 0, dst, joint, joint)
	simd.Matern52(rows, k.joint, dst, dst)
	simd.Blend(rows, 1, k.additive, k.constant, dst, dst, additive)
}

// addFeatures adds the features' part of the covariances of the points x with at most a panel of queries.
func (k *kernel) addFeatures(dst []float64, o *Options, x, queries []float64) {
	if o.Features == 0 {
		return
	}
	width, dim := simd.Width(), o.dim()
	packed := make([]float64, o.Features*width)
	for lane := range min(len(queries)/dim, width) {
		for j, f := range queries[lane*dim+len(o.Inputs):][:o.Features] {
			packed[j*width+lane] = k.features * f
		}
	}
	for i := range len(x) / dim {
		simd.Combine(x[i*dim+len(o.Inputs):][:o.Features], packed, dst[i*width:])
	}
}

// variance returns the covariance with itself of the point x, which is in one lane of a packed panel.
func (k *kernel) variance(x, packed []float64, lane int) float64 {
	linear, features, width := 0.0, 0.0, simd.Width()
	for j := range k.terms {
		p := packed[j*width+lane]
		linear += k.terms[j].weights[3] * p * p
	}
	for _, f := range x[len(k.terms):] {
		features += f * f
	}
	return k.joint + k.constant + k.additive*linear + k.features*features
}
