package sampler

import (
	"cmp"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/kriging"
)

// A pattern is variation along one input that is too fine for a chain to find, such as a daily cycle in a year
// of hours. From the length scales where a chain starts it looks like noise, and no gradient leads to it.
type pattern struct {
	input    int
	scale    float64 // as a part of the input's range
	variance float64 // 0 if there is no pattern
	clarity  float64 // that variance, in standard errors
	noise    float64 // the variance between next neighbours, which the noise cannot exceed
}

// A series holds values in the order of one input.
type series []entry

type entry struct{ x, y float64 }

// findPattern returns the clearest pattern along any of the inputs.
func findPattern(d kriging.Data, inputs []int) (best pattern) {
	n, dim := len(d.Y), len(d.X)/len(d.Y)
	if n < 64 {
		return best
	}
	typical := math.Inf(1)
	if len(d.Known) > 0 {
		typical = slices.Sorted(slices.Values(d.Known))[n/2]
	}
	var s series
	for _, input := range inputs {
		s = s[:0]
		for i, y := range d.Y[:min(n, 1<<18/len(inputs))] { // which bounds the cost
			if len(d.Known) == 0 || d.Known[i] <= 100*typical {
				s = append(s, entry{d.X[i*dim+input], y})
			}
		}
		slices.SortFunc(s, func(a, b entry) int { return cmp.Compare(a.x, b.x) })
		if found := s.pattern(); found.clarity > best.clarity {
			best, best.input = found, input
		}
	}
	return best
}

// pattern reads the variogram at the lags 1, 2, 4 and so on. A pattern makes it rise significantly, and then level
// off within a small part of the rows. Broader shapes may make it rise again after that.
func (s series) pattern() pattern {
	first, stderr := s.variogram(1)
	rises := []float64{0}
	for lag := 2; lag <= len(s)/8; lag *= 2 {
		v, _ := s.variogram(lag)
		before := rises[len(rises)-1]
		if rises = append(rises, v-first); before > 5*stderr && before > first/7 && v-first < 1.4*before {
			rise := max(before, v-first)
			half := 1 << slices.IndexFunc(rises, func(r float64) bool { return r > rise/2 })
			if half > len(s)/32 {
				break
			}
			// Half of the rise came between that lag and the one before.
			return pattern{scale: float64(half) / math.Sqrt2 / float64(len(s)), variance: rise, clarity: rise / stderr, noise: first}
		}
	}
	return pattern{}
}

// variogram returns the mean squared distance of a value from the line through those lag places before and after
// it, which a trend does not change. It is scaled to be the variance of independent values. The standard error
// is also for those.
func (s series) variogram(lag int) (value, stderr float64) {
	var count, sum, squares float64
	for k := lag; k+lag < len(s); k++ {
		if a, b, c := s[k-lag], s[k], s[k+lag]; a.x != c.x {
			w := (b.x - a.x) / (c.x - a.x)
			gap := b.y - a.y - w*(c.y-a.y)
			square := gap * gap / (1 + w*w + (1-w)*(1-w))
			count, sum, squares = count+1, sum+square, squares+square*square
		}
	}
	if count < 30 {
		return math.NaN(), math.NaN()
	}
	const overlap = 2 // neighbouring terms share values, so they are worth half as many independent ones
	return sum / count, math.Sqrt(overlap * max(squares/count-sum*sum/count/count, 0) / count)
}
