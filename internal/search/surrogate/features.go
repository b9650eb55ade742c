package surrogate

import (
	"math"
)

// features are the predictions of a few related studies, as linear inputs of the global model. Their weights start
// out equal and positive, and the results decide from there, so a misleading study soon counts for nothing, or in
// reverse. The zero value has none.
type features struct {
	h       *History
	sources []*source
}

// count returns how many inputs they are: one for each source, and last their mean.
func (f *features) count() int { return len(f.sources) + min(len(f.sources), 1) }

// append appends the inputs of a point where source k predicts value(k), each times the prior spread of its weight.
func (f *features) append(dst []float64, value func(k int) float64) []float64 {
	if len(f.sources) == 0 {
		return dst
	}
	weight, n, mean := f.h.Constants.RelatedCorrelation, float64(len(f.sources)), 0.0
	for k := range f.sources {
		y := value(k)
		dst, mean = append(dst, y*weight/math.Sqrt(n)), mean+y/n
	}
	return append(dst, mean*weight)
}

// appendResult appends the inputs of result i.
func (f *features) appendResult(dst []float64, i int) []float64 {
	return f.append(dst, func(k int) float64 { return f.sources[k].at(f.h, i) })
}

// predict returns every source's predictions at the points x, one source after another.
func (f *features) predict(x []float64) (predictions []float64) {
	for _, s := range f.sources {
		predictions = s.predict(predictions, x)
	}
	return predictions
}

// appendPoint appends the inputs of the i-th of the points that predict was given.
func (f *features) appendPoint(dst, predictions []float64, i int) []float64 {
	return f.append(dst, func(k int) float64 { return predictions[k*len(predictions)/len(f.sources)+i] })
}

// meanOf returns the prior mean at a row of inputs, which is its last. The model learns what is left.
func (f *features) meanOf(row []float64) float64 {
	if len(f.sources) == 0 {
		return 0
	}
	return row[len(row)-1]
}

// meanAt is meanOf for result i.
func (f *features) meanAt(i int) float64 {
	var row [maxFeatures + 1]float64
	return f.meanOf(f.appendResult(row[:0], i))
}

// variance returns that which is expected to be left, or 0 if there are no features.
func (f *features) variance() float64 {
	if len(f.sources) == 0 {
		return 0
	}
	return max(1-math.Pow(f.h.Constants.RelatedCorrelation, 2), 0.01)
}
