package sampler

import (
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// maxWideGaps is how many clusters, or stray values, a warp can draw together.
const maxWideGaps = 16

// placeKnots returns the knots for an input, given a sorted sample of it that is not constant. They are
// quantiles in which rows and distinct values count alike, so that one common value does not take them all.
// It also returns the most that the length of a stretch counts for.
func placeKnots(column []float64) (knots []float64, longest float64) {
	distinct := slices.Compact(slices.Clone(column))
	mixed := slices.Clone(column)
	for i := range column {
		mixed = append(mixed, floats.Quantile(distinct, float64(i)/float64(len(column)-1)))
	}
	slices.Sort(mixed)
	intervals := min(max(len(column)/120, 5), 9)
	for k := range intervals + 1 {
		knots = append(knots, floats.Quantile(mixed, float64(k)/float64(intervals)))
	}
	span, wide := wideGaps(distinct)
	for i := 1; i < len(distinct); i++ {
		// The inner two knots let the slope fall to almost nothing across the gap.
		if from, to := distinct[i-1], distinct[i]; to-from > wide {
			knots = slices.DeleteFunc(knots, func(v float64) bool { return v > from && v < to })
			knots = append(knots, from, from+span/8, to-span/8, to)
		}
	}
	slices.Sort(knots)
	return slices.Compact(knots), span
}

// wideGaps looks for a few gaps between distinct values that each dwarf all the others together. It
// returns the total of those others, and the length beyond which a gap is wide.
func wideGaps(distinct []float64) (span, wide float64) {
	gaps := make([]float64, len(distinct)-1)
	for i := range gaps {
		gaps[i] = distinct[i+1] - distinct[i]
	}
	slices.Sort(gaps)
	for i, gap := range gaps {
		if i >= max(4, len(gaps)/2, len(gaps)-maxWideGaps) && gap > 2*span {
			break
		}
		span += gap
	}
	return span, 2 * span
}
