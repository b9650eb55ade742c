package adaptive

import (
	"math"

	"github.com/bopro-go/bopro/internal/score"
	"github.com/bopro-go/bopro/internal/surrogate"
)

// A descent is a search of one basin: a local model, and a trust region within its neighbourhood
// that grows after a gain and shrinks after a miss.
type descent struct {
	*surrogate.Local
	study   *study
	view    view
	trust   float64 // as a part of the neighbourhood's radius
	stalled float64 // own results since the centre last improved
	promise float64 // the last expected improvement, in the objective's units
	company int     // points that were pending at its last suggestion, that one included

	// A model that is unsure of the next level of a coarse axis would spend its turns there, and never
	// finish with the fine ones. So each miss keeps the coarse axes still, for longer each time.
	strays, pinned int
}

// newDescent starts at a result, with the global model's length scales. It returns nil if there are none.
func newDescent(t *turn, centre int) *descent {
	v := t.global()
	if v == nil || centre < 0 {
		return nil
	}
	d := &descent{Local: surrogate.NewLocal(t.study.global, centre, v.posterior.Scales()), study: t.study}
	d.jump(centre)
	return d
}

// jump moves the centre to a place of which the model knows little.
func (d *descent) jump(centre int) {
	d.Centre, d.trust, d.promise, d.stalled = centre, d.study.Constants.FirstTrust, math.Inf(1), 0
}

// judge adjusts the trust region to a result that it proposed.
func (d *descent) judge(i int) {
	c := d.study.Constants
	d.pin(i)
	if d.study.Better(i, d.Centre) {
		d.Widen(1)
		d.stalled, d.trust = 0, min(d.trust*(1+c.TrustGrowth), c.MaxTrust)
		return
	}
	if d.study.Void(i) { // that is for the model of failure to judge
		return
	}
	d.Widen(-1)
	// Points in flight together tried the same region.
	d.stalled, d.trust = d.stalled+1, max(d.trust*math.Exp(-c.TrustDecay/float64(max(d.company, 1))), c.MinTrust)
}

// pin counts result i towards keeping the coarse axes still.
func (d *descent) pin(i int) {
	s, strayed := d.study, false
	for k, a := range s.Axes {
		strayed = strayed || a.Coarse() && s.X(i)[k] != s.X(d.Centre)[k]
	}
	if d.pinned = max(d.pinned-1, 0); strayed && s.Better(i, d.Centre) {
		d.strays, d.pinned = 0, 0
	} else if strayed && !s.Rough() {
		d.strays++
		d.pinned = int(s.Constants.Pinning * float64(d.strays*d.strays))
	}
}

// step takes the best point of the trust region, by a model of the neighbours that admit accepts.
// Greed, below 1, shrinks the variance of a model without noise, which then converges faster.
func (d *descent) step(t *turn, admit func(i int) bool, greed float64) bool {
	s, first := d.study, !d.view.opened
	v := t.open(&d.view, func(t *turn) bool {
		p := &d.view.posterior
		if !d.Consult(t.ctx, p, admit) {
			return false
		}
		if d.Noisy() {
			d.Centre = p.Lowest(d.Centre)
		} else {
			p.Boldness = greed
		}
		d.view.Pinned = d.pinned > 0
		d.view.aim(t, d.Centre, 0)
		d.view.surround(s, d.trust*d.Radius()/math.Sqrt(float64(s.Ordered())))
		return true
	})
	if v == nil || !t.take(t.search(v, int(s.Constants.LocalCandidates)), math.Inf(-1)) {
		return false
	}
	if d.company = len(t.Pending); first {
		d.promise = math.Inf(1)
		if gain, ok := v.Gain.(*score.Improvement); ok {
			w := v.posterior.Warp(0)
			d.promise = math.Exp(v.Rate(nil, t.latest())[0]) * w.Stretch(w.Invert(gain.Target))
		}
	}
	return true
}
