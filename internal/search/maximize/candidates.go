package maximize

import (
	"math"
	"slices"
)

// Candidates are points of the cube with scores. Higher is better, and NaN is worst.
type Candidates struct {
	X, Scores []float64
	kept      []ranked
	order     []int
}

type ranked struct {
	score float64
	index int
}

// Reset leaves no candidates.
func (c *Candidates) Reset() { c.X, c.Scores = c.X[:0], c.Scores[:0] }

// At returns candidate i, when all have their scores.
func (c *Candidates) At(i int) []float64 {
	dim := len(c.X) / len(c.Scores)
	return c.X[i*dim:][:dim]
}

// Top returns the indices of the k best, best first. Ties go to the earlier. The result is valid
// until the next call.
func (c *Candidates) Top(k int) []int {
	byScore := func(a, b ranked) int {
		if a.score > b.score || a.score == b.score && a.index < b.index {
			return -1
		}
		return 1
	}
	kept, cut := c.kept[:0], math.NaN()
	for i, score := range c.Scores {
		if score != score {
			score = math.Inf(-1)
		}
		if score <= cut {
			continue
		}
		if kept = append(kept, ranked{score, i}); len(kept) == 2*k+8 {
			slices.SortFunc(kept, byScore)
			kept, cut = kept[:k], kept[k-1].score
		}
	}
	slices.SortFunc(kept, byScore)
	c.kept, c.order = kept, c.order[:0]
	for _, r := range kept[:min(k, len(kept))] {
		c.order = append(c.order, r.index)
	}
	return c.order
}

// Offer offers the candidates to take, best first, until n are taken. It returns how many were.
func (c *Candidates) Offer(take func(x []float64) bool, n int) (taken int) {
	for offered, k := 0, n; offered < len(c.Scores); k *= 8 {
		for _, i := range c.Top(k)[offered:] {
			if offered++; take(c.At(i)) {
				if taken++; taken == n {
					return taken
				}
			}
		}
	}
	return taken
}
