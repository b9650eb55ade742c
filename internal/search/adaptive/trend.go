package adaptive

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/surrogate"
)

// trend looks under the ripples of a rugged function. It draws points from a normal cloud, fits a
// quadratic to their values, and moves the cloud to that quadratic's minimum, where it then lands a
// few points for a restart. Ripples average out over thousands of points, which is more than any
// one expert holds.
type trend struct {
	*study
	free   []int     // the axes that the cloud spans
	centre []float64 // nil before the first draw
	width  float64   // the cloud's standard deviation

	members  []int           // results drawn from the cloud, oldest first
	fitted   int             // members at the last fit
	landing  int             // points still to be drawn close to the centre
	landings map[uint64]bool // those pending, by fingerprint
	landed   int             // the best of them, or -1
	doubt    float64         // roughly, how far off the centre may be
}

const (
	widestCloud    = 0.25
	narrowestCloud = 0.01
	trendMemory    = 4096 // members
	maxTrendAxes   = 100
)

func newTrend(s *study) proposer {
	p := &trend{study: s, landings: map[uint64]bool{}, landed: -1}
	for i, a := range s.Axes {
		if a.Kind != search.Unordered && !a.Conditional {
			p.free = append(p.free, i)
		}
	}
	return p
}

func (p *trend) observe(i int, own bool) {
	if !own {
		return
	}
	key := search.Fingerprint(p.X(i))
	if !p.landings[key] {
		if p.Eligible(i) {
			p.members = append(p.members, i)
		}
		return
	}
	if delete(p.landings, key); p.Better(i, p.landed) {
		p.landed = i
	}
	if p.landing == 0 && len(p.landings) == 0 {
		p.lead, p.landed = p.landed, -1
	}
}

func (p *trend) bid(t *turn) bid {
	c := p.Constants
	if p.basin == nil || t.shares.local == 0 || t.ending || len(p.free) < 2 || len(p.free) > maxTrendAxes ||
		float64(t.Trials) <= c.TrendStart*float64(len(p.Axes)) {
		return bid{}
	}
	return bid{share: c.RestartShare / 6}
}

func (p *trend) propose(t *turn) bool {
	x := make([]float64, len(p.Axes))
	for range 8 {
		if landing := p.draw(x, t.Rand); t.Take(x) {
			if landing {
				p.landings[search.Fingerprint(t.latest())] = true // as it was rounded
			}
			return true
		}
	}
	return false
}

// draw writes a point to x, and reports whether it is one of a landing rather than of the cloud.
func (p *trend) draw(x []float64, rng *rand.Rand) (landing bool) {
	best := p.X(p.Best())
	switch {
	case p.centre == nil:
		p.centre, p.width = slices.Clone(best), widestCloud
	case p.width < narrowestCloud: // nothing rugged here, so begin again anywhere
		p.members, p.fitted, p.width = p.members[:0], 0, widestCloud
		for _, i := range p.free {
			p.centre[i] = rng.Float64()
		}
	case len(p.members) >= p.fitted+max(4*len(p.free)+4, p.fitted/6):
		p.fit()
	}
	width := p.width
	if landing = p.landing > 0; landing {
		p.landing--
		width = p.doubt * float64(p.landing) / float64(len(p.free)) / 2
	}
	copy(x, best)
	for _, i := range p.free {
		x[i] = math.Abs(math.Remainder(p.centre[i]+width*rng.NormFloat64(), 2)) // mirrored at the faces
	}
	p.Domain.Snap(x)
	return landing
}

// fit moves the cloud, and sets its width so that the quadratic explains about half of the
// variance: ripples would drown a narrower one, and a wider one sees more than one bowl.
func (p *trend) fit() {
	p.members = slices.Delete(p.members, 0, max(0, len(p.members)-trendMemory))
	p.fitted = len(p.members)
	n := len(p.free)
	var offsets, values []float64 // in units of the cloud
	for _, i := range p.members {
		for _, axis := range p.free {
			offsets = append(offsets, (p.X(i)[axis]-p.centre[axis])/p.width)
		}
		values = append(values, p.Value(i))
	}
	q := surrogate.FitQuadratic(offsets, values)
	if q == nil {
		return
	}
	low, high := make([]float64, n), make([]float64, n)
	for k, i := range p.free {
		low[k], high[k] = max(-p.centre[i]/p.width, -1), min((1-p.centre[i])/p.width, 1)
	}
	u := q.Minimum(low, high)
	for k, i := range p.free {
		p.centre[i] += u[k] * p.width
	}
	p.landing, p.doubt = n+1, p.width*math.Sqrt(float64(n)/float64(p.fitted))
	switch settled := floats.SquaredDistance(u, make([]float64, n)) < 0.1*float64(n); {
	case q.Unexplained < p.Constants.TrendClear && settled:
		p.width *= 0.6
		p.members = slices.Delete(p.members, 0, len(p.members)*2/3)
		p.fitted = len(p.members)
	case q.Unexplained > p.Constants.TrendDrowned:
		p.width = min(p.width*1.2, widestCloud)
	}
}
