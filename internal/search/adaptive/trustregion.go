package adaptive

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/score"
	"github.com/bopro-go/bopro/internal/search/surrogate"
)

// trustRegion descends the incumbent's basin by the local model. Its region lies within that model's
// neighbourhood, and grows after a gain and shrinks after a miss.
type trustRegion struct {
	*study
	acquisition acquisition
	size        float64 // as a part of the neighbourhood's radius
	gain        float64 // the last expected improvement, as a part of the objective's typical variation
	fresh       bool    // it has made no suggestion in this request
	company     int     // points that were pending at its last suggestion, that one included
}

const (
	firstTrust, maxTrust             = 0.5, 2
	localEffort, mostLocalCandidates = 6e6, 168 // limits on the time of a search
	usedUp                           = 1e-13    // a gain that is mere rounding
)

func newTrustRegion(s *study) proposer { return &trustRegion{study: s} }

func (p *trustRegion) observe(i int, own bool) {
	l := p.local
	if l == nil {
		return
	}
	better := p.Better(i, l.Centre)
	switch rate := p.Constants.TrustRate; {
	case own && better:
		l.Widen(1)
		p.size = min(p.size*math.Exp(rate), maxTrust)
	case own && !p.Failed(i): // a failure is for the classifier to judge
		l.Widen(-1)
		p.size = max(p.size*math.Exp(-rate/float64(max(p.company, 1))), p.Constants.MinTrust) // points in flight together tried the same region
	}
	switch {
	case !better:
	case !own && !l.Covers(i):
		p.jump(i)
	case !l.Noisy() || !p.Feasible(l.Centre): // under noise, the model will say whether this was luck
		l.Centre = i
	}
}

// jump moves the centre to a place of which the model knows little.
func (p *trustRegion) jump(centre int) {
	p.local.Centre, p.size, p.gain = centre, firstTrust, math.Inf(1)
}

// bid claims turns by the local model's skill at predicting, and most of them late: precision is worth
// little while the basin may change.
func (p *trustRegion) bid(r *request) bid {
	if !r.modelled || p.front != nil || !p.update(r) {
		return bid{}
	}
	c := p.Constants
	skill := c.LeastSkill + 1/(1+math.Pow(p.local.RelativeError()/c.HalfSkill, 2))
	share := c.LocalShare*skill*math.Exp(c.LocalGrowth*(r.progress-1)) + p.defaultShare()
	if !(p.gain > usedUp) {
		share /= 100
	} else if r.ending { // as far as its model can polish, nothing else is worth a turn
		share /= max(1-skill, c.LeastSkill)
	}
	return bid{share: share}
}

// update starts the local model when it is time, keeps it from falling far behind, and reports whether there is one.
func (p *trustRegion) update(r *request) bool {
	if p.Ordered() == 0 || p.Domain.Listed() != nil || p.Best() < 0 || p.early() && p.defaultShare() == 0 {
		return false
	}
	if p.local == nil {
		global := r.global()
		if global == nil {
			return false
		}
		p.local = surrogate.NewLocal(p.History, p.Best(), global.posterior.LengthScales(p.X(p.Best())))
		p.jump(p.Best())
	}
	// Readings are set aside and taken back, and repeats move them.
	l := p.local
	if !p.acquisition.opened && (!p.Eligible(l.Centre) || !l.Noisy() && p.Better(p.Best(), l.Centre)) {
		p.jump(p.Best())
	}
	if !l.Fitted() || p.Len() > l.Seen()+max(2, p.Len()/32) {
		p.open(r)
	}
	return l.Fitted()
}

// early reports whether there are too few results for a basin to be worth descending. Barred ones do not count,
// since the incumbent may be a poor point however many of those there are.
func (p *trustRegion) early() bool {
	return float64(p.Candidates()) < min(p.Constants.LocalStart*float64(p.Ordered()), 60)
}

// defaultShare returns the trust region's share while it is early. A default that beat the opening is
// probably in a good basin, as far as it lies along continuous axes.
func (p *trustRegion) defaultShare() float64 {
	opening := int(p.Constants.Opening)
	if p.Default == nil || p.Len() < opening || !p.early() {
		return 0
	}
	at, floats := -1, 0.0
	for i := 0; i < p.Len() && (at < 0 || i < opening); i++ {
		if at < 0 && slices.EqualFunc(p.Default, p.X(i), func(u, x float64) bool { return u == x || math.IsNaN(u) }) {
			at = i
		}
	}
	for i := range opening {
		if at < 0 || !p.Feasible(at) || p.Better(i, at) {
			return 0
		}
	}
	for d, u := range p.Default {
		if p.Axes[d].Kind == search.Continuous && !math.IsNaN(u) {
			floats += 1 / float64(len(p.Axes))
		}
	}
	return p.Constants.DefaultShare * floats * floats
}

// open returns the acquisition over the trust region, or nil.
func (p *trustRegion) open(r *request) *acquisition {
	a, l := &p.acquisition, p.local
	return r.open(a, func(r *request) bool {
		if !l.Update(r.ctx, &a.posterior) {
			return false
		}
		if p.fresh = true; l.Noisy() || a.posterior.NoisyLimits() {
			l.Centre = a.lowest(l.Centre)
		}
		a.aim(r, l.Centre, 0, p.Constants.LocalExponent)
		a.surround(p.study, p.size*l.Radius()/math.Sqrt(float64(p.Ordered())))
		return true
	})
}

func (p *trustRegion) propose(r *request) bool {
	// A point that would more likely than not read the same as a result is stale.
	a, tying := p.open(r), func(x []float64) bool { return p.Plateaus().LogNew(x) < -math.Ln2 }
	if a == nil || !r.take(r.search(a, candidates(a, localEffort, fewestCandidates, mostLocalCandidates)), tying) {
		return false
	}
	if p.company = len(r.Pending); p.fresh {
		p.gain, p.fresh = math.Inf(1), false
		if gain, ok := a.Gain.(*score.Improvement); ok {
			t := a.posterior.Transform(0)
			p.gain = math.Exp(a.Rate(nil, r.latest())[0]) * t.Stretch(t.Invert(gain.Target)) / p.typical
		}
	}
	return true
}
