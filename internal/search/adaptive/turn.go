package adaptive

import (
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/maximize"
)

// A turn is one request, as it stands while a proposer is asked for a point.
type turn struct {
	*search.Request
	*search.Design
	ctx    context.Context
	study  *study
	insist bool // another proposer has passed

	modelled bool    // there are results enough for a model
	coverage float64 // from 0 to 1, with the trials for each axis
	progress float64 // from 0 to 1, through the budget; without one, the coverage
	ending   bool    // what is left of the budget is for polishing
	shares   shares

	views []*view // those opened
}

// crowd is how many pending points the models learn of. With more, each suggestion is the best of a
// few random candidates, which keeps a huge batch cheap and diverse.
const crowd = 128

// busy reports whether so many points are pending that no single one is worth much care.
func (t *turn) busy() bool { return len(t.Pending) >= 16 }

// open returns the view, up to date with the pending points, or nil if it has no model. The first
// time in a request, prepare makes it ready.
func (t *turn) open(v *view, prepare func(*turn) bool) *view {
	first := !v.opened
	if first {
		v.opened, v.believed, t.views = true, max(0, len(t.Pending)-crowd), append(t.views, v)
		v.usable = prepare(t)
	}
	if !v.usable || t.ctx.Err() != nil {
		return nil
	}
	for ; v.believed < len(t.Pending) && (first || len(t.Pending) <= crowd); v.believed++ {
		v.Believe(t.Pending[v.believed])
	}
	return v
}

// global returns the view of the whole cube, or nil.
func (t *turn) global() *view { return t.open(&t.study.whole, t.study.openGlobal) }

// end makes the models forget the request's pending points.
func (t *turn) end() {
	for _, v := range t.views {
		v.opened = false
		v.posterior.Forget()
	}
	t.study.Team.Rest()
}

// begin returns the maximizer, with no candidates, for a view.
func (t *turn) begin(v *view) *maximize.Maximizer {
	m := &t.study.maximizer
	m.Begin(&v.Score, &v.Region, t.Rand)
	return m
}

// Limits on the time of a climb.
const climbEvaluations, climbEffort = 25, 4e6

// search returns the maximizer with the best candidates of a view, found from about count.
func (t *turn) search(v *view, count int) *maximize.Maximizer {
	m := t.begin(v)
	if len(t.Pending) > crowd {
		m.Sample(12)
	} else {
		m.Search(count)
		// A climb is short where gradients are dear, and rare when the point is one of very many.
		cost := v.posterior.Cost() * float64(v.posterior.Goals()+v.posterior.Limits())
		if v == &t.study.whole && t.study.front == nil && t.study.global.Divided() {
			cost = climbEffort // the trust region does the climbing
		}
		if evaluations := min(climbEvaluations, climbEffort/cost); evaluations >= 5 && (!t.busy() || t.Rand.IntN(6) == 0) {
			m.Climb(int(evaluations))
		}
		m.Simplify()
	}
	return m
}

// take takes the best candidate that is new, and not stale if that is given.
func (t *turn) take(m *maximize.Maximizer, stale func(x []float64) bool) bool {
	// A model that suspects noise would gladly measure a pending point twice.
	pending := t.Pending[max(0, len(t.Pending)-crowd):]
	return m.Offer(func(x []float64) bool {
		return !slices.ContainsFunc(pending, func(p []float64) bool { return m.Region().Close(x, p) }) && (stale == nil || !stale(x)) && t.Take(x)
	}, 1) > 0
}

// latest returns the point last taken.
func (t *turn) latest() []float64 { return t.Pending[len(t.Pending)-1] }

// slack returns how far rounding may move a point: well under a thousandth of the way to the nearest that
// has been tried. Finding that takes a pass over them, so the points of a very long study are not rounded.
func (t *turn) slack(x []float64) float64 {
	const share, most = 5e-4, 4096
	if t.study.Len()+len(t.Pending) > most {
		return 0
	}
	nearest := 0.1 // squared
	consider := func(p []float64) {
		const block = 16 // axes, after which most points are too far already
		sum := 0.0
		for from := 0; from < len(x) && sum < nearest; from += block {
			sum += floats.SquaredDistance(x[from:min(from+block, len(x))], p[from:])
		}
		nearest = min(nearest, sum)
	}
	for i := range t.study.Len() {
		consider(t.study.X(i))
	}
	for _, p := range t.Pending {
		consider(p)
	}
	return share * math.Sqrt(nearest)
}
