package surrogate

import (
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/poe"
)

// A globalOutput is the global model of one goal or constraint.
//
// A goal has two: a general one of the value's logarithm, and an additive one of the value itself. The one with the
// higher evidence is used. A chain would not get from one to the other by small steps, since a change of the kernel
// alone, or of the transform alone, is a loss.
type globalOutput struct {
	output
	ensemble *gp.Ensemble
	evidence float64 // in the readings' units

	other   *globalOutput // the goal's other model, or nil
	waiting float64       // results before that is worth another fit
}

// Limits on time. More gains next to nothing.
const (
	maxMembers   = 4
	memberEffort = 5e4 // operations in a prediction by all the members
	resultEffort = 3e7 // operations of sampling, for each new result
	resultSweeps = 4   // over the inputs: the most for each new result
	mostFresh    = 4   // new results that count towards those two
)

// linearShift makes a logarithm all but linear, which keeps a sum a sum.
const linearShift = 30

func newGlobalOutput(column int, additive bool) *globalOutput {
	return &globalOutput{output: output{encoding: encoding{column: column}}, ensemble: &gp.Ensemble{Options: gp.EnsembleOptions{Additive: additive}}}
}

// warmStart returns an output with no data, whose chains go on from where this one's stand.
func (o *globalOutput) warmStart() *globalOutput {
	next := newGlobalOutput(o.column, false)
	if next.ensemble = o.ensemble.Clone(); o.other != nil {
		next.other = o.other.warmStart()
	}
	return next
}

// fit fits the model to the global model's members, with an effort for so many new results. With none it keeps
// the hyperparameters.
func (o *globalOutput) fit(ctx context.Context, g *Global, fresh, threads int) error {
	h := g.h
	if err := o.sample(ctx, g, float64(fresh), maxMembers, threads); err != nil || o.model == nil {
		return err
	}
	rows, inputs := len(o.data.y), len(h.Axes)
	if o.waiting -= float64(fresh); fresh > 0 && o.waiting <= 0 && o.column < h.Goals() && inputs > 1 && rows > 3*inputs {
		if err := o.selectModel(ctx, g, float64(fresh)/2, threads); err != nil {
			return err
		}
	}
	if len(g.members) == len(g.core) {
		return nil
	}
	o.data = o.dataSet(h, g.members, &g.failures)
	shared := o.hypers[0]
	shared.ExtraNoise = o.data.known()
	experts := &poe.Model{Options: poe.Options{ExpertSize: expertSize, Calibration: g.Calibration, Expert: gp.Options{Categorical: o.categorical(h)}, Threads: 1}}
	o.model, o.cost = experts, 3*predictionCost(expertSize, inputs) // a point asks two, whose panels are seldom full
	return experts.Condition(shared, o.inputs(h, o.data.results), o.data.y)
}

// selectModel fits the goal's other model, and changes to that if its evidence is higher.
func (o *globalOutput) selectModel(ctx context.Context, g *Global, fresh float64, threads int) error {
	other := o.other
	if other == nil {
		other = newGlobalOutput(o.column, true)
	}
	if o.other = other; other.sample(ctx, g, fresh, 1, threads) != nil || !(other.evidence > o.evidence) {
		// One result seldom moves the evidence by more than 2.
		o.waiting = min((o.evidence-other.evidence)/2, float64(len(o.data.y))/8)
		return ctx.Err()
	}
	*o, *other = *other, *o
	o.other, other.other = other, nil
	return o.sample(ctx, g, 0, maxMembers, threads)
}

func predictionCost(rows, inputs int) float64 { return float64(rows) * float64(rows+60+12*inputs) }

