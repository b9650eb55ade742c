package surrogate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/kernel"
)

// Local is a model of the nearest neighbours of one result, its centre. Each goal and constraint has a gp.Model
// at its likeliest hyperparameters. As results gather there, the neighbourhood shrinks, and so it sees detail that
// the global model takes for noise. It needs an ordered axis.
type Local struct {
	Centre int

	models[*localOutput]
	metric metric
	prior  prior
	spare  localOutput // the memory of an alternative to the first output

	shortlist []int   // several times as many results as are wanted, so that a fit need not look at the rest
	listed    int     // results that have been offered to it
	size      float64 // neighbours wanted
	perAxis   float64 // the least of those for each axis, if the function is smooth

	fits, selections int
	radius, reach    float64 // of the neighbourhood's inner half; and of all of it, squared
	relativeError    float64
	noisy            bool
}

// Limits on time, in operations. Under noise one reading tells less, so they are lower.
const (
	fitEffort, noisyFitEffort     = 5e8, 5e7   // for one fit
	localEffort, noisyLocalEffort = 8e6, 3.5e5 // for each result
)

const shortlistSize = 768

// NewLocal returns a local model round a result. The length scales give its first metric.
func NewLocal(h *History, centre int, scales []float64) *Local {
	return &Local{Centre: centre, models: models[*localOutput]{h: h}, metric: metric{scales: scales}, perAxis: h.Constants.ManyNeighbours}
}

// Radius returns that of the neighbourhood's inner half, in length scales.
func (l *Local) Radius() float64 { return l.radius }

// Noisy reports whether much of the variation nearby is noise.
func (l *Local) Noisy() bool { return l.noisy }

// RelativeError returns the typical error of predicting one of the better neighbours from the others, as a part
// of its gap from the best.
func (l *Local) RelativeError() float64 { return l.relativeError }

// Seen returns how many results the history had when the model last took some in.
func (l *Local) Seen() int { return l.seen }

// Fitted reports whether there has been a fit.
func (l *Local) Fitted() bool { return l.fits > 0 }

// Covers reports whether result i lies within Radius.
func (l *Local) Covers(i int) bool { return l.distances(i)[0] <= l.radius*l.radius }

// Widen changes how many neighbours per axis a smooth function is learned from. Many follow
// a valley well, but only few give the last digits.
func (l *Local) Widen(by float64) {
	l.perAxis = min(max(l.perAxis+by, l.h.Constants.FewNeighbours), l.h.Constants.ManyNeighbours)
}

// distances returns the squared ones of some results from the centre.
func (l *Local) distances(results ...int) []float64 {
	l.metric.centre = l.h.X(l.Centre)
	return l.metric.distances(l.h, results)
}

func (l *Local) usable() bool { return len(l.outputs) > 0 && l.outputs[0].model != nil }

func (l *Local) smooth() bool { return l.usable() && l.outputs[0].kernel == kernel.RBF }

// fitCost returns about how many operations one evaluation of the likelihood takes.
func (l *Local) fitCost() float64 {
	n := float64(len(l.members))
	return n * n * (n + 100 + 10*float64(len(l.h.Axes)))
}

// Update brings the model up to date, and sets p to it. It reports false if there is no model.
func (l *Local) Update(ctx context.Context, p *Posterior) bool {
	if !l.extend() {
		if err := l.fit(ctx); err != nil {
			if l.fitted, l.seen = 0, 0; ctx.Err() == nil {
				l.h.FallBack(err, true)
			}
			return false
		}
	}
	return l.expose(p, false)
}

// extend adds the new results in O(n²) each, and reports whether that will do. A fit is put off for
// longer the more it costs, and the less one reading can tell.
func (l *Local) extend() bool {
	h, effort := l.h, max(localEffort*worth(l.h.Len()), noisyLocalEffort)
	if l.noisy {
		effort = noisyLocalEffort
	}
	if fresh := h.Len() - l.fitted; fresh > 0 && (!l.usable() || float64(fresh)*effort >= l.fitCost() || fresh*8 > len(l.members)) {
		return false
	}
	if len(l.outputs) < len(h.columns) || !slices.Contains(l.members, l.Centre) && l.Centre < l.seen {
		return false
	}
	if l.seen == h.Len() {
		return true
	}
	from := len(l.members)
	for ; l.seen < h.Len(); l.seen++ {
		if i := l.seen; h.offsets[i] == nil && l.distances(i)[0] <= l.reach || i == l.Centre {
			l.members = append(l.members, i)
		}
	}
	return l.failures.extend(h, l.members) && l.each(0, func(o *localOutput, _ int) error { return o.extend(h, l.members, from, &l.failures) }) == nil
}

