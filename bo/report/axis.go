package report

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/chart"
)

// A valueAxis is the vertical axis of the charts of trials.
type valueAxis struct {
	chart.Axis
	failures float64 // where trials without a value are drawn: just past the worst value on the axis
	cut      bool    // some values lie off the axis, on its bad side
}

// valueAxis returns the axis for the trials' values, with room past the worst if asked.
func (s *study) valueAxis(room bool) valueAxis {
	if len(s.done) == 0 {
		return valueAxis{Axis: chart.Axis{Categories: []string{"no value"}}}
	}
	var losses []float64
	for _, t := range s.done {
		losses = append(losses, s.loss(t))
	}
	return s.axisOver(losses, room)
}

// axisOver keeps a few very bad values from flattening the rest: by a log scale where that suits,
// or else by leaving them off. It sorts the losses, of which there is at least one.
func (g goal) axisOver(losses []float64, room bool) valueAxis {
	slices.Sort(losses)
	least, ordinary, worst := losses[0], losses[(len(losses)-1)*19/20], losses[len(losses)-1]

	a := valueAxis{Axis: chart.Axis{Label: g.name}}
	a.Log = !g.maximizes && least > 0 && ordinary/least > 100
	if fence := ordinary + 4*(ordinary-least); !a.Log && len(losses) >= 5 && ordinary > least && worst > fence {
		within, _ := slices.BinarySearch(losses, fence)
		worst, a.cut = losses[within-1], true
	}
	if room {
		worst = beyond(least, worst, a.Log)
	}
	a.Min, a.Max, a.failures = least, worst, worst
	if g.maximizes {
		a.Min, a.Max, a.failures = -worst, -least, -worst
	}
	return a
}

// beyond returns a finite place a little above a range.
func beyond(low, high float64, log bool) float64 {
	const gap = 0.08
	switch {
	case log:
		high *= math.Pow(high, gap) / math.Pow(low, gap)
	case high > low:
		high += gap*high - gap*low
	default:
		high += max(math.Abs(high)/10, 1)
	}
	return min(high, math.MaxFloat64)
}

// capped limits a prediction to the bad end of an axis that is cut. Otherwise the size of one
// wild result would swamp every other effect.
func (s *study) capped(value float64) float64 {
	switch {
	case !s.axis.cut:
		return value
	case s.maximizes:
		return max(value, s.axis.Min)
	}
	return min(value, s.axis.Max)
}
