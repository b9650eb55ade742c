package gp

import (
	"cmp"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
)

// An input describes how the data lie along one. For labels, all three numbers are 1. All are 0 if it is constant.
type input struct {
	extent   float64 // from the least value to the greatest
	gap      float64 // the median one between neighbouring values
	occupied float64 // the extent without wide empty stretches, such as that up to a stray point
	label    bool
}

// measure describes the inputs. Only their extents are needed for one climb from a warm start under the user's prior.
func (s *search) measure(d kriging.Data, warm bool) {
	dim := len(d.X) / len(d.Y)
	s.inputs = s.inputs[:0]
	for i := range dim {
		if warm && !s.thorough() && s.options.Prior != nil {
			s.inputs = append(s.inputs, input{extent: kriging.Extent(d.X, dim, i)})
			continue
		}
		s.numbers = dataset.Column(s.numbers, d.X, dim, i)
		values := slices.Compact(s.numbers)
		in := input{extent: values[len(values)-1] - values[0], label: slices.Contains(s.options.Categorical, i)}
		if gaps := values[:len(values)-1]; in.label && len(gaps) > 0 {
			in.extent, in.gap, in.occupied = 1, 1, 1
		} else if len(gaps) > 0 {
			for k := range gaps {
				gaps[k] = values[k+1] - values[k]
			}
			slices.Sort(gaps)
			in.gap = gaps[(len(gaps)-1)/2]
			in.occupied = min(in.extent, 2*in.gap*float64(len(gaps)))
		}
		s.inputs = append(s.inputs, in)
	}
}

// varied returns the number of inputs that are not constant, and at least 1.
func (s *search) varied() float64 {
	count := 0.0
	for _, in := range s.inputs {
		if in.extent > 0 {
			count++
		}
	}
	return max(count, 1)
}

// startLong starts where most points are correlated.
func (s *search) startLong() {
	s.start.Set(&kriging.Hyper{Variance: 1, Noise: 0.01})
	inputs := float64(len(s.inputs))
	for _, in := range s.inputs {
		if in.label {
			s.start.LengthScales = append(s.start.LengthScales, math.Sqrt(inputs))
		} else {
			s.start.LengthScales = append(s.start.LengthScales, cmp.Or(in.extent, 1)*math.Sqrt(inputs)/4)
		}
	}
	s.complete()
}

// shortNoise is the noise ratio that goes with short length scales.
const shortNoise = 0.1

// startShort starts where a point is correlated only with its neighbours.
func (s *search) startShort() {
	s.start.Set(&kriging.Hyper{Variance: 1, Noise: shortNoise})
	for _, in := range s.inputs {
		s.start.LengthScales = append(s.start.LengthScales, s.shortScale(in))
	}
	s.complete()
}

// shortScale returns the length scale at which neighbours, and no others, are correlated.
func (s *search) shortScale(in input) float64 {
	inputs := s.varied()
	if in.label {
		return math.Sqrt(inputs)
	}
	share := math.Sqrt(inputs) * min(1.5*math.Pow(float64(len(s.data.Y)), -1/inputs), 0.15)
	return cmp.Or(max(in.occupied*share, in.gap), 1)
}

// startAt starts from the given hyperparameters.
func (s *search) startAt(h *Hyper) {
	inner := h.inner()
	s.start.Set(&inner)
	for d, in := range s.inputs {
		if in.extent > 0 && inner.LengthScales[d] >= ignored { // it has begun to vary
			s.start.LengthScales[d] = in.extent
		}
	}
	s.complete()
}

// complete makes the start ignore constant inputs, unless a prior has a say. With known noise a
// climb cannot solve for the variance, so this estimates it.
func (s *search) complete() {
	h := &s.start
	for d, in := range s.inputs {
		if in.extent == 0 && s.options.Prior == nil {
			h.LengthScales[d] = ignored
		}
	}
	if len(s.data.Known) == 0 {
		return
	}
	_, stddev := dataset.Moments(s.data.Y, s.data.Known)
	variance := cmp.Or(stddev*stddev, slices.Min(s.data.Known), 1)
	if ratio := h.Variance / variance; h.Variance == 1 || ratio < 1e-4 || ratio > 1e6 {
		h.Noise, h.Variance = h.Noise/h.Variance*variance, variance
	}
}

