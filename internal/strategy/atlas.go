package strategy

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/gp"
)

// An atlas is the model of everything: one exact process while the results fit one expert, and
// then the product of the few leaves of a ball tree that lie near the point in question.
type atlas struct {
	tree
	h           *history
	without     Piece
	calibration calibrate.Method
	keep        int     // the most leaves that hold models, or 0 for all
	warm        []*node // those that do
	clock       int
	spare       output
}

const panelSize = 2 // experts in a product

// consult seats the up-to-date experts near the features x. It reports false if there are none.
func (a *atlas) consult(ctx context.Context, c *committee, x []float64) bool {
	a.update(a.h)
	var experts []*expert
	scale := 0.0
	for _, n := range a.near(x, panelSize) {
		if err := a.refresh(ctx, n); err != nil {
			if ctx.Err() != nil {
				return false
			}
			a.h.fallBack(err, len(a.leaves) > 1)
		} else if n.usable() {
			experts, scale = append(experts, &n.expert), cmp.Or(scale, n.scale)
		}
	}
	if len(experts) > 0 {
		c.seat(a.h, experts...)
		c.scale, c.product.Calibrate = scale, a.calibration == calibrate.Information
	}
	return len(experts) > 0
}

// refresh extends a leaf's models by its new members, or refits them once it has grown by enough.
func (a *atlas) refresh(ctx context.Context, n *node) error {
	a.touch(n)
	size := len(n.members)
	if n.fitted > 0 && float64(size) < float64(n.fitted)*(1.05+float64(size)/2500) {
		for n.learned < size && n.extend(a.h, n.members[n.learned]) {
			n.learned++
		}
		if n.learned == size {
			return nil
		}
	}
	n.fitted = 0
	scale := math.Sqrt(float64(len(a.h.axes))) * 0.39
	const evaluations = 10
	err := n.fit(ctx, a.h, fitting{knee: 0.06, scale: scale, doubt: 0.85, minNoise: 5e-8, evaluations: evaluations, warp: a.without&Warp == 0})
	if err != nil {
		return err
	}
	if n.fits++; n.usable() && a.without&Additive == 0 && size > len(a.h.axes) && (len(a.leaves) == 1 || n.fits > 1) {
		a.contest(ctx, n, scale, evaluations)
	}
	n.learned, n.fitted, n.scale = size, size, 1
	if len(a.leaves) > 1 && a.calibration == calibrate.Residual && n.usable() {
		n.scale = n.value().residualScale()
	}
	return ctx.Err()
}

// contest lets one rival explanation challenge the leaf's model of the objective. The likelihood
// has several modes, and a warm start never leaves its own. The rivals take turns: a sum of
// functions of one input, smooth or rough, and a fresh start without that.
func (a *atlas) contest(ctx context.Context, n *node, scale float64, evaluations int) {
	o := n.value()
	turn := n.fits % 4
	if a.h.width == 1 {
		turn = 0
	}
	const price = 0.65 // of the additive term, in log evidence
	margin := 0.0
	if additive := o.Hyper().AdditiveShare > 0; additive && turn == 0 {
		margin = -price
	} else if !additive && turn > 0 {
		margin = price
	}
	o.challenge(ctx, &a.spare, evaluations, margin, func(rival *output, start *gp.Hyper) {
		*start = coldStart(a.h.width, scale)
		if turn > 0 {
			start.AdditiveShare, start.AdditiveRange = 0.8, []float64{0, 0.7, 0.15, 0.35}[turn]
			rival.knee = 30
			if turn == 2 {
				start.AdditiveShare = 0.3
				for d := range start.LengthScales {
					start.LengthScales[d] *= 3
				}
			}
		}
	})
}

// touch marks a leaf as used, and drops the models of the one unused for longest if too many have them.
func (a *atlas) touch(n *node) {
	a.clock++
	if n.lastUsed = a.clock; a.keep == 0 || slices.Contains(a.warm, n) {
		return
	}
	if a.warm = append(a.warm, n); len(a.warm) > a.keep {
		old := slices.MinFunc(a.warm, func(p, q *node) int { return p.lastUsed - q.lastUsed })
		old.expert, old.fitted = old.heir(old.members), 0
		a.warm = slices.DeleteFunc(a.warm, func(p *node) bool { return p == old })
	}
}
