package sampler

import (
	"cmp"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/kernel"
)

// A prior describes the hyperparameters in three layers. The variables z are independent, with unit scale.
// The parameters are a base plus a linear function of z, which is how they share information. The
// hyperparameters are exponentials and softmaxes of the parameters, in the data's units.
//
// Warps bring every ordered input to a range of 1. A term has a variance, a roughness, which is the sum of its
// inverse squared length scales, and for each input a relevance, which is that input's part of the sum.
type prior struct {
	base  []float64
	links []link
	rates []float64 // for each variable, the step that changes its parameters by about 1
	core  int       // so many variables depend only on the number of inputs that vary

	centre, stddev float64 // of the values
	unit           float64 // their variance, or a stand-in if they are equal
	dim            int
	ordered        int   // inputs
	varied         []int // inputs; the others are ignored
	terms          []termPlaces
	warps          []warpPlaces // by input
	mixing         int          // the place of the matrix, less the identity; or 0
}

type link struct {
	parameter, variable int
	weight              float64
}

// The places of the first two parameters.
const (
	meanPlace = iota
	noisePlace
)

type termPlaces struct {
	kind                           kernel.Kind
	variance, roughness, relevance int
}

// warpPlaces hold the knots, and the area of each one's hat function. The parameters from masses on share
// out the warp's range among the hats. An input without knots is categorical or constant.
type warpPlaces struct {
	knots, areas []float64
	masses       int
	levels       int // the place of the noise levels at the knots; or 0
}

// minNoise is the least noise, as a fraction of the variance.
const minNoise = 1e-10

// labelGap is the squared distance between two labels, on the scale of an ordered input's range.
const labelGap = 0.5

// parameters adds n parameters, and returns the place of the first.
func (p *prior) parameters(n int, base float64) int {
	p.base = append(p.base, slices.Repeat([]float64{base}, n)...)
	return len(p.base) - n
}

// variable adds one that moves the given parameters alike, by stddev.
func (p *prior) variable(stddev float64, parameters ...int) {
	for _, place := range parameters {
		p.links = append(p.links, link{place, len(p.rates), stddev})
	}
	p.rates = append(p.rates, 1/stddev)
}

// pattern adds a variable that moves the parameters from a place on, each by stddev times its weight.
func (p *prior) pattern(stddev float64, place int, weights []float64) {
	for k, w := range weights {
		p.links = append(p.links, link{place + k, len(p.rates), stddev * w})
	}
	p.rates = append(p.rates, 0.5/stddev/max(1, slices.Max(weights)/3, -slices.Min(weights)/3))
}

// newPrior returns the prior for data in random order. Their noise may vary from place to place unless it is even.
func newPrior(categorical []int, d kriging.Data, even bool) *prior {
	n := len(d.Y)
	p := &prior{dim: len(d.X) / n}
	p.ordered = p.dim - len(categorical)
	centre, stddev := dataset.Moments(d.Y, d.Known)
	p.centre, p.stddev, p.unit = centre, stddev, max(cmp.Or(stddev*stddev, centre*centre, 1), 1e-250)
	for i := range p.dim {
		if kriging.Extent(d.X, p.dim, i) > 1e-290 {
			p.varied = append(p.varied, i)
		}
	}
	p.variable(1, p.parameters(1, 0))
	p.variable(2, p.parameters(1, math.Log(0.03)))
	p.addTerms(n)
	p.core = len(p.rates)
	p.warps = make([]warpPlaces, p.dim)
	ordered, _ := kriging.Inputs(nil, nil, p.dim, categorical)
	warped := slices.DeleteFunc(slices.Clone(ordered), func(i int) bool { return !slices.Contains(p.varied, i) })
	for _, i := range warped {
		if p.addWarp(i, sampleColumn(d.X, p.dim, i)); !even {
			p.addLevels(&p.warps[i], len(warped))
		}
	}
	if found := findPattern(d, warped); found.variance > 0 {
		p.addPatternTerm(found)
	}
	if len(warped) > 1 && n >= 4*len(warped) && p.ordered <= maxMixed {
		p.addMixing(ordered)
	}
	return p
}