// revive moves the start off any plateau, to short length scales, and reports whether it did. A fit
// to less data may have given up an input or the noise, and no gradient brings those back.
func (s *search) revive() (moved bool) {
	h := &s.start
	if len(h.Warps) > 0 {
		return false
	}
	root, ratio := math.Sqrt(s.varied()), h.Noise/h.Variance
	moved = ratio < 1e-5 || ratio > 1
	for d, in := range s.inputs {
		if l, short := h.LengthScales[d], s.shortScale(in); in.extent > 0 && (l > in.occupied*root || l < short*0.7) {
			h.LengthScales[d], moved = short, true
		}
	}
	if moved {
		h.Noise = min(max(ratio, 1e-3), shortNoise) * h.Variance
	}
	return moved
}

// reviveIfLikelier revives a start that is plainly out of date, and reports whether it did.
func (s *search) reviveIfLikelier() bool {
	if s.aside.Set(&s.start); !s.revive() {
		return false
	}
	revived := s.likelihood()
	if s.start.Set(&s.aside); s.likelihood() >= revived {
		return false
	}
	return s.revive()
}

// foundOnlyNoise reports whether the process explains the values hardly better than independent noise.
func (s *search) foundOnlyNoise() bool {
	_, stddev := floats.Moments(s.data.Y)
	white := -float64(len(s.data.Y)) * (math.Log(2*math.Pi*stddev*stddev) + 1) / 2
	return s.atBest && s.process.LogLikelihood() < white+3
}

// startAtPattern looks for the input along which neighbouring residuals are most alike, which shows a
// pattern finer than its length scale. If that is significant, it starts at the pattern's scale.
func (s *search) startAtPattern() bool {
	n, dim := len(s.data.Y), len(s.inputs)
	if len(s.best.Warps) > 0 {
		return false
	}
	s.numbers, s.order = s.numbers[:0], s.order[:0]
	for i, y := range s.data.Y {
		s.numbers, s.order = append(s.numbers, y-s.process.Fitted(i)), append(s.order, i)
		if len(s.data.Known) > 0 { // so that outliers do not rule
			s.numbers[i] /= math.Sqrt(1 + s.data.Known[i]/s.best.Noise)
		}
	}
	residuals, total := s.numbers, floats.Dot(s.numbers, s.numbers)
	correlation := func(lag int) (sum float64) {
		for k := lag; k < n; k++ {
			sum += residuals[s.order[k]] * residuals[s.order[k-lag]]
		}
		return sum / total
	}
	along, most, lag := -1, 3/math.Sqrt(float64(n)), 0 // three standard errors
	for d, in := range s.inputs {
		if in.label || in.extent == 0 {
			continue
		}
		slices.SortFunc(s.order, func(a, b int) int { return cmp.Or(cmp.Compare(s.data.X[a*dim+d], s.data.X[b*dim+d]), a-b) })
		if first := correlation(1); first > most {
			along, most, lag = d, first, 2
			for lag < n/4 && correlation(lag) > first/2 {
				lag *= 2
			}
		}
	}
	if along < 0 {
		return false
	}
	// The pattern was part of the noise. A length scale that follows it may be far longer than the
	// pattern itself, if the function also has a large trend.
	s.start.Set(&s.best)
	_, stddev := floats.Moments(s.data.Y)
	s.start.Noise = s.start.Variance * min(s.best.Noise*max(1-most, 0.01)/(stddev*stddev), 0.3)
	in, scale := s.inputs[along], &s.start.LengthScales[along]
	*scale = max(in.occupied*float64(lag)/float64(n), in.gap)
	for before := s.likelihood(); 9**scale < s.best.LengthScales[along]; {
		*scale *= 3
		after := s.likelihood()
		if !(after > before) {
			*scale /= 3
			break
		}
		before = after
	}
	return true
}
