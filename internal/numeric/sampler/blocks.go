package sampler

import (
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/partition"
)

// blockSize is about how many rows one likelihood is worked out for.
const blockSize = 192

// poolSize is how many rows take part at most. More would not change the hyperparameters.
const poolSize = 1 << 16

// pool returns the rows that take part, in random order, given their sites. It keeps few of each site's, since a
// block of repeats shows the noise and nothing else.
func pool(d kriging.Data, first []int32, sites int, rng *rand.Rand) kriging.Data {
	most, taken := int32(max(3, blockSize/sites)), make([]int32, len(d.Y))
	var rows []int
	for _, i := range rng.Perm(len(d.Y)) {
		if taken[first[i]]++; taken[first[i]] <= most {
			if rows = append(rows, i); len(rows) == poolSize {
				break
			}
		}
	}
	dim := len(d.X) / len(d.Y)
	for input := range dim { // one that seldom varies must not seem constant
		differs := func(i int) bool { return d.X[i*dim+input] != d.X[rows[0]*dim+input] }
		for i, seen := 0, slices.ContainsFunc(rows, differs); !seen && i < len(d.Y); i++ {
			if seen = differs(i); seen {
				rows = append(rows, i)
			}
		}
	}
	return d.Gather(kriging.Data{}, rows)
}

// blocks deals out the rows of a large data set. The sum of the blocks' log likelihoods stands in for that of
// the whole. Blocks of neighbours show the detail, on which predictions depend. But who is a neighbour
// depends on the hyperparameters, so at first half of the blocks are random.
type blocks struct {
	options kriging.Options
	data    kriging.Data
	rng     *rand.Rand
	team    *parallel.Team

	near  [][]int
	dealt int // since near was made
}

func (b *blocks) count() int { return (len(b.data.Y) + blockSize*7/8) / blockSize }

// random returns a block of any rows.
func (b *blocks) random() []int {
	n := len(b.data.Y)
	rows, from := make([]int, n/b.count()), b.rng.IntN(n)
	for i := range rows {
		rows[i] = (from + i) % n // the pool is shuffled
	}
	return rows
}

// neighbours returns the next block of rows that are near each other.
func (b *blocks) neighbours(h *kriging.Hyper) []int {
	// Splitting again costs about as much as a few blocks in a hundred.
	if b.near == nil || b.dealt >= min(max(2*len(b.near), 20), 150) {
		b.split(kriging.NewMetric(b.options, h, b.data.X))
		b.rng.Shuffle(len(b.near), func(i, j int) { b.near[i], b.near[j] = b.near[j], b.near[i] })
		b.dealt = 0
	}
	b.dealt++
	return b.near[b.dealt%len(b.near)]
}

// split cuts the rows into blocks of neighbours: first into two halves, which threads can then share.
func (b *blocks) split(metric *kriging.Metric) {
	n, dim, count := len(b.data.Y), metric.Dim(), b.count()
	points, rows, cost := metric.Map(b.data.X, b.team), make([]int, n), 2000*float64(n)
	for i := range rows {
		rows[i] = i
	}
	rank := n * (count / 2) / count
	partition.Bisect(make([]float64, dim), points, dim, rows, rank)
	halves, counts := [2][]int{rows[:rank], rows[rank:]}, [2]int{count / 2, count - count/2}
	var parts [2][][]int
	b.team.Each(2, cost, func(k int) {
		// Split cannot fail: the metric's coordinates are finite, and there are more rows than blocks.
		parts[k], _ = partition.Split(partition.BallTree, dataset.Gather(nil, points, dim, halves[k]), dim, counts[k], nil)
		for _, part := range parts[k] {
			for i, at := range part {
				part[i] = halves[k][at]
			}
		}
	})
	b.near = slices.Concat(parts[:]...)
}
