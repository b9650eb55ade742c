package surrogate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/kernel"
)

// Local is an expert on the nearest neighbours of one result, its centre, with a warp, a frame and
// hyperparameters of its own. As results gather there, its neighbourhood shrinks, and so it sees
// detail that the global model takes for noise. It needs an ordered axis.
type Local struct {
	Centre int

	expert
	near           neighbours
	size           float64   // neighbours wanted
	view           float64   // neighbours per axis, if the function is smooth
	scales         []float64 // the metric, in the frame
	fitted, seen   int       // results at the last fit, and when the models last took some in
	fits, contests int
	miss           float64
	radius         float64
	noisy          bool
	rival          output
}

// Limits on time, in operations. Under noise one reading tells less, so they are lower.
const (
	fitEffort, noisyFitEffort     = 5e8, 5e7   // for one fit
	localEffort, noisyLocalEffort = 8e6, 3.5e5 // for each result
)

// NewLocal returns a local model round a result. The length scales give its first metric.
func NewLocal(g *Global, centre int, scales []float64) *Local {
	l := newLayout(g.h.Axes)
	return &Local{
		Centre: centre, expert: expert{h: g.h, layout: &l}, near: neighbours{tree: &g.tree},
		view: g.h.Constants.WideView, scales: scales, rival: output{process: new(kriging.Model)},
	}
}

// Radius returns that of the neighbourhood's inner half, in length scales.
func (l *Local) Radius() float64 { return l.radius }

// Noisy reports whether much of the variation nearby is noise.
func (l *Local) Noisy() bool { return l.noisy }

// Miss returns the typical error of predicting one of the better neighbours from the others, as a part
// of its gap from the best.
func (l *Local) Miss() float64 { return l.miss }

// Seen returns how many results the history had when the model last took some in.
func (l *Local) Seen() int { return l.seen }

// Fitted reports whether there has been a fit.
func (l *Local) Fitted() bool { return l.fits > 0 }

// Nearest returns up to n of the results that were nearest the centre at the last fit, admitted or not.
func (l *Local) Nearest(n int) []int { return l.near.shortlist[:min(len(l.near.shortlist), n)] }

// Covers reports whether result i lies within Radius.
func (l *Local) Covers(i int) bool { return l.distance(i) <= l.radius*l.radius }

// Widen changes how many neighbours per axis a smooth function is learned from. A wide view follows
// a valley well, but only a narrow one gives the last digits.
func (l *Local) Widen(by float64) {
	l.view = min(max(l.view+by, l.h.Constants.NarrowView), l.h.Constants.WideView)
}

// Expire makes the next Consult choose its neighbours afresh.
func (l *Local) Expire() { l.fitted, l.seen = 0, 0 }

// distance returns the squared distance of result i from the centre, in length scales.
func (l *Local) distance(i int) float64 { return l.distances(nil, []int{i})[0] }

// distances is like distance for many results, and uses dst's memory.
func (l *Local) distances(dst []float64, results []int) []float64 {
	const block = 32
	h, centre := l.h, l.h.X(l.Centre)
	dst = panel.Resize(dst, len(results))
	h.Team.Each((len(results)+block-1)/block, 20*float64(len(results)*len(centre)), func(job int) {
		var offset, origin []float64
		if len(l.layout.frame.Axes) > 0 {
			offset, origin = make([]float64, len(centre)), make([]float64, len(centre))
		}
		for k := job * block; k < min((job+1)*block, len(results)); k++ {
			x, from := h.X(results[k]), centre
			if offset != nil {
				for d, c := range centre {
					offset[d] = x[d] - c
				}
				l.layout.frame.Apply(offset, len(x))
				x, from = offset, origin
			}
			dst[k] = SquaredDistance(h.Axes, l.scales, x, from)
		}
	})
	return dst
}

func (l *Local) smooth() bool { return l.usable() && l.value().single().Options.Kernel == kernel.RBF }

// Consult sets p to the model, brought up to date over the neighbours that admit accepts, or all if
// that is nil. It reports false if there is no model.
func (l *Local) Consult(ctx context.Context, p *Posterior, admit func(i int) bool) bool {
	if !l.catchUp(admit) {
		if err := l.refit(ctx, admit); err != nil {
			if l.Expire(); ctx.Err() == nil {
				l.h.FallBack(err, true)
			}
			return false
		}
	}
	if l.usable() {
		p.seat(&l.expert)
	}
	return l.usable()
}

