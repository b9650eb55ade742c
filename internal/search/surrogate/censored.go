package surrogate

import (
	"maps"
	"math"
	"slices"

	"github.com/bopro-go/bopro/acq"
)

// A censored result says only that the first goal is at least so high. A model takes it as what is expected there
// without it, given that much: the mean of a truncated normal distribution (Schmee and Hahn, 1979).

// truncatedMean returns that of a normal distribution above a bound, all in transformed units.
func truncatedMean(mean, variance, bound float64) float64 {
	const reach = 3 // censored results raise each other, and must not run away
	stddev := math.Sqrt(variance)
	_, slope, _ := acq.LogPIGradient(min((bound-mean)/stddev, 6), 1, 0) // minus the normal hazard
	return max(min(mean-stddev*slope, bound+reach), bound)
}

// imputeCensored returns the values that stand for the censored members, as the model expects them. Those that
// it has already learnt from keep their values, unless they are to be revised.
func (o *output) imputeCensored(h *History, members []int, revise bool) map[int]float64 {
	if o.column > 0 || o.model == nil || len(h.bounds) == 0 {
		return nil
	}
	means, variances := make([]float64, len(o.data.y)), make([]float64, len(o.data.y))
	process, ok := o.model.(exact)
	if revise = revise && ok; revise {
		process.LeaveOneOut(means, variances)
	}
	values := maps.Clone(o.censored)
	if values == nil {
		values = map[int]float64{}
	}
	for _, i := range members {
		if !h.bounds[i] {
			continue
		}
		var mean, variance [1]float64
		if row, learnt := slices.BinarySearch(o.data.results, i); !learnt {
			o.model.Predict(mean[:], variance[:], o.inputs(h, []int{i}))
		} else if mean[0], variance[0] = means[row], variances[row]; !revise {
			continue
		}
		values[i] = o.transform.Invert(truncatedMean(mean[0]+o.features.meanAt(i), variance[0]+o.noise(), o.transform.Apply(h.Value(i))))
	}
	return values
}
