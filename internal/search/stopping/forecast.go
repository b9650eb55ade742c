package stopping

import (
	"cmp"
	"math"
)

// The rule's constants. They are rounded from a search over real and synthetic learning curves.
const (
	minFinished = 3   // the fewest curves that leave a residual round a line
	margin      = 1.0 // residual standard deviations by which a trial must miss the best: less is quicker and riskier
	earlyMargin = 6.0 // more of them while curves are few: this is divided by the degrees of freedom
	halfRank    = 2.0 // the curve of rank i weighs (1 + i/halfRank)⁻²: less fits the leaders alone, on less evidence
	noiseMargin = 3.0 // standard deviations of noise by which it must miss as well
	kinMargin   = 1.5 // standard errors by which the curves of one cell must beat their forecasts, to be believed
	window      = 0.2 // the share of a trial's steps over which its recent gain is measured
	credit      = 1.5 // recent gains that a running trial is credited with: more spares slow learners, and saves less
	handicap    = 0.5 // recent gains that finished curves are set back by, so that a late take-off is not held against a trial
)

// A sample is a finished curve's level at some step, and its result.
type sample struct {
	x, y, weight float64
	cells        []int8
}

// A forecast is a running trial's result, as the finished curves foretell it.
type forecast struct {
	mean, stddev float64
	curves       int     // how many it rests on
	telling      bool    // better levels at this step have meant better results
	ceiling      float64 // what the trial has reached already, if curves descend; or +Inf
}

// forecast regresses the results of finished trials on their levels at c's last step. The leaders
// weigh most, since what matters is whether c will be among them. With hope, c is given the benefit
// of the doubt for as long as it keeps improving.
func (r *Rule) forecast(c *curve, hope bool) forecast {
	var votes float64
	for f, weight := range r.leaders() {
		if !f.descends() {
			weight = -weight
		}
		votes += weight
	}
	least := votes > 0 // the least value so far then says more than the latest, which is noisy
	step, span := float64(c.last().Step), window*c.age()
	level := func(c *curve, gains float64) float64 {
		now := c.at(step, least)
		if !hope {
			return now
		}
		return now - gains*max(c.at(step-span, least)-now, 0)
	}
	r.samples = r.samples[:0]
	for f, weight := range r.leaders() {
		if f.marks[0].Step <= c.last().Step {
			r.samples = append(r.samples, sample{level(f, -handicap), f.result, weight, f.cells})
		}
	}
	f := regress(r.samples, level(c, credit))
	f.mean += r.kinship(c, f, level(c, credit))
	if f.ceiling = math.Inf(1); least {
		f.ceiling = c.last().least
	}
	return f
}

// kinship returns by how much the forecast f at level x falls if only the curves that are like c in one parameter set
// the line's height: for the parameter where it falls most, of those whose like curves clearly end better than the
// others. Like curves have the same option. Along a range they are those nearby, or those from c's value to either end.
func (r *Rule) kinship(c *curve, f forecast, x float64) (shift float64) {
	for i, part := range c.cells {
		spans := [][2]int8{{part, part}}
		if i >= c.options {
			spans = [][2]int8{{max(part-1, 0), part + 1}, {0, part}, {part, math.MaxInt8}}
		}
		for _, span := range spans {
			var others, kin group
			for _, s := range r.samples {
				if s.cells[i] >= span[0] && s.cells[i] <= span[1] {
					kin.add(s.x-x, s.y-f.mean)
				} else {
					others.add(s.x-x, s.y-f.mean)
				}
			}
			if part >= 0 && kin.n > 0 && others.n > 0 {
				shift = min(shift, kin.lead(&others))
			}
		}
	}
	return shift
}

// lead returns the height of a group's line at zero, if that is clearly below the others', and otherwise 0. The two
// lines are parallel, as in an analysis of covariance.
func (g *group) lead(others *group) float64 {
	sxy := others.sxy + g.sxy
	slope := max(sxy, 0) / cmp.Or(others.sxx+g.sxx, 1)
	within := max(others.syy+g.syy-slope*sxy, 0) / max(others.n+g.n-3, 1)
	if own := g.y - slope*g.x; others.y-slope*others.x-own > kinMargin*math.Sqrt(within*(1/others.n+1/g.n)) {
		return own
	}
	return 0
}

// A group holds the count, the means and the sums of squared deviations of some pairs.
type group struct{ n, x, y, sxx, sxy, syy float64 }

func (g *group) add(x, y float64) {
	dx, dy := x-g.x, y-g.y
	g.n++
	g.x, g.y = g.x+dx/g.n, g.y+dy/g.n
	g.sxx, g.sxy, g.syy = g.sxx+dx*(x-g.x), g.sxy+dx*(y-g.y), g.syy+dy*(y-g.y)
}

// regress fits a line that does not fall, by weighted least squares, and returns its value at x.
func regress(samples []sample, x float64) forecast {
	if len(samples) == 0 {
		return forecast{mean: x}
	}
	// Measured from the first sample in units of the widest gap, squares neither overflow nor vanish.
	origin, unitX, unitY := samples[0], math.SmallestNonzeroFloat64, math.SmallestNonzeroFloat64
	for _, s := range samples {
		unitX, unitY = max(unitX, math.Abs(s.x-origin.x)), max(unitY, math.Abs(s.y-origin.y))
	}
	var total, mx, my, sxx, sxy, syy float64
	for _, s := range samples {
		dx, dy := (s.x-origin.x)/unitX-mx, (s.y-origin.y)/unitY-my
		total += s.weight
		share := s.weight / total
		mx, my = mx+share*dx, my+share*dy
		w := s.weight * (1 - share)
		sxx, sxy, syy = sxx+w*dx*dx, sxy+w*dx*dy, syy+w*dy*dy
	}
	f := forecast{curves: len(samples), telling: sxy > 0}
	if f.telling {
		my += sxy / sxx * ((x-origin.x)/unitX - mx)
		syy -= sxy / sxx * sxy
	}
	f.mean, f.stddev = origin.y+unitY*my, unitY*math.Sqrt(max(syy, 0)/total)
	return f
}

// misses reports whether the trial is unlikely to beat the best result.
func (f forecast) misses(best float64) bool {
	if !f.telling || f.curves < minFinished || f.ceiling <= best {
		return false
	}
	return f.mean-(margin+earlyMargin/float64(f.curves-2))*f.stddev > best
}
