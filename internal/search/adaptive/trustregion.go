package adaptive

import "github.com/bopro-go/bopro/internal/search"

// trustRegion descends the incumbent's basin.
type trustRegion struct{ *study }

func newTrustRegion(s *study) proposer { return trustRegion{s} }

func (p trustRegion) observe(i int, own bool) {
	d := p.basin
	if d == nil {
		return
	}
	if own {
		d.judge(i)
	}
	switch {
	case !p.Better(i, d.Centre):
	case !own && !d.Covers(i):
		d.jump(i)
	case !d.Noisy() || !p.Feasible(d.Centre): // under noise, the model will say whether this was luck
		d.Centre = i
	}
}

func (trustRegion) bid(t *turn) bid { return bid{share: t.shares.local} }

func (p trustRegion) propose(t *turn) bool { return p.basin.step(t, nil) }

// descend brings the descent of the incumbent's basin up to date, and reports whether it has a model.
func (s *study) descend(t *turn) bool {
	if s.Ordered() == 0 || s.Domain.Listed() != nil || s.Best() < 0 || s.early() && s.headStart() == 0 {
		return false
	}
	if s.basin == nil {
		if s.basin = newDescent(t, s.Best()); s.basin == nil {
			return false
		}
	}
	// Readings are set aside and taken back, and repeats move them.
	d := s.basin
	if !d.view.opened && (!s.Eligible(d.Centre) || !d.Noisy() && s.Better(s.Best(), d.Centre)) {
		d.jump(s.Best())
	}
	if !d.Fitted() || s.Len() > d.Seen()+max(2, s.Len()/32) {
		d.open(t, nil)
	}
	return d.Fitted()
}

// early reports whether there are too few results for a basin to be worth descending.
func (s *study) early() bool {
	return float64(s.Valued()) < min(s.Constants.LocalStart*float64(s.Ordered()), 60)
}

// headStart returns the trust region's share while it is early. A default that beat the opening is
// probably in a good basin, as far as it lies along continuous axes.
func (s *study) headStart() float64 {
	opening, floats := int(s.Constants.Opening), 0.0
	if s.Default == nil || s.Len() < opening || !s.early() || !s.Feasible(0) {
		return 0
	}
	for i := 1; i < opening; i++ {
		if s.Better(i, 0) {
			return 0
		}
	}
	for d, u := range s.Default {
		if s.Axes[d].Kind == search.Continuous && s.X(0)[d] == u {
			floats += 1 / float64(len(s.Axes))
		}
	}
	return s.Constants.VicinityShare * floats * floats
}