// neighbours returns, in order of arrival, the k nearest results that have values, and the failures among them.
// Once it has enough for a slope, it stops at a wide gap, beyond which results would only blur the scale.
func (l *Local) neighbours(k int) (members []int) {
	h := l.h
	l.metric.centre = h.X(l.Centre)
	if h.Len()-l.listed > shortlistSize || l.Centre < l.listed && !slices.Contains(l.shortlist, l.Centre) {
		l.shortlist, l.listed = union(h.searchable(&l.metric), []int{l.Centre}), h.Len()
	}
	for ; l.listed < h.Len(); l.listed++ {
		l.shortlist = append(l.shortlist, l.listed)
	}
	l.shortlist = l.metric.nearest(h, l.shortlist, shortlistSize)
	const wideGap = 5 // times as far as the last neighbour
	valued, last, distances := 0, 0.0, l.distances(l.shortlist[:min(len(l.shortlist), 2*k)]...)
	for at, i := range l.shortlist {
		if at < len(distances) {
			if valued > h.Ordered()+1 && distances[at] > wideGap*wideGap*last {
				break
			}
			last = distances[at]
		}
		switch {
		case valued == k || !h.counts(i) || h.offsets[i] != nil:
		case !h.Failed(i):
			members, valued = append(members, i), valued+1
		case len(members)-valued < k:
			members = append(members, i)
		}
	}
	slices.Sort(members)
	return members
}

// fit chooses the neighbours afresh, and fits the models to them.
func (l *Local) fit(ctx context.Context) error {
	h, c, d := l.h, l.h.Constants, float64(l.h.Ordered())
	perAxis := c.FewNeighbours
	if l.smooth() { // it can be learned from further away
		perAxis = l.perAxis
	}
	l.size = min(max(l.size, min(perAxis*d+6, 200)), 25*d+30, 240)
	if l.members = l.neighbours(int(l.size)); len(l.members) == 0 {
		l.outputs = nil
		return nil
	}
	l.prior = prior{h, c.LocalScale * l.extent()}
	fresh, effort := h.Len()-l.fitted, fitEffort
	if l.noisy {
		effort = noisyFitEffort
	}
	evaluations := int(min(float64(4+fresh), 15, max(effort/l.fitCost(), 4)))
	if err := l.fitOutputs(ctx, evaluations); err != nil || !l.usable() {
		return err
	}
	// Under noise an alternative seldom wins.
	if l.fits++; !l.noisy && (l.fits%2 == 0 || fresh > 4) || l.fits%4 == 0 {
		l.selectModel(ctx, evaluations)
	}
	first := l.outputs[0]
	l.fitted, l.seen, l.metric.scales, l.metric.frame = h.Len(), h.Len(), first.hypers[0].LengthScales, first.frame
	distances := slices.Sorted(slices.Values(l.distances(l.members...)))
	l.radius, l.reach = math.Sqrt(max(floats.Quantile(distances, 0.5), 1e-28)), slices.Max(distances)

	latest := first.relativeError()
	l.relativeError = math.Sqrt(cmp.Or(l.relativeError, latest) * latest) // one fit's figure is erratic

	// A neighbourhood that is mostly noise needs more points.
	share := first.noiseShare()
	switch l.noisy = share > c.NoisyShare; {
	case share > c.GrowthShare:
		l.size += float64(fresh)
	case !l.noisy && l.smooth():
		l.size = 0
	case !l.noisy:
		l.size -= float64(fresh)
	}
	return ctx.Err()
}

// fitOutputs fits the classifier and then every column, each with so many evaluations of the likelihood.
func (l *Local) fitOutputs(ctx context.Context, evaluations int) error {
	h := l.h
	for len(l.outputs) < len(h.columns) {
		l.outputs = append(l.outputs, &localOutput{output: output{encoding: encoding{column: len(l.outputs), frame: l.metric.frame}}, knee: wideKnee})
	}
	if err := l.failures.fit(ctx, h, l.members, l.prior.scale); err != nil {
		return err
	}
	return l.each(l.fitCost()*float64(evaluations), func(o *localOutput, threads int) error { return o.refit(ctx, l, evaluations, threads) })
}

// extent returns the root mean square distance of the members from the centre, along the ordered axes.
func (l *Local) extent() float64 {
	sum, centre := 0.0, l.h.X(l.Centre)
	for _, i := range l.members {
		x := l.h.X(i)
		for _, axis := range l.h.ordered {
			sum += (x[axis] - centre[axis]) * (x[axis] - centre[axis])
		}
	}
	return max(math.Sqrt(sum/float64(len(l.members))), 1e-14)
}