// catchUp adds the new results in O(n²) each, and reports whether that will do. A fit is put off for
// longer the more it costs, and the less one reading can tell.
func (l *Local) catchUp(admit func(i int) bool) bool {
	h, effort := l.h, localEffort
	if l.noisy {
		effort = noisyLocalEffort
	}
	if fresh := h.Len() - l.fitted; fresh > 0 && (!l.usable() || float64(fresh)*effort >= l.cost() || fresh*8 > len(l.members)) {
		return false
	}
	if l.revision != h.revision || !slices.Contains(l.members, l.Centre) && l.Centre < l.seen {
		return false
	}
	for ; l.seen < h.Len(); l.seen++ {
		if i := l.seen; (admit == nil || admit(i)) && h.offsets[i] == nil && l.distance(i) <= l.near.reach || i == l.Centre {
			if l.members = append(l.members, i); !l.extend(i) {
				return false
			}
		}
	}
	return true
}

func (l *Local) refit(ctx context.Context, admit func(i int) bool) error {
	h, c, d := l.h, l.h.Constants, float64(len(l.layout.smooth))
	view := c.NarrowView
	if l.smooth() { // it can be learned from further away
		view = l.view
	}
	l.size = min(max(l.size, min(view*d+6, 200)), 25*d+30, 240)
	l.members = l.near.find(l, int(l.size), admit)
	l.prior = prior{Constants: c, layout: l.layout, scale: c.LocalScale * l.extent()}
	if len(l.outputs) == 0 {
		// The first fit starts from the metric's shape, at the neighbourhood's size.
		start, shrink := l.prior.start(), min(1, max(math.Sqrt(floats.Quantile(l.spreadOut(), 0.5)), 1e-14))
		for k, axis := range slices.Concat(l.layout.smooth, l.layout.factors) {
			start.LengthScales[k] = l.scales[axis] * shrink
		}
		l.style = localStyle{start}
	}
	fresh := h.Len() - l.fitted
	effort := fitEffort
	if l.noisy {
		effort = noisyFitEffort
	}
	evaluations := int(min(float64(4+fresh), 15, max(effort/l.cost(), 4)))
	if err := l.fit(ctx, float64(evaluations)*l.cost()); err != nil || !l.usable() {
		return err
	}
	// Under noise a rival seldom wins.
	if l.fits++; !l.noisy && (l.fits%2 == 0 || fresh > 4) || l.fits%4 == 0 {
		l.contest(ctx, evaluations)
	}
	l.fitted, l.seen, l.scales = h.Len(), h.Len(), l.layout.scales(l.value().single().Hyper())
	distances := l.spreadOut()
	l.radius, l.near.reach = math.Sqrt(max(floats.Quantile(distances, 0.5), 1e-28)), slices.Max(distances)

	miss := l.value().miss()
	l.miss = math.Sqrt(cmp.Or(l.miss, miss) * miss) // one fit's figure is erratic

	// A neighbourhood that is mostly noise needs more points.
	share := l.value().noiseShare()
	switch l.noisy = share > c.NoisyShare; {
	case share > c.DrowningShare:
		l.size += float64(fresh)
	case !l.noisy && l.smooth():
		l.size = 0
	case !l.noisy:
		l.size -= float64(fresh)
	}
	return ctx.Err()
}

// extent returns the root mean square distance of the members from the centre, along the smooth axes.
func (l *Local) extent() float64 {
	sum, centre := 0.0, l.h.X(l.Centre)
	for _, i := range l.members {
		x := l.h.X(i)
		for _, axis := range l.layout.smooth {
			sum += (x[axis] - centre[axis]) * (x[axis] - centre[axis])
		}
	}
	return max(math.Sqrt(sum/float64(len(l.members))), 1e-14)
}

// spreadOut returns the members' squared distances, in rising order.
func (l *Local) spreadOut() []float64 {
	distances := l.distances(nil, l.members)
	slices.Sort(distances)
	return distances
}

// contest lets a rival challenge the model of the first goal: in turn, another frame and another smoothness.
func (l *Local) contest(ctx context.Context, evaluations int) {
	const rivalEvaluations = 8
	if l.contests++; l.contests%3 != 0 {
		l.turn(ctx, evaluations, rivalEvaluations)
		return
	}
	o, factor := l.value(), l.h.Constants.SmoothScale
	if factor == 0 {
		return
	}
	o.challenge(ctx, &l.rival, rivalEvaluations, 0, func(start *kriging.Hyper) {
		if l.rival.single().Options.Kernel = kernel.RBF; o.single().Options.Kernel == kernel.RBF {
			l.rival.single().Options.Kernel, factor = kernel.Matern52, 1/factor
		}
		for d := range l.layout.smooth {
			start.LengthScales[d] *= factor
		}
	})
}
