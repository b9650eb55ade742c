package adaptive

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
	ordered := float64(s.Ordered())
	if ordered == 0 || s.Domain.Listed() != nil || s.Best() < 0 || float64(s.Valued()) < min(s.Constants.LocalStart*ordered, 60) {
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
