package poe

import (
	"slices"

	"github.com/bopro-go/bopro/gp"
)

// An extension is an expert that has taken a pending point, and how many points it had before.
type extension struct {
	expert *gp.Model
	length int
}

// AddPending returns what Predict gives at a point whose value is awaited. The experts that answer there take
// their own means as observations, so the variance near it shrinks, and a search looks elsewhere. Pending points
// are not rows: they are not counted or saved, and ClearPending, Add or a fit forgets them. An expert that a very large model
// drops from its cache forgets them too.
func (m *Model) AddPending(x []float64) (mean, variance float64) {
	var out [2]float64
	if m.Predict(out[:1], out[1:], x); out[0] == out[0] {
		for _, e := range m.regressor.answering(x) {
			m.pending = append(m.pending, extension{e, e.Len()})
			e.AddPending(x)
		}
	}
	return out[0], out[1]
}

// ClearPending forgets all pending points.
func (m *Model) ClearPending() {
	for _, e := range slices.Backward(m.pending) {
		e.expert.Truncate(e.length)
	}
	m.pending = nil
}

// cloneExpert returns a copy of an expert without its pending points.
func (m *Model) cloneExpert(expert *gp.Model) *gp.Model {
	c := expert.Clone()
	if first := slices.IndexFunc(m.pending, func(e extension) bool { return e.expert == expert }); first >= 0 {
		c.Truncate(m.pending[first].length)
	}
	return c
}
