package surrogate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/calibrate"
)

// Global is the model of the whole cube. Each goal and constraint has a gp.Ensemble on all the results, while those
// are few. Then it has a poe.Model on a bounded choice of them: those nearest a result in focus, and some from
// everywhere. Its experts share hyperparameters that the ensemble samples on the very nearest.
type Global struct {
	Calibration calibrate.Method // of the product

	models[*globalOutput]
	related []*related // by goal, or nil
	core    []int      // the members that the hyperparameters and the classifier learn from
	divided bool
}

// Sizes, in results.
const (
	maxExact   = 512 // for one process
	coreSize   = 160
	nearSize   = 320 // with the core
	spreadSize = 80
	expertSize = 128
)

const (
	refitShare     = 24  // one process is fitted again when its results have grown by one part in so many
	maxProductAxes = 128 // with more, the core alone costs as much as a product should
)

// NewGlobal returns the global model of a search.
func NewGlobal(h *History) *Global {
	g := &Global{models: models[*globalOutput]{h: h}}
	for goal := 0; goal < h.Goals() && len(h.Related) > 0; goal++ {
		g.related = append(g.related, &related{h: h, goal: goal, waiting: h.Related})
	}
	return g
}

// Divided reports whether the results have outgrown one process.
func (g *Global) Divided() bool { return g.divided }

// Update brings the model up to date round a result, and sets p to it. It reports false if there is no model.
func (g *Global) Update(ctx context.Context, p *Posterior, focus int) bool {
	g.h.Plateaus() // so that the columns' jobs only read it
	var err error
	if _, held := slices.BinarySearch(g.members, focus); g.due() || g.divided && !held && focus < g.seen {
		err = g.fit(ctx, focus)
	} else if g.seen < g.h.Len() {
		err = g.extend(ctx)
	}
	if err = cmp.Or(ctx.Err(), err); err != nil {
		if g.fitted = 0; ctx.Err() == nil {
			g.h.FallBack(err, false)
		}
		return false
	}
	return g.expose(p, true)
}

// due reports whether enough results have come for the hyperparameters to be sampled again.
func (g *Global) due() bool {
	wait := len(g.members) / refitShare
	if g.divided {
		wait = coreSize/2 - 1
	}
	return g.fitted == 0 || g.h.Len()-g.fitted > wait || len(g.outputs) < len(g.h.columns)
}

// admit takes the new results as members.
func (g *Global) admit() {
	for ; g.seen < g.h.Len(); g.seen++ {
		if g.h.marks[g.seen]&(excused|repeated) == 0 {
			g.members, g.core = append(g.members, g.seen), append(g.core, g.seen)
		}
	}
}

// choose sets the members for a fit.
func (g *Global) choose(focus int) {
	h := g.h
	if g.divided = g.divided || len(g.members)+h.Len()-g.seen > maxExact && h.Len()-h.Repeats() > maxExact; !g.divided {
		g.admit()
		return
	}
	m := metric{centre: h.X(focus), scales: slices.Repeat([]float64{1}, len(h.Axes))}
	if len(g.outputs) > 0 && g.outputs[0].model != nil {
		m.scales = g.outputs[0].lengthScales(h, m.centre)
	}
	all := h.searchable(&m)
	near, best := m.nearest(h, all, nearSize), append(h.Leaders(4), focus)
	g.core, g.members, g.seen = union(near[:min(len(near), coreSize)], best), union(near, evenChoice(all, spreadSize), best), h.Len()
	if len(h.Axes) > maxProductAxes {
		g.members = slices.Clone(g.core)
	}
	h.shed()
}

// fit samples the hyperparameters again, with an effort for each new result.
func (g *Global) fit(ctx context.Context, focus int) error {
	h := g.h
	g.choose(focus)
	fresh := min(h.Len()-g.fitted, mostFresh)
	for _, r := range g.related {
		r.learn(ctx)
	}
	if err := g.fitFailures(ctx); err != nil {
		return err
	}
	for g.fitted = h.Len(); len(g.outputs) < len(h.columns); {
		g.outputs = append(g.outputs, newGlobalOutput(len(g.outputs), false))
	}
	return g.each(float64(fresh)*resultEffort, func(o *globalOutput, threads int) error { return o.fit(ctx, g, max(fresh, 1), threads) })
}

// extend adds the new results to the models, and keeps their hyperparameters.
func (g *Global) extend(ctx context.Context) error {
	from := len(g.members)
	if g.admit(); !g.failures.extend(g.h, g.core) {
		if err := g.fitFailures(ctx); err != nil {
			return err
		}
	}
	return g.each(0, func(o *globalOutput, threads int) error {
		if o.extend(g.h, g.members, from, &g.failures) == nil {
			return nil
		}
		return o.fit(ctx, g, 0, threads)
	})
}

func (g *Global) fitFailures(ctx context.Context) error {
	return g.failures.fit(ctx, g.h, g.core, g.h.Constants.FailureScale*math.Sqrt(float64(len(g.h.Axes))))
}
