package adaptive

import (
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/maximize"
	"github.com/bopro-go/bopro/internal/strategy"
	"github.com/bopro-go/bopro/internal/tuning"
)

// A turn is one request, as it stands while a proposer is asked for a point.
type turn struct {
	*strategy.Request
	*strategy.Design
	ctx    context.Context
	study  *study
	insist bool // another proposer has passed

	modelled bool    // there are results enough for a model
	progress float64 // from 0 to 1, through the budget or a guess at it
	ending   bool    // what is left of the budget is for polishing
	promise  float64 // the gain expected in the incumbent's basin, as a part of the typical variation
	shares   tuning.Shares

	views []*view // those opened
}

// crowd is how many pending points the models learn of. With more, each suggestion is the best of a
// few random candidates, which keeps a huge batch cheap and diverse.
const crowd = 128

// busy reports whether so many points are pending that no single one is worth much care.
func (t *turn) busy() bool { return len(t.Pending) >= 16 }

// assess works out the stage of the search, and so the basic shares of the proposers.
func (t *turn) assess() {
	s := t.study
	c, d := s.Constants, float64(len(s.Axes))
	t.modelled = s.Valued() >= 3 && s.Varied() || s.Valued() >= 2 && len(s.Related) > 0
	t.progress, t.ending = 1-math.Exp(-float64(t.Trials)/(c.Horizon*d)), false
	if left := float64(s.Budget - t.Spent); left > 0 {
		t.progress = float64(t.Spent) / float64(s.Budget)
		t.ending = left < min(c.Ending*float64(s.Budget), 10*d+10)
	}
	stuck := false
	if t.promise = math.Inf(1); s.basin != nil {
		t.promise, stuck = s.basin.promise/s.typical, s.basin.stalled > c.Stuck*(d+2)
	}
	switch ordered := float64(s.Ordered()); {
	case !t.modelled:
		t.shares = tuning.Shares{}
	case s.front != nil:
		t.shares = c.FrontShares
	case s.Rough() || s.Domain.Listed() != nil:
		t.shares = c.RoughShares
		t.shares.Coordinate *= math.Pow(c.LateCoordinate, t.progress)
		if s.goodDefault() && s.Valued() < 2*len(s.Axes) {
			t.shares.Coordinate = t.shares.Global
		}
		t.shares.Local *= math.Pow(c.SmoothLocal, s.smoothness())
		if ordered == 0 || s.Domain.Listed() != nil || float64(s.Valued()) < min(c.LocalStart*d, 60) {
			t.shares.Local = 0
		}
	case s.goodDefault() && float64(s.Valued()) < min(c.LocalStart*ordered, 60):
		t.shares = c.DefaultShares
	case s.Best() < 0 || float64(s.Valued()) < min(c.LocalStart*ordered, 60):
		t.shares = tuning.Shares{Global: 1}
	case t.promise > c.Descending && !stuck:
		global := c.EarlyGlobal + t.progress*(c.LateGlobal-c.EarlyGlobal)
		t.shares = tuning.Shares{Global: global, Coordinate: c.CoordinateRatio * global, Local: 1 - global, Restart: c.EarlyRestart}
	case !(t.promise > 1e-13): // the basin is used up
		t.shares = c.SpentShares
	case t.ending:
		t.shares = c.EndingShares
	default:
		t.shares = c.PolishingShares
	}
}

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

// search returns the maximizer with the best candidates of a view, found from about count.
func (t *turn) search(v *view, count int) *maximize.Maximizer {
	m := t.begin(v)
	if len(t.Pending) > crowd {
		m.Sample(12)
	} else {
		m.Search(count)
		// A climb is short where gradients are dear, and rare when the point is one of very many.
		c, cost := t.study.Constants, v.posterior.Cost()*float64(v.posterior.Goals()+v.posterior.Limits())
		if evaluations := min(c.ClimbEvaluations, c.ClimbEffort/cost); evaluations >= 5 && (!t.busy() || t.Rand.IntN(6) == 0) {
			m.Climb(int(evaluations))
		}
	}
	return m
}

// take takes the best candidate that is new. Unless the turn insists, it mostly passes if no score
// is above hopeless.
func (t *turn) take(m *maximize.Maximizer, hopeless float64) bool {
	if len(m.Scores) == 0 {
		return false
	}
	picky := !t.insist && t.shares.Local > 0 && len(t.Pending) <= crowd && t.study.Feasible(t.study.incumbent())
	if picky && m.Scores[m.Top(1)[0]] < hopeless && t.Rand.Float64() > t.study.Constants.LongShot {
		return false
	}
	// A model that suspects noise would gladly measure a pending point twice.
	pending := t.Pending[max(0, len(t.Pending)-crowd):]
	return m.Offer(func(x []float64) bool {
		return !slices.ContainsFunc(pending, func(p []float64) bool { return m.Region().Close(x, p) }) && t.Take(x)
	}, 1) > 0
}

// latest returns the point last taken.
func (t *turn) latest() []float64 { return t.Pending[len(t.Pending)-1] }
