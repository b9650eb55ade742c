package strategy

import (
	"cmp"
	"slices"
)

// candidates are points of the cube with scores. Higher is better, and NaN is worst.
type candidates struct {
	x, scores []float64
	order     []int
}

func (c *candidates) reset() { c.x, c.scores = c.x[:0], c.scores[:0] }

// at returns candidate i, when all have their scores.
func (c *candidates) at(i int) []float64 {
	dim := len(c.x) / len(c.scores)
	return c.x[i*dim:][:dim]
}

// top returns the indices of the k best, best first. Ties go to the earlier. The result is valid
// until the next call.
func (c *candidates) top(k int) []int {
	byScore := func(i, j int) int { return cmp.Or(cmp.Compare(c.scores[j], c.scores[i]), i-j) }
	order, cut := c.order[:0], -1
	for i, score := range c.scores {
		if cut >= 0 && !cmp.Less(c.scores[cut], score) {
			continue
		}
		if order = append(order, i); len(order) == 2*k+8 {
			slices.SortFunc(order, byScore)
			order, cut = order[:k], order[k-1]
		}
	}
	slices.SortFunc(order, byScore)
	c.order = order
	return order[:min(k, len(order))]
}

// offer offers the candidates to r, best first, until n are taken. It returns how many were.
func (c *candidates) offer(r *Request, n int) (taken int) {
	for offered, k := 0, n; offered < len(c.scores); k *= 8 {
		for _, i := range c.top(k)[offered:] {
			if offered++; r.take(c.at(i)) {
				if taken++; taken == n {
					return taken
				}
			}
		}
	}
	return taken
}
