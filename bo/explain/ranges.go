package explain

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/bo"
)

// ranges returns the bounds that are too tight, and the parameters that want a log scale.
func (s *study) ranges() (tight []Bound, wantLog []string) {
	ranked := s.ranked()
	good := slices.DeleteFunc(ranked[:max(3, len(ranked)/10)], func(t bo.Trial) bool { return !t.Eligible })
	for _, p := range s.params {
		if p.Kind == bo.KindChoice || p.Kind == bo.KindBool || p.Low == p.High || !s.answer.Point.Has(p.Name) {
			continue
		}
		const edge = 1e-3 // of the range
		switch u := position(p, s.answer.Point.Float(p.Name)); {
		case s.wantsLog(p, good):
			wantLog = append(wantLog, p.Name)
		case (u <= edge || u >= 1-edge) && s.stillImproving(p, u > 0.5):
			tight = append(tight, Bound{p.Name, u > 0.5})
		}
	}
	return tight, wantLog
}

// position returns where a value lies in its range, from 0 to 1, as the search sees it.
func position(p bo.ParamInfo, v float64) float64 {
	switch {
	case p.Kind == bo.KindLevels:
		return float64(slices.Index(p.Levels, v)) / float64(len(p.Levels)-1)
	case p.Log:
		return math.Log(v/p.Low) / math.Log(p.High/p.Low)
	case step(p) > 0 && v+step(p) > p.High && v > p.Low: // the last step may fall short
		return 1
	}
	return (v - p.Low) / (p.High - p.Low)
}

func step(p bo.ParamInfo) float64 {
	if p.Kind == bo.KindInt {
		return max(p.Step, 1)
	}
	return p.Step
}

// loss returns how much worse the model expects the answer to be with a parameter near another position,
// its doubt about that, and the position that it took.
func (s *study) loss(p bo.ParamInfo, u float64) (loss, doubt, at float64) {
	v := p.Low + u*(p.High-p.Low)
	if p.Log {
		v = p.Low * math.Pow(p.High/p.Low, u)
	}
	if p.Kind == bo.KindLevels {
		v = p.Levels[int(math.Round(u*float64(len(p.Levels)-1)))]
	} else if size := step(p); size > 0 {
		v = p.Low + size*min(math.Round((v-p.Low)/size), math.Floor((p.High-p.Low)/size+1e-9))
	}
	m, values := s.goals[0], s.answer.Point.Values()
	best, own := m.at(values)
	values[p.Name] = v
	mean, stddev := m.at(values)
	return mean - best, max(stddev, own), position(p, v)
}

// stillImproving reports whether the value falls towards a bound, by enough to matter, and does not level off there.
func (s *study) stillImproving(p bo.ParamInfo, high bool) bool {
	m := s.goals[0]
	if !m.reliable() {
		return false
	}
	var gaps, losses []float64 // at the first two distinct places on the way in
	sure := false
	for k := 1.0; k <= 10 && len(gaps) < 2; k++ {
		end := endOf(high)
		loss, doubt, at := s.loss(p, math.Abs(end-k/10))
		if gap := math.Abs(end - at); gap > slices.Max(append(gaps, 0.05)) {
			gaps, losses, sure = append(gaps, gap), append(losses, loss), sure || loss > 2*doubt
		}
	}
	if len(gaps) < 2 {
		return false
	}
	// The slope at the bound, of the parabola through the three, against the mean slope.
	near, far := losses[0]/gaps[0], losses[1]/gaps[1]
	slope := near - (far-near)/(gaps[1]-gaps[0])*gaps[0]
	return sure && slope > 0.4*far && slope > 0.1*m.spread()
}

// endOf returns the position of a bound.
func endOf(high bool) float64 {
	if high {
		return 1
	}
	return 0
}

// wantsLog reports whether the good trials crowd the low end of a parameter that matters, other than by
// resting on the bound of a slope that goes on.
func (s *study) wantsLog(p bo.ParamInfo, good []bo.Trial) bool {
	const low = 0.01
	if p.Log || p.Kind == bo.KindLevels || p.Low < 0 || step(p) >= low*(p.High-p.Low) || len(good) < 3 {
		return false
	}
	beyond := func(t bo.Trial) bool { return !t.Point.Has(p.Name) || position(p, t.Point.Float(p.Name)) > low }
	if slices.ContainsFunc(good, beyond) || !s.goals[0].reliable() {
		return false
	}
	near, _, _ := s.loss(p, low)
	far, doubt, _ := s.loss(p, 0.3)
	matters := far > doubt/2 && far > 0.1*s.goals[0].spread()
	resting := slices.ContainsFunc(good, func(t bo.Trial) bool { return t.Point.Float(p.Name) == p.Low })
	return matters && (!resting || near > far/5)
}
