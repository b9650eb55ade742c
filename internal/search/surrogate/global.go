package surrogate

import (
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/calibrate"
)

// Global is the model of everything: one exact process while the results fit one expert, and then
// the product of the leaves of a tree that lie nearest the point in question.
type Global struct {
	Calibration calibrate.Method // of a product

	tree
	hints []*hints
	keep  int     // the most leaves that hold models, or 0 for all
	warm  []*node // those that do, the one last used at the end
}

// A leaf is an expert that is fitted only when it is needed.
type leaf struct {
	expert
	learned int     // members that the models hold
	fitted  int     // members at the last fit
	scale   float64 // on the first goal's variance, from left-out residuals
}

const (
	productSize = 2   // experts in a product
	smallExpert = 128 // members that are cheap to fit again for every suggestion
)

// NewGlobal returns the global model of a search.
func NewGlobal(h *History) *Global {
	g := newGlobal(h, globalStyle{impute: true}, 512, 288)
	g.keep, g.hints = 16, newHints(h)
	return g
}

// NewPlain returns a global model that takes its readings as they are, and is as accurate on the high ones.
func NewPlain(h *History) *Global {
	h.literal = true
	g := newGlobal(h, globalStyle{}, 256, 256)
	g.keep = 4
	return g
}

func newGlobal(h *History, s globalStyle, single, leafSize int) *Global {
	c, l := h.Constants, newLayout(h.Axes)
	failures := prior{Constants: c, layout: &l, scale: c.FailureScale * math.Sqrt(float64(len(h.Axes)))}
	root := &node{leaf: leaf{expert: expert{h: h, layout: &l, style: s, prior: failures}}}
	return &Global{tree: tree{h: h, root: root, single: single, leaf: leafSize}}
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
	size := len(n.members)
	if n.hints = nil; !g.Divided() {
		n.hints = g.hints
		for _, t := range g.hints {
			t.learn(ctx)
		}
	}
	if n.learned == size && n.revision == g.h.revision && n.fitted > 0 {
		return nil
	}
	growth := 1.045 // between fits
	if g.Divided() {
		growth = 1.2
	}
	if size <= smallExpert || float64(size) >= float64(n.fitted)*growth {
		return g.refit(ctx, n)
	}
	for n.learned < size && n.extend(n.members[n.learned]) {
		n.learned++
	}
	if n.learned < size || n.revision != g.h.revision {
		if err := n.fit(ctx, 0); err != nil {
			n.fitted = 0
			return err
		}
		n.learned = size
	}
	return ctx.Err()
}

// refit samples a leaf's hyperparameters again, with an effort for each new member.
func (g *Global) refit(ctx context.Context, n *node) error {
	if first := slices.IndexFunc(g.warm, (*node).usable); len(n.outputs) == 0 && first >= 0 {
		n.expert = g.warm[first].heir(g.h, n.members)
	}
	size := len(n.members)
	effort := min(float64(max(size-n.fitted, 1)), 8) * resultEffort
	if g.Divided() { // one more result tells little of the hyperparameters
		effort /= 8
	} else if size > smallExpert {
		effort = min(effort, 5*resultEffort) / 2
	}
	n.fitted = 0
	if err := n.fit(ctx, effort); err != nil {
		return err
	}
	n.learned, n.fitted, n.scale = size, size, 1
	if g.Divided() && g.Calibration == calibrate.Residual && n.usable() {
		n.scale = n.value().residualScale()
	}
	return ctx.Err()
}

// touch marks a leaf as used, and drops the models of the one unused for longest if too many have them.
func (g *Global) touch(n *node) {
	g.warm = append(slices.DeleteFunc(g.warm, func(w *node) bool { return w == n || w.direction != nil }), n)
	if len(g.warm) > g.keep && g.keep > 0 {
		old := g.warm[0]
		old.expert, old.fitted = old.heir(g.h, old.members), 0
		g.warm = slices.Delete(g.warm, 0, 1)
	}
}

// residualScale returns the factor on the variance that makes it honest about left-out readings.
func (o *output) residualScale() float64 {
	residuals, variances := make([]float64, o.Len()), make([]float64, o.Len())
	o.LeaveOneOut(residuals, variances)
	for i, v := range o.data.Y {
		residuals[i], variances[i] = residuals[i]-v, variances[i]+o.Noise()+o.Variance()*o.data.Noise[i]
	}
	return calibrate.Scale(residuals, variances)
}