// sample encodes the results afresh, and fits up to so many members of the ensemble to those of the core.
func (o *globalOutput) sample(ctx context.Context, g *Global, fresh float64, members, threads int) error {
	h := g.h
	censored := o.imputeCensored(h, g.members, fresh > 0)
	if o.model = nil; !o.encode(g) {
		return nil
	}
	o.censored = censored
	if o.data = o.dataSet(h, g.core, &g.failures); len(o.data.y) == 0 { // only results far from the focus have this column
		o.data = o.dataSet(h, g.members, &g.failures)
	}
	x, n, e := o.inputs(h, o.data.results), float64(len(o.data.y)), &o.ensemble.Options
	e.Inputs, e.Seed, e.Threads, e.Variance = o.describe(h, x), h.Seed+uint64(o.column)<<32, threads, o.features.variance()
	if e.Members = min(max(int(memberEffort/(n*(n+60+float64(len(e.Inputs))))+0.5), 1), members); g.divided {
		e.Members = 1
	}
	stepCost := n*n*(n/3+100) + 4e4
	e.Steps = int(fresh * min(resultEffort*worth(len(o.data.y))/stepCost/float64(e.Members), float64(resultSweeps*(len(e.Inputs)+5))))
	var err error
	if e.Steps > 0 {
		err = o.ensemble.Fit(ctx, x, o.data.y, o.data.known())
	} else {
		err = o.ensemble.Condition(x, o.data.y, o.data.known())
	}
	if err != nil {
		return err
	}
	o.model, o.hypers, o.cost = o.ensemble, o.ensemble.Hypers(), float64(e.Members)*predictionCost(len(o.data.y), len(e.Inputs))
	if o.evidence = o.ensemble.Evidence() + o.logJacobian(h, &o.data); e.Additive {
		o.evidence -= h.Constants.AdditivePenalty
	}
	return nil
}

// encode chooses the encoding, and reports whether there is anything to learn.
func (o *globalOutput) encode(g *Global) bool {
	h := g.h
	results, readings := h.readingsOf(o.column, g.members)
	if len(results) == 0 || !h.graded(o.column) {
		return false
	}
	if o.encoding = h.newEncoding(o.column, results, readings); o.column >= h.Goals() {
		return true
	}
	c, typical := h.Constants, o.spread.typical
	shift := c.Shift * typical
	if h.Goals() > 1 {
		shift = c.WideShift * typical
	}
	if shift = o.spread.likeliestShift(readings, shift, c.ShiftPenalty); o.ensemble.Options.Additive {
		shift = linearShift * typical
	}
	if o.column < len(h.noise) {
		shift += c.NoiseShift * h.noise[o.column]
	}
	o.takeLogarithms(readings, shift)
	if o.impute(h, readings); g.related != nil && !g.divided {
		o.features = g.related[o.column].choose(results, readings, o.transform)
	}
	return true
}

// describe returns what the ensemble is told of the inputs of the rows x.
func (o *globalOutput) describe(h *History, x []float64) []gp.Input {
	const featureRange = 100 // in standard deviations
	inputs := slices.Repeat([]gp.Input{{Linear: true, Low: -featureRange, High: featureRange}}, o.width(h))
	for d := range len(h.Axes) + len(o.pinned) {
		if d >= len(h.Axes) {
			inputs[d] = extent(x[d:], len(inputs), 0)
			continue
		}
		in := extent(x[d:], len(inputs), 1)
		if in.Relevance = 2 * h.Plateaus().LogActive(d); h.Default != nil && in.High-in.Low == 1 { // a relevance is a rate squared
			if u := h.Default[d]; u > 0 && u < 1 {
				in.Middle = u
			}
		}
		inputs[d] = in
	}
	for _, d := range o.categorical(h) {
		inputs[d].Categorical = true
	}
	return inputs
}

// extent returns the range of the input at every stride-th place of x: from 0 to high, and as much more as holds all
// the rows but a stray few. So results from before a range was narrowed are seen at the scale that they were found on.
func extent(x []float64, stride int, high float64) gp.Input {
	var under, over []float64
	for at := 0; at < len(x); at += stride {
		if u := x[at]; u < 0 {
			under = append(under, -u)
		} else if u > high {
			over = append(over, u)
		}
	}
	furthest := func(beyond []float64, bound float64) float64 {
		if len(beyond) == 0 {
			return bound
		}
		slices.Sort(beyond)
		if strays := 1 + len(x)/stride/32; len(beyond) > strays {
			return beyond[len(beyond)-1-strays]
		} else if high == 0 { // a pinned parameter has no range of its own
			return beyond[0]
		}
		return bound
	}
	in := gp.Input{Low: -furthest(under, 0), High: furthest(over, high)}
	if !(in.High > in.Low) || math.IsInf(in.High-in.Low, 0) {
		in.Low, in.High = 0, 1
	}
	return in
}
