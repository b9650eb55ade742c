package space

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A plane holds the equations among the linear rules, each solved for one continuous parameter. Such
// a dependent parameter has no axis, so a search moves within the plane and never has to find it.
type plane struct {
	equations []equation // in echelon form: none has the dependent parameter of an earlier one
	dependent []bool     // by parameter

	// normals span the same equations and are orthonormal, when each continuous parameter is
	// measured in its own width.
	normals []normal
}

// An equation says that the sum of the terms is max.
type equation struct {
	inequality
	lead  term   // the dependent parameter's, which is also among the terms
	param *Param // that parameter

	// decimals is the power of ten that makes whole numbers of its short decimal values, or 0.
	decimals float64
}

type normal struct {
	inequality
	shift []float64 // by parameter: what to take from it for each unit of excess
}

func (p *plane) determines(param int) bool { return p.dependent != nil && p.dependent[param] }

// newPlane does Gaussian elimination. An equation without a continuous parameter stays a mere rule.
func newPlane(s *Schema, linear inequalities) plane {
	var p plane
	for i := range linear {
		if !linear[i].equation {
			continue
		}
		q := linear[i]
		for _, e := range p.equations {
			q = q.minus(q.weight(e.lead.param)/e.lead.weight, &e.inequality)
		}
		lead, ok := chooseDependent(s, q.terms)
		if !ok {
			continue
		}
		if p.dependent == nil {
			p.dependent = make([]bool, len(s.Params))
		}
		f := &s.Params[lead.param]
		e := equation{inequality: q, lead: lead, param: f}
		if places := 9 - math.Floor(math.Log10(max(-f.low, f.high))); places >= 0 && places <= exactPowers {
			e.decimals = math.Pow10(int(places))
		}
		p.equations, p.dependent[lead.param] = append(p.equations, e), true
		p.addNormal(s, q)
	}
	return p
}

// chooseDependent prefers a parameter that is always active, then one that has no log scale to lose,
// and then the one that can take up most, which leaves most of the cube admitted.
func chooseDependent(s *Schema, terms []term) (lead term, ok bool) {
	var best []float64
	for _, t := range terms {
		f := &s.Params[t.param]
		merit := []float64{FromBool(f.parent < 0), FromBool(!f.log), math.Abs(t.weight*f.high - t.weight*f.low)}
		if f.count == 0 && slices.Compare(merit, best) >= 0 {
			lead, best = t, merit
		}
	}
	return lead, best != nil
}

// addNormal takes a step of Gram-Schmidt.
func (p *plane) addNormal(s *Schema, q inequality) {
	for _, n := range p.normals {
		overlap := 0.0
		for _, t := range q.terms {
			overlap += t.weight * n.shift[t.param]
		}
		q = q.minus(overlap, &n.inequality)
	}
	n, length := normal{q, make([]float64, len(s.Params))}, 0.0
	for _, t := range q.terms {
		if f := &s.Params[t.param]; f.count == 0 {
			length = math.Hypot(length, t.weight*(f.high-f.low))
		}
	}
	for _, t := range q.terms {
		if f := &s.Params[t.param]; f.count == 0 {
			width := (f.high - f.low) / length
			n.shift[t.param] = t.weight * width * width
		}
	}
	p.normals = append(p.normals, n)
}

// solve sets the active dependent parameters from the others, as nearly as their bounds allow.
func (p *plane) solve(values []float64) {
	for k := len(p.equations) - 1; k >= 0; k-- {
		e := &p.equations[k]
		if math.IsNaN(values[e.lead.param]) {
			continue
		}
		values[e.lead.param] = 0
		excess, doubt := e.excess(values)
		values[e.lead.param] = e.tidy(-excess/e.lead.weight, doubt/math.Abs(e.lead.weight))
	}
}

// tidy removes the rounding error from a dependent value, which is known to within doubt. So it can
// be exactly zero or at a bound, and 1 - 0.5 - 0.3 is 0.2.
func (e *equation) tidy(v, doubt float64) float64 {
	f := e.param
	for _, exact := range [...]float64{0, f.low, f.high} {
		if math.Abs(v-exact) <= doubt/4 && f.contains(exact) {
			return exact
		}
	}
	if short := math.Round(v*e.decimals) / e.decimals; math.Abs(v-short) <= doubt/100 {
		v = short
	}
	return unsigned(min(max(v, f.low), f.high))
}

func (p *plane) missedBy(values []float64) bool {
	for k := range p.equations {
		if excess, doubt := p.equations[k].excess(values); math.Abs(excess) > doubt {
			return true
		}
	}
	return false
}

// encodeNearest corrects the coordinates of a point off the plane to those of its projection. Merely
// leaving out the dependent parameters would blame them for the whole difference.
func (s *Space) encodeNearest(x, values []float64) {
	var excesses [maxLinear / 2]float64 // an equation takes two rules
	for k := range s.plane.normals {
		excesses[k], _ = s.plane.normals[k].excess(values)
	}
	for i, v := range values {
		for k := range s.plane.normals {
			v -= excesses[k] * s.plane.normals[k].shift[i]
		}
		if s.axis[i] >= 0 && floats.Finite(v) {
			x[s.axis[i]] = s.Params[i].coordinate(v)
		}
	}
}
