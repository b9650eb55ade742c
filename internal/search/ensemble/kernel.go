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
	relevance float64
	height    float64 // of its additive part, between equal values
	numbers   [simd.TermSize]float64
}

// A kernel is a covariance function, up to a factor.
type kernel struct {
	terms   []term
	numbers []float64 // the terms', in a row

	blend       simd.Blend
	features    float64 // the weight of that part
	noise, blur float64
}

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// termOf returns the term of input j under the scores z.
func termOf(o *Options, z []float64, j int) (t term) {
	p, in, own := &o.Prior, &o.Inputs[j], z[shared+j*perInput:][:perInput]
	// The cap keeps the rounding error small when a term is taken out of a sum again.
	t.relevance = math.Exp(min(in.Weight+p.Spread*math.Exp(p.SpreadDoubt*z[zSpread])*own[zRelevance], 12))
	if in.Unordered {
		t.height = 2 * p.Option * t.relevance
		// The stretch puts any two values out of each other's range.
		t.numbers = [...]float64{simd.TermSquare: p.Option * t.relevance, simd.TermCurve: -t.height, simd.TermBend: 1, simd.TermStretch: 1e9}
		return t
	}
	bend := math.Exp(in.Lean + math.Hypot(p.Bend*math.Exp(p.SpreadDoubt*z[zBends]), in.Lean/2)*own[zBend])
	reach, smooth := p.Range*math.Exp(p.SpreadDoubt*z[zRange]), 1.0
	if !o.Sum {
		smooth = logistic(p.Doubt * z[zSmooth])
	}
	square, h := t.relevance*reach*reach, t.relevance*max(reach, 1)
	t.height, t.numbers = h, [...]float64{
		square, 4 * square * p.Linear * math.Exp(p.Doubt*z[zLinear]),
		-h * (1 - smooth), -6 * h * smooth, 8 * h * smooth, -3 * h * smooth, // a mix of a triangle and Wendland's function
		bend, 1 / reach,
	}
	return t
}

// slope returns that of the term's warp, at a coordinate within the input's range.
func (t *term) slope(in *Input, x float64) float64 {
	u, bend := in.place(x), t.numbers[simd.TermBend]
	below := u + bend*(1-u)
	return t.numbers[simd.TermStretch] * bend / (below * below * (in.High - in.Low))
}

// decode sets the terms to those of the scores z.
func (k *kernel) decode(o *Options, z []float64) {
	k.terms, k.numbers = k.terms[:0], k.numbers[:0]
	for j := range o.Inputs {
		k.terms = append(k.terms, termOf(o, z, j))
		k.numbers = append(k.numbers, k.terms[j].numbers[:]...)
	}
}

// vague is the variance of the function's level: so much that the data decide.
const vague = 4

// mix sets how the sums over the terms make a covariance.
func (k *kernel) mix(o *Options, z []float64) {
	p, relevance, height := &o.Prior, 0.0, 0.0
	for j := range k.terms {
		relevance, height = relevance+k.terms[j].relevance, height+k.terms[j].height
	}
	share := logistic(math.Log(p.AdditiveOdds) + p.Doubt*z[zAdditive])
	k.blend = simd.Blend{
		Distance: p.Total * math.Exp(p.TotalDoubt*z[zTotal]) / relevance,
		Joint:    1 - share, Additive: share / relevance, Constant: vague + share/relevance*height,
	}
	k.features = math.Exp(p.SpreadDoubt * z[zFeatures])
	loud := max(z[zNoise], 0)
	k.noise, k.blur = p.Noise*math.Exp(min(p.Doubt*z[zNoise]+p.NoiseTail*loud*loud, 20))+1e-8, p.Blur*math.Exp(2*p.SpreadDoubt*z[zBlur])
}

// warp writes packed points, as the terms see them, to dst's memory.
func (k *kernel) warp(dst, packed []float64) []float64 {
	dst = panel.Resize(dst[:0], len(packed))
	for at := 0; at < len(packed); at += len(k.terms) * simd.Width() {
		simd.Warp(len(k.terms), k.numbers, dst[at:], packed[at:])
	}
	return dst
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
		linear += k.terms[j].numbers[simd.TermLinear] * p * p
	}
	for _, f := range x[len(k.terms):] {
		features += f * f
	}
	return k.blend.Joint + k.blend.Constant + k.blend.Additive*linear + k.features*features
}