// addTerms adds a smooth term for the broad shape, and two rougher ones. The last is as fine as the rows
// can resolve. It picks up inputs that the others have missed, and near copies of a row.
func (p *prior) addTerms(rows int) {
	inputs := float64(max(len(p.varied), 1))
	finest := max(300, inputs*math.Pow(float64(rows), 2/max(inputs, 2))/50)
	for _, t := range []struct {
		kind                kernel.Kind
		variance, roughness float64
	}{{kernel.Matern52, 2, 1}, {kernel.Matern32, 0.2, math.Sqrt(finest / 3)}, {kernel.Matern32, 0.02, finest}} {
		at := termPlaces{t.kind, p.parameters(1, math.Log(t.variance)), p.parameters(1, math.Log(t.roughness)), p.parameters(len(p.varied), 0)}
		p.variable(1.3, at.variance)
		p.variable(1.3, at.roughness)
		p.terms = append(p.terms, at)
	}
	for k := range p.varied {
		for _, t := range p.terms {
			p.variable(1, t.relevance+k)
		}
		// The finest term does not take the others' word for which inputs matter.
		p.variable(1.5, p.terms[0].relevance+k, p.terms[1].relevance+k)
	}
}

// addPatternTerm adds a term that is expected to follow the pattern, and to be nearly flat along other inputs.
func (p *prior) addPatternTerm(found pattern) {
	// Under a large trend, the usual noise would drown the pattern before the chain could see it.
	p.base[noisePlace] = min(p.base[noisePlace], math.Log(max(found.noise, found.variance/100)/p.unit))
	roughness := 1 / (found.scale * found.scale)
	at := termPlaces{
		kernel.Matern52, p.parameters(1, math.Log(found.variance/p.unit)), p.parameters(1, math.Log(roughness)),
		p.parameters(len(p.varied), -math.Log(roughness*float64(len(p.varied)))),
	}
	p.base[at.relevance+slices.Index(p.varied, found.input)] = 0
	p.variable(1.3, at.variance)
	p.variable(1.3, at.roughness)
	for k := range p.varied {
		p.variable(2, at.relevance+k)
	}
	p.terms = append(p.terms, at)
}

// sampleColumn returns about 5,000 of the first values of an input that varies, in increasing order.
func sampleColumn(x []float64, dim, input int) []float64 {
	count := min(len(x)/dim, 5000)
	column := dataset.Column(nil, x[:count*dim], dim, input)
	for i := count*dim + input; column[0] == column[len(column)-1]; i += dim {
		if x[i] != column[0] {
			column = append(column, x[i])
			slices.Sort(column)
		}
	}
	return column
}

// addWarp adds one that is expected to lie between the input's own scale and its ranks.
func (p *prior) addWarp(input int, column []float64) {
	knots, longest := placeKnots(column)
	n := len(knots)
	w := warpPlaces{knots, make([]float64, n), p.parameters(n, 0), 0}
	sparseness := make([]float64, n)
	for k := range knots {
		before, after := max(k-1, 0), min(k+1, n-1)
		w.areas[k] = max((knots[after]-knots[before])/2, 1e-300)
		counted := max((min(knots[after]-knots[k], longest)+min(knots[k]-knots[before], longest))/2, 1e-300)
		p.base[w.masses+k] = math.Log(counted) - 0.3*math.Log(counted/float64(after-before))
		sparseness[k] = math.Log(w.areas[k] / float64(after-before))
	}
	if p.warps[input] = w; len(slices.Compact(column)) == 2 {
		return // a warp cannot move two values
	}
	mean, _ := floats.Moments(sparseness)
	for k := range sparseness {
		sparseness[k] -= mean
	}
	p.pattern(0.4, w.masses, sparseness)
	p.pattern(0.5, w.masses, tilt(n))
	for k := range knots {
		p.pattern(0.3, w.masses+k, []float64{1})
	}
}

// addLevels lets the noise vary along one of so many inputs: steadily, and from knot to knot.
func (p *prior) addLevels(w *warpPlaces, inputs int) {
	n, root := len(w.knots), math.Sqrt(float64(inputs))
	w.levels = p.parameters(n, 0)
	p.pattern(0.7/root, w.levels, tilt(n))
	for k := range n {
		p.pattern(0.5/root, w.levels+k, []float64{1})
	}
}

// tilt returns n numbers that rise evenly from -1 to 1.
func tilt(n int) []float64 {
	weights := make([]float64, n)
	for k := range weights {
		weights[k] = 2*float64(k)/float64(n-1) - 1
	}
	return weights
}

// maxMixed is the most ordered inputs that are mixed, since the cost grows with their square.
const maxMixed = 128

// addMixing lets the smooth term vary along any direction among the ordered inputs.
func (p *prior) addMixing(ordered []int) {
	p.mixing = p.parameters(p.ordered*p.ordered, 0)
	stddev := min(0.15, 0.5/math.Sqrt(float64(len(p.varied))))
	for i, a := range ordered {
		for j, b := range ordered {
			if i != j && len(p.warps[a].knots) > 0 && len(p.warps[b].knots) > 0 {
				p.variable(stddev, p.mixing+i*p.ordered+j)
				p.rates[len(p.rates)-1] *= 0.3 // they are many, and move together
			}
		}
	}
}
