package adaptive

import (
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/maximize"
)

// A request is one call of Suggest, as it stands while a proposer is asked for a point.
type request struct {
	*search.Request
	*search.Design
	ctx    context.Context
	study  *study
	insist bool // another proposer has passed

	modelled bool    // there are results enough for a model
	coverage float64 // from 0 to 1, with the trials for each axis
	progress float64 // from 0 to 1, through the budget; without one, the coverage
	ending   bool    // what is left of the budget is for polishing

	opened []*acquisition
}

// assess works out the stage of the search.
func (r *request) assess() {
	s, c := r.study, r.study.Constants
	r.modelled = s.Valued() >= 3 && s.Varied() || s.Valued() >= 2 && len(s.Related) > 0
	r.coverage = 1 - math.Exp(-float64(r.Trials)/(c.Horizon*float64(len(s.Axes))))
	if r.progress, r.ending = r.coverage, false; s.Budget > r.Spent {
		r.progress = float64(r.Spent) / float64(s.Budget)
		r.ending = r.progress > 1-c.Ending
	}
}

// maxPending is how many pending points the models learn of. With more, each suggestion is the best of a
// few random candidates, which keeps a huge batch cheap and diverse.
const maxPending = 128

// busy reports whether so many points are pending that no single one is worth much care.
func (r *request) busy() bool { return len(r.Pending) >= 16 }

// recentPending returns the latest pending points, up to maxPending.
func (r *request) recentPending() [][]float64 { return r.Pending[max(0, len(r.Pending)-maxPending):] }

// open returns the acquisition, up to date with the pending points, or nil if it has no model. The first
// time in a request, prepare makes it ready.
func (r *request) open(a *acquisition, prepare func(*request) bool) *acquisition {
	first := !a.opened
	if first {
		a.opened, a.pending, r.opened = true, max(0, len(r.Pending)-maxPending), append(r.opened, a)
		a.usable = prepare(r)
	}
	if !a.usable || r.ctx.Err() != nil {
		return nil
	}
	for ; a.pending < len(r.Pending) && (first || len(r.Pending) <= maxPending); a.pending++ {
		a.AddPending(r.Pending[a.pending])
	}
	return a
}

// global returns the acquisition over the whole cube, or nil.
func (r *request) global() *acquisition { return r.open(&r.study.whole, r.study.openGlobal) }

// end makes the models forget the request's pending points.
func (r *request) end() {
	for _, a := range r.opened {
		a.opened = false
		a.posterior.ClearPending()
	}
	r.study.Team.Rest()
}

// begin returns the maximizer, with no candidates, for an acquisition.
func (r *request) begin(a *acquisition) *maximize.Maximizer {
	m := &r.study.maximizer
	m.Begin(&a.Score, &a.Region, r.Rand)
	return m
}

// Limits on the time of a climb.
const climbEvaluations, climbEffort, ridgeClimbEffort = 25, 4e6, 3.2e7

// search returns the maximizer with the best candidates of an acquisition, found from about count.
func (r *request) search(a *acquisition, count int) *maximize.Maximizer {
	m, p := r.begin(a), &a.posterior
	if len(r.Pending) > maxPending {
		m.Sample(12)
		return m
	}
	m.Search(count)
	// A climb is short where gradients are dear, and rare when the point is one of very many.
	effort, outputs := climbEffort, float64(p.Goals()+p.Limits())
	if a == &r.study.whole && outputs > 1 { // the best points then lie on ridges, which random candidates miss
		effort = ridgeClimbEffort
	}
	evaluations := min(climbEvaluations, effort/(p.GradientCost()*outputs))
	if evaluations >= 5 && (!r.busy() || r.Rand.IntN(6) == 0) {
		m.Climb(int(evaluations))
	}
	m.Simplify()
	return m
}

// take takes the best candidate that is new, and not stale if that is given.
func (r *request) take(m *maximize.Maximizer, stale func(x []float64) bool) bool {
	// A model that suspects noise would gladly measure a pending point twice.
	pending := r.recentPending()
	return m.Offer(func(x []float64) bool {
		return !slices.ContainsFunc(pending, func(p []float64) bool { return m.Region().Close(x, p) }) && (stale == nil || !stale(x)) && r.Take(x)
	}, 1) > 0
}

// latest returns the point last taken.
func (r *request) latest() []float64 { return r.Pending[len(r.Pending)-1] }

// slack returns how far rounding may move a point: well under a thousandth of the way to the nearest that
// has been tried. Finding that takes a pass over them, so the points of a very long study are not rounded.
func (r *request) slack(x []float64) float64 {
	const share, most = 5e-4, 4096
	if r.study.Len()+len(r.Pending) > most {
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
	for i := range r.study.Len() {
		consider(r.study.X(i))
	}
	for _, p := range r.Pending {
		consider(p)
	}
	return share * math.Sqrt(nearest)
}
