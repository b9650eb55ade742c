package poe

import (
	"cmp"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/partition"
)

// asked returns how many experts answer for each point.
func (s *separate) asked() int {
	if s.options.Nearest < 0 || s.options.Partition == partition.Random {
		return len(s.parts)
	}
	return min(cmp.Or(s.options.Nearest, 4), len(s.parts))
}

// A question pairs an expert with a point of a block.
type question struct {
	expert, point int
	distance      float64
}

// questions lists the nearest experts of each of the points x, which are in the axes, grouped by expert.
func (s *separate) questions(dst []question, x []float64) []question {
	dst, k, dim := dst[:0], s.asked(), s.axes.dim()
	for point := range len(x) / dim {
		first := len(dst)
		for i, e := range s.parts {
			q := question{i, point, floats.SquaredDistance(x[point*dim:][:dim], e.centre)}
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
func (s *separate) addNearest(w *workspace, mean, variance, x []float64, known *part) {
	w.x = s.axes.append(w.x[:0], x)
	w.questions = s.questions(w.questions, w.x)
	whole, one := &w.product, &w.one
	one.Weights, one.Calibrate, one.Unit = whole.Weights, whole.Calibrate, whole.Unit
	for rest := w.questions; len(rest) > 0; rest = rest[len(w.index):] {
		w.index = w.index[:0]
		for _, q := range rest {
			if q.expert != rest[0].expert {
				break
			}
			w.index = append(w.index, q.point)
		}
		e, mu, v := s.parts[rest[0].expert], w.mean[:len(w.index)], w.variance[:len(w.index)]
		if e == known {
			mu, v = dataset.Gather(mu, mean, 1, w.index), dataset.Gather(v, variance, 1, w.index)
		} else {
			w.x = dataset.Gather(w.x, x, s.dim, w.index)
			e.model.Predict(mu, v, w.x)
		}
		one.Reset(len(mu))
		one.Add(mu, v, e.prior, e.own)
		for at, i := range w.index {
			whole.total[i] += one.total[at]
			whole.precision[i] += one.precision[at]
			whole.moment[i] += one.moment[at]
		}
	}
}
