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

func (p trustRegion) bid(t *turn) bid {
	if t.shares.Local == 0 {
		return bid{}
	}
	return bid{t.shares.Local, p.Constants.LocalStandby}
}

func (p trustRegion) propose(t *turn) bool {
	if p.basin == nil {
		if p.basin = newDescent(t, p.Best()); p.basin == nil {
			return false
		}
	}
	// Readings are set aside and taken back, and repeats move them.
	if d := p.basin; !d.view.opened && (!p.Eligible(d.Centre) || !d.Noisy() && p.Better(p.Best(), d.Centre)) {
		d.jump(p.Best())
	}
	return p.basin.step(t, nil, p.Constants.Greed)
}
