package surrogate

import (
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/internal/kriging"
	"github.com/bopro-go/bopro/internal/strategy"
)

// Global is the model of everything: one exact process while the results fit one expert, and then
// the product of the leaves of a tree that lie nearest the point in question.
type Global struct {
	Calibration calibrate.Method // of a product

	tree
	style style
	hints []*hints
	keep  int     // the most leaves that hold models, or 0 for all
	warm  []*node // those that do, the one last used at the end
	rival output
}

// A leaf is an expert that is fitted only when it is needed.
type leaf struct {
	expert
	learned   int // members that the models hold
	fitted    int // members at the last fit
	fits      int
	defences  int     // rivals that have lost in a row
	contested bool    // a rival has challenged the last fit
	scale     float64 // on the first goal's variance, from left-out residuals
}

const (
	productSize = 2   // experts in a product
	smallExpert = 128 // members that are cheap to take in afresh for every suggestion
)

// additiveRanges are where the additive term's rivals start: broad, fine and between.
var additiveRanges = [3]float64{0.7, 0.15, 0.35}

// NewGlobal returns the global model of a search.
func NewGlobal(h *History) *Global {
	g := newGlobal(h, 512, 288)
	g.keep, g.style.impute, g.hints = 16, g.style.roughness > 0, newHints(h)
	return g
}

func newGlobal(h *History, single, leafSize int) *Global {
	c, l := h.Constants, newLayout(h.Axes, strategy.Axis.Coarse)
	d := float64(len(h.Axes))
	return &Global{
		tree: tree{h: h, root: &node{leaf: leaf{expert: expert{h: h, layout: &l}}}, single: single, leaf: leafSize},
		style: style{
			prior: prior{
				Constants: c, layout: &l, scale: c.GlobalScale * math.Sqrt(d), doubt: c.GlobalScaleDoubt,
				factorDoubt: c.FactorDoubt, roughness: float64(len(l.factors)) / d,
			},
			goals: h.Goals(), minNoise: 5e-8, minKnee: c.GlobalKnee,
		},
	}
}

// Consult sets p to the up-to-date experts near the point x. It reports false if there are none.
func (g *Global) Consult(ctx context.Context, p *Posterior, x []float64) bool {
	leaves := g.near(x, productSize)
	for _, n := range leaves {
		g.touch(n)
	}
	var experts []*expert
	scale := 1.0
	for _, n := range leaves {
		if err := g.refresh(ctx, n); err != nil {
			if ctx.Err() != nil {
				return false
			}
			g.h.FallBack(err, g.Divided())
		} else if n.usable() {
			if experts = append(experts, &n.expert); len(experts) == 1 {
				scale = n.scale
			}
		}
	}
	if len(experts) > 0 {
		p.seat(experts...)
		p.Boldness, p.information = scale, g.Calibration == calibrate.Information
	}
	return len(experts) > 0
}

// refresh extends a leaf's models by its new members, or refits them once it has grown by enough.
func (g *Global) refresh(ctx context.Context, n *node) error {
	c, size := g.h.Constants, len(n.members)
	if n.hints = nil; !g.Divided() {
		n.hints = g.hints
		for _, t := range g.hints {
			t.learn(ctx)
		}
	}
	evaluations := int(min(max(c.FitEffort/n.cost(), 3), 10))
	if n.fitted == 0 || float64(size) >= float64(n.fitted)*(1+c.RefitGrowth+min(float64(size)/c.RefitSize, 0.25)) {
		return g.refit(ctx, n, evaluations)
	}
	if n.learned == size && n.revision == g.h.revision {
		return nil
	}
	// A logarithmic warp, stand-in values and the choice of related studies follow every result.
	afresh := size <= smallExpert && (g.style.roughness == 1 || n.hints != nil)
	for !afresh && n.learned < size && n.extend(n.members[n.learned]) {
		n.learned++
	}
	if n.learned < size || n.revision != g.h.revision {
		if err := n.fit(ctx, &g.style, 0); err != nil {
			n.fitted = 0
			return err
		}
		n.learned = size
	}
	g.contest(ctx, n, evaluations)
	return ctx.Err()
}

// refit fits a leaf's hyperparameters. A large one leaves its contest for later, so that no ask waits for both.
func (g *Global) refit(ctx context.Context, n *node, evaluations int) error {
	if first := slices.IndexFunc(g.warm, (*node).usable); len(n.outputs) == 0 && first >= 0 {
		n.expert = g.warm[first].heir(n.members)
	}
	n.fitted = 0
	if err := n.fit(ctx, &g.style, evaluations); err != nil {
		return err
	}
	size := len(n.members)
	n.fits++
	if n.contested = g.Divided() && n.fits == 1; size <= smallExpert && !g.Divided() {
		g.contest(ctx, n, evaluations)
	}
	n.learned, n.fitted, n.scale = size, size, 1
	if g.Divided() && g.Calibration == calibrate.Residual && n.usable() {
		n.scale = n.value().residualScale()
	}
	return ctx.Err()
}

// contest lets one rival explanation challenge the leaf's model of each goal, once after a fit. The
// likelihood has several modes, and a warm start never leaves its own. The rivals take turns: a sum
// of functions of one input, smooth or rough, and a fresh start.
func (g *Global) contest(ctx context.Context, n *node, evaluations int) {
	c, dim := g.h.Constants, len(g.h.Axes)
	if n.contested || !n.usable() || len(n.members) <= dim || len(n.layout.smooth) == 0 || c.AdditiveOdds == 0 {
		return
	}
	// Once every rival has lost, a large expert hears them less often.
	if n.contested = true; n.defences >= 4 && len(n.members) > smallExpert && n.fits%3 != 0 {
		return
	}
	turn := n.fits % 4
	if dim == 1 {
		turn = 0
	}
	for _, o := range n.outputs[:g.h.Goals()] {
		fresh, margin := g.style.start(), 0.0
		if turn > 0 {
			fresh.AdditiveShare, fresh.AdditiveRange = 0.8, additiveRanges[turn-1]
		}
		if turn == 2 {
			fresh.AdditiveShare = 0.3
			for d := range fresh.LengthScales {
				fresh.LengthScales[d] *= 3
			}
		}
		if had, has := o.Hyper().AdditiveShare > 0, fresh.AdditiveShare > 0; had && !has {
			margin = -c.AdditivePrice
		} else if has && !had {
			margin = c.AdditivePrice
		}
		unseated := o.challenge(ctx, &g.rival, evaluations, margin, func(start *kriging.Hyper) {
			if *start = *fresh; turn > 0 { // a warp would spoil a sum
				g.rival.knee = 30
			}
		})
		if n.defences++; unseated {
			n.defences = 0
		}
	}
}

// touch marks a leaf as used, and drops the models of the one unused for longest if too many have them.
func (g *Global) touch(n *node) {
	g.warm = append(slices.DeleteFunc(g.warm, func(w *node) bool { return w == n || w.direction != nil }), n)
	if len(g.warm) > g.keep && g.keep > 0 {
		old := g.warm[0]
		old.expert, old.fitted = old.heir(old.members), 0
		g.warm = slices.Delete(g.warm, 0, 1)
	}
}

// residualScale returns the factor on the variance that makes it honest about left-out readings.
func (o *output) residualScale() float64 {
	residuals, variances, h := make([]float64, o.Len()), make([]float64, o.Len()), o.Hyper()
	o.LeaveOneOut(residuals, variances)
	for i, v := range o.data.Y {
		residuals[i], variances[i] = residuals[i]-v, variances[i]+h.Noise+h.Variance*o.data.Noise[i]
	}
	return calibrate.Scale(residuals, variances)
}
