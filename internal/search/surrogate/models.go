package surrogate

import (
	"cmp"
	"slices"
)

// models are what a [Global] and a [Local] both have: some results, a model of each goal and constraint, and one of failure.
type models[O interface{ base() *output }] struct {
	h        *History
	members  []int // in order of arrival
	outputs  []O   // by column
	failures failureModel

	seen, fitted int // results at the last update, and at the last fit
}

// worth returns the share of the full effort on hyperparameters that a new result earns, when it is one of n.
// The more there are, the less it can change them.
func worth(n int) float64 {
	const full = 100
	return min(1, full*full/(float64(n)*float64(n)))
}

func (o *output) base() *output { return o }

// each does a job of about so many operations for every column. Threads share out the columns, or else the
// job is told that it may use them.
func (m *models[O]) each(operations float64, do func(o O, threads int) error) error {
	errs, threads := make([]error, len(m.outputs)), 1
	if len(errs) == 1 && operations > 0 {
		threads = m.h.lendThreads()
	}
	m.h.Team.Each(len(errs), (operations+8*m.outputs[0].base().cost)*float64(len(errs)), func(c int) { errs[c] = do(m.outputs[c], threads) })
	return cmp.Or(errs...)
}

// expose makes p the posterior of the models, and reports whether every goal has one.
func (m *models[O]) expose(p *Posterior, global bool) bool {
	if len(m.outputs) == 0 || slices.ContainsFunc(m.outputs[:m.h.Goals()], func(o O) bool { return o.base().model == nil }) {
		return false
	}
	p.VarianceMultiplier, p.h, p.global, p.failures, p.predictions = 1, m.h, global, &m.failures, p.predictions[:0]
	for _, o := range m.outputs {
		if o := o.base(); o.model != nil {
			p.add(o, o.model)
		}
	}
	if p.back = p.first().frame.Inverse(); m.failures.active() {
		p.add(nil, &m.failures.Classifier)
	}
	return true
}
