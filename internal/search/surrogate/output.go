package surrogate

import (
	"errors"
	"math"
	"slices"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/poe"
)

// A predictor is a fitted model of package gp or poe, which document the methods.
type predictor interface {
	Predict(mean, variance, x []float64)
}

// A differentiable predictor also has gradients. A product of experts has none.
type differentiable interface {
	PredictGradient(dMean, dVariance, x []float64) (mean, variance float64)
}

// A regressor is a predictor of values, which takes more of them without a new fit.
type regressor interface {
	predictor
	Len() int
	AddNoisy(x []float64, y, noise float64) error
	AddPending(x []float64) (mean, variance float64)
}

// An exact regressor is a process, or an ensemble of them, on all the rows. A product of experts is not.
type exact interface {
	Truncate(n int)
	Fitted(mean []float64)
	LeaveOneOut(mean, variance []float64)
}

// An output is the model of one goal or constraint, and its data.
type output struct {
	encoding
	data   dataSet
	model  regressor  // nil if there is nothing to learn
	hypers []gp.Hyper // the samples of its hyperparameters, or the likeliest ones
	cost   float64    // about how many operations a prediction takes
}

// errStale says that a model needs a new fit.
var errStale = errors.New("the model cannot be extended")

// extend adds the members from some place on to the model, in O(n²) each. After an error it needs a new fit instead.
func (o *output) extend(h *History, members []int, from int, f *failureModel) error {
	if !h.graded(o.column) {
		o.model = nil
		return nil
	}
	if o.model == nil || slices.ContainsFunc(members[from:], func(i int) bool { return !o.suits(h, i) }) {
		return errStale
	}
	o.censored = o.imputeCensored(h, members, false)
	next := o.dataSet(h, members, f)
	if !next.extends(&o.data) {
		return errStale
	}
	for d, k := &o.data, len(o.data.results); k < len(next.results); k++ {
		if err := o.model.AddNoisy(o.inputs(h, next.results[k:k+1]), next.y[k], next.noise[k]); err != nil {
			return err
		}
		d.results, d.y, d.noise = append(d.results, next.results[k]), append(d.y, next.y[k]), append(d.noise, next.noise[k])
	}
	return nil
}

// noise returns the fitted variance of the noise that all values have.
func (o *output) noise() (mean float64) {
	for k := range o.hypers {
		mean += o.hypers[k].Noise / float64(len(o.hypers))
	}
	return mean
}

// noiseShare returns the part of the transformed values' variance that the model takes for noise.
func (o *output) noiseShare() float64 {
	_, stddev := floats.Moments(o.data.y)
	return (o.noise() + average(o.data.noise)) / max(stddev*stddev, 1e-300)
}

// clearPending makes the model forget its pending points.
func (o *output) clearPending() {
	switch m := o.model.(type) {
	case exact:
		m.Truncate(len(o.data.y))
	case *poe.Model:
		m.ClearPending()
	}
}

// fitted returns the posterior mean at each row of the data. For a product it returns the values, since a
// prediction at every row would cost too much.
func (o *output) fitted() []float64 {
	mean := make([]float64, o.model.Len()) // with any pending points
	copy(mean, o.data.y)
	if m, ok := o.model.(exact); ok {
		m.Fitted(mean)
	}
	return mean[:len(o.data.y)]
}

// lengthScales returns that of each of the first inputs near the point x, along the frame. Two options count as 1 apart.
func (o *output) lengthScales(h *History, x []float64) []float64 {
	scales, labels := make([]float64, len(x)), o.categorical(h)
	for d := range scales {
		label, relevance := slices.Contains(labels, d), 0.0
		for k := range o.hypers {
			relevance += localRelevance(&o.hypers[k], d, x[d], label) / float64(len(o.hypers))
		}
		scales[d] = 1 / math.Sqrt(max(relevance, 1e-300))
	}
	return scales
}

// localRelevance returns about how fast the correlation falls with the squared distance along one input.
func localRelevance(h *gp.Hyper, input int, x float64, label bool) float64 {
	relevance := 1 / (h.LengthScales[input] * h.LengthScales[input])
	if len(h.Axes) == 0 {
		return relevance
	}
	a := &h.Axes[input]
	if label {
		return relevance + a.Share/2
	}
	_, slope := a.At(x)
	return (relevance + 6*a.Share/(a.Range*a.Range)) * slope * slope // the term of the axis falls as 6t²
}
