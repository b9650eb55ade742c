package adaptive

import (
	"math"

	"github.com/bopro-go/bopro/internal/search/score"
	"github.com/bopro-go/bopro/internal/search/surrogate"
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
	fresh   bool    // it has made no suggestion in this request
	company int     // points that were pending at its last suggestion, that one included
}

const (
	firstTrust, maxTrust = 0.5, 2
	localCandidates      = 168
)

// newDescent starts at a result, with the global model's length scales. It returns nil if there are none.
func newDescent(t *turn, centre int) *descent {
	v := t.global()
	if v == nil || centre < 0 {
		return nil
	}
	d := &descent{Local: surrogate.NewLocal(t.study.global, centre, v.posterior.Scales(t.study.X(centre))), study: t.study}
	d.jump(centre)
	return d
}

// jump moves the centre to a place of which the model knows little.
func (d *descent) jump(centre int) {
	d.Centre, d.trust, d.promise, d.stalled = centre, firstTrust, math.Inf(1), 0
}

// judge adjusts the trust region to a result that it proposed.
func (d *descent) judge(i int) {
	c := d.study.Constants
	if d.study.Better(i, d.Centre) {
		d.Widen(1)
		d.stalled, d.trust = 0, min(d.trust*math.Exp(c.TrustRate), maxTrust)
		return
	}
	if d.study.Void(i) { // that is for the model of failure to judge
		return
	}
	d.Widen(-1)
	// Points in flight together tried the same region.
	d.stalled, d.trust = d.stalled+1, max(d.trust*math.Exp(-c.TrustRate/float64(max(d.company, 1))), c.MinTrust)
}

// open returns the view of the trust region, by a model of the neighbours that admit accepts, or nil.
func (d *descent) open(t *turn, admit func(i int) bool) *view {
	return t.open(&d.view, func(t *turn) bool {
		p := &d.view.posterior
		if !d.Consult(t.ctx, p, admit) {
			return false
		}
		if d.Noisy() || p.NoisyLimits() {
			d.Centre = p.Lowest(d.Centre)
		}
		d.fresh = true
		d.view.aim(t, d.Centre, 0, d.study.Constants.LocalWariness)
		d.view.surround(d.study, d.trust*d.Radius()/math.Sqrt(float64(d.study.Ordered())))
		return true
	})
}

// step takes the best point of the trust region.
func (d *descent) step(t *turn, admit func(i int) bool) bool {
	v := d.open(t, admit)
	if v == nil || !t.take(t.search(v, localCandidates), d.study.tying) {
		return false
	}
	if d.company = len(t.Pending); d.fresh {
		d.promise, d.fresh = math.Inf(1), false
		if gain, ok := v.Gain.(*score.Improvement); ok {
			w := v.posterior.Warp(0)
			d.promise = math.Exp(v.Rate(nil, t.latest())[0]) * w.Stretch(w.Invert(gain.Target))
		}
	}
	return true
}
