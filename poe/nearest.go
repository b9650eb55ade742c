package poe

import (
	"cmp"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/partition"
)

// asked returns how many experts answer for each point.
func (m *Model) asked() int {
	if m.fitted.Nearest < 0 || m.fitted.Partition == partition.Random {
		return len(m.experts)
	}
	return min(cmp.Or(m.fitted.Nearest, 4), len(m.experts))
}

// A question pairs an expert with a point of a block.
type question struct {
	expert, point int
	distance      float64
}

// questions lists the nearest experts of each of the points x, grouped by expert.
func (m *Model) questions(dst []question, x []float64) []question {
	dst, k := dst[:0], m.asked()
	for point := range len(x) / m.dim {
		first := len(dst)
		for i, e := range m.experts {
			q := question{i, point, floats.SquaredDistance(x[point*m.dim:][:m.dim], e.centre)}
			if len(dst) < first+k {
				dst = append(dst, q)
			} else if !(q.distance < dst[len(dst)-1].distance) {
				continue
			}
			at := len(dst) - 1
			for ; at > first && q.distance < dst[at-1].distance; at-- {
				dst[at] = dst[at-1]
			}
			dst[at] = q
		}
	}
	slices.SortFunc(dst, func(a, b question) int { return cmp.Or(a.expert-b.expert, a.point-b.point) })
	return dst
}

// addNearest adds to the workspace's product the answers of each point's nearest experts. If known
// is an expert, mean and variance hold its answers.
func (m *Model) addNearest(w *workspace, mean, variance, x []float64, known *expert) {
	w.questions = m.questions(w.questions, x)
	whole, part := &w.product, &w.part
	part.Weights, part.Calibrate, part.Unit = whole.Weights, whole.Calibrate, whole.Unit
	for rest := w.questions; len(rest) > 0; rest = rest[len(w.index):] {
		w.index = w.index[:0]
		for _, q := range rest {
			if q.expert != rest[0].expert {
				break
			}
			w.index = append(w.index, q.point)
		}
		e, mu, v := m.experts[rest[0].expert], w.mean[:len(w.index)], w.variance[:len(w.index)]
		if e == known {
			mu, v = dataset.Gather(mu, mean, 1, w.index), dataset.Gather(v, variance, 1, w.index)
		} else {
			w.x = dataset.Gather(w.x, x, m.dim, w.index)
			e.Predict(mu, v, w.x)
		}
		part.Reset(len(mu))
		part.Add(mu, v, e.hyper.Variance, e.hyper.Noise)
		for at, i := range w.index {
			whole.total[i] += part.total[at]
			whole.precision[i] += part.precision[at]
			whole.moment[i] += part.moment[at]
		}
	}
}
