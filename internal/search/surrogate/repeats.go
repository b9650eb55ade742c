package surrogate

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/search"
)

// repeats gathers the readings that were taken at one point. The first result there stands for them
// all, with their robust mean as its reading, and their scatter tells the noise.
type repeats struct {
	first    map[uint64]int // result at each point, by fingerprint
	sites    map[int]*site  // by first result, for points read more than once
	recent   []int          // first results, the one last read again at the end
	noise    []float64      // standard deviation of a reading of each column, if there are repeats
	readings int            // that were repeats

	discarded map[int]bool // results whose first goal the others at their point contradict
}

type site struct {
	results []int
	values  [][]float64 // as read, by column
	means   []float64   // of those that are no outliers
	kept    float64     // readings of the first goal that are no outliers
}

const (
	// maxIndexed is how many results are searched for repeats in a study that expects none. Later
	// ones are points of their own, which the fitted noise allows for.
	maxIndexed  = 1 << 14
	recentSites = 48 // tell the noise
)

func newRepeats() repeats {
	return repeats{first: map[uint64]int{}, sites: map[int]*site{}, discarded: map[int]bool{}}
}

// reading returns one column of a result, or its robust mean if the result is the first of several at its point.
func (h *History) reading(column, i int) float64 {
	if h.readings > 0 {
		if s := h.sites[i]; s != nil && column < len(s.means) {
			return s.means[column]
		}
	}
	return h.columns[column][i]
}

// At returns the first result with a value at x, or -1.
func (h *History) At(x []float64) int {
	if i, ok := h.first[search.Fingerprint(x)]; ok && slices.Equal(h.X(i), x) {
		return i
	}
	return -1
}

// Readings returns how many results have a value at the point of result i, which is the first there.
func (h *History) Readings(i int) int {
	if s := h.sites[i]; s != nil {
		return len(s.results)
	}
	return 1
}

// Repeats returns how many readings were not the first at their points.
func (h *History) Repeats() int { return h.readings }

// merge counts the new result i with an earlier one at its point, and reports whether there is one.
func (h *History) merge(i int) bool {
	if i >= maxIndexed && !h.Noisy || math.IsInf(h.violations[i], 1) {
		return false
	}
	first := h.At(h.X(i))
	if first < 0 {
		h.first[search.Fingerprint(h.X(i))] = i
		return false
	}
	if h.sites[first] == nil {
		h.sites[first] = new(site)
		h.read(first, first)
	}
	h.read(first, i)
	h.marks[i] = repeated
	h.readings++
	h.settle(first)
	return true
}

// read adds the readings of result i to the site of result first.
func (h *History) read(first, i int) {
	s := h.sites[first]
	s.results = append(s.results, i)
	for c, column := range h.columns {
		if c == len(s.values) {
			s.values, s.means = append(s.values, nil), append(s.means, math.NaN())
		}
		if y := column[i]; y == y {
			at, _ := slices.BinarySearch(s.values[c], y)
			s.values[c] = slices.Insert(s.values[c], at, y)
		}
	}
}

// settle follows a change at the site of a result. It estimates the noise again, and with it the means of the recent sites.
func (h *History) settle(changed int) {
	h.recent = append(slices.DeleteFunc(h.recent, func(j int) bool { return j == changed }), changed)
	h.recent, h.noise = h.recent[max(0, len(h.recent)-recentSites):], h.noise[:0]
	for c := range h.columns {
		h.noise = append(h.noise, h.scatter(c))
	}
	for _, i := range h.recent {
		s := h.sites[i]
		h.violations[i] = 0
		for c, values := range s.values {
			if len(values) == 0 {
				continue
			}
			near := inliers(values, h.noise[c]*h.Constants.Inlier)
			if s.means[c] = average(near); c == 0 {
				s.kept = float64(len(near))
			} else if c >= h.Goals() {
				h.violations[i] += math.Log1p(max(s.means[c], 0))
			}
		}
	}
	// A short history is ranked afresh. In a long one, enough leaders stand in for the rest.
	others := slices.Concat(h.leaders, h.recent)
	for i := 0; i < h.Len() && h.Len() <= 2048; i++ {
		others = append(others, i)
	}
	h.leaders = h.leaders[:0]
	for _, i := range others {
		if h.marks[i]&^wrong == 0 && !slices.Contains(h.leaders, i) {
			h.rank(i)
		}
	}
}

// scatter returns the standard deviation of a column's readings about their sites' means, without
// outliers. The median of their differences tells which those are.
func (h *History) scatter(c int) float64 {
	var sites [][]float64
	var gaps []float64
	for _, i := range h.recent {
		if s := h.sites[i]; c < len(s.values) && len(s.values[c]) > 1 {
			values := s.values[c]
			sites = append(sites, values)
			for k, half := 0, (len(values)+1)/2; k+half < len(values); k++ {
				gaps = append(gaps, Difference(values[k+half], values[k]))
			}
		}
	}
	if len(gaps) == 0 {
		return 0
	}
	slices.Sort(gaps)
	unit := gaps[(len(gaps)-1)/2] / 1.2
	if unit == 0 { // readings that mostly agree, as rounded ones do
		if unit = average(gaps); unit == 0 {
			return 0
		}
	}
	squares, freedom := 1.0, 1.0
	for _, values := range sites {
		near := inliers(values, unit*h.Constants.Inlier)
		mean := average(near)
		for _, y := range near {
			squares += (y - mean) / unit * (y - mean) / unit
		}
		freedom += float64(len(near) - 1)
	}
	return unit * math.Sqrt(squares/freedom)
}

// inliers returns those of the sorted values that are within reach of their median. Of two middle
// ones it trusts the lower, since most accidents make a reading worse.
func inliers(values []float64, reach float64) []float64 {
	median := values[(len(values)-1)/2]
	for values[0] < median-reach {
		values = values[1:]
	}
	for values[len(values)-1] > median+reach {
		values = values[:len(values)-1]
	}
	return values
}

func average(values []float64) (mean float64) {
	for _, y := range values {
		mean += Difference(y, values[0]) / float64(len(values))
	}
	return values[0] + mean
}

// standardError returns that of the reading of result i in a column, as far as repeats tell.
func (h *History) standardError(c, i int) float64 {
	if c >= len(h.noise) {
		return 0
	}
	if s := h.sites[i]; s != nil {
		return h.noise[c] / math.Sqrt(s.kept)
	}
	return h.noise[c] * h.Constants.SingleReading
}
