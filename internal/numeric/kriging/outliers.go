package kriging

import (
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/outlier"
)

// Discount finds outliers by their left-out residuals. It makes the data's known noise the given one,
// which may be empty, plus the outliers'. An outlier spoils its neighbours' residuals too, so this is
// repeated until the same values stand out, at O(n³) a time. A strictness above 1 divides the limit on
// squared residuals, for hyperparameters that the outliers may have spoilt.
func (m *Model) Discount(known []float64, strictness float64) {
	w := borrow()
	defer w.release()
	n := m.Len()
	base := make([]float64, n)
	copy(base, known)
	mean, variance, squares := make([]float64, n), make([]float64, n), make([]float64, n)
	m.data.Known = append(m.data.Known, base[len(m.data.Known):]...)
	for range 10 {
		m.LeaveOneOut(mean, variance)
		for i, y := range m.data.Y {
			variance[i] += m.hyper.Noise + m.hyper.Variance*m.data.Noise[i] + base[i]
			squares[i] = (y - mean[i]) * (y - mean[i]) / variance[i]
		}
		limit, before, moved := outlier.LimitFor(squares)/strictness, slices.Clone(m.data.Known), 0.0
		for i, v := range variance {
			m.data.Known[i] = base[i] + min(outlier.Noise(squares[i]*v, v, limit), 1e200*m.hyper.Variance)
			// How far the value's weight has changed, where 1 is its full weight.
			change := v/(v+m.data.Known[i]-base[i]) - v/(v+before[i]-base[i])
			moved = max(moved, change, -change)
		}
		if floats.Equal(before, m.data.Known) {
			return
		}
		if m.factorize(w, false) >= 0 { // less noise can make R singular
			m.data.Known, moved = before, 0
			m.factorize(w, false)
		}
		if m.solve(); moved < 0.3 {
			return
		}
	}
}
