// Package partition divides points into groups, such as the training sets of the
// experts in a product of Gaussian processes.
//
// Points are rows of one flat slice: point i is x[i*dim : (i+1)*dim]. Distances
// are Euclidean, so the coordinates should have comparable scales.
package partition

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// A Method is a way to divide points.
type Method int

const (
	// BallTree cuts the points in two across their direction of greatest
	// spread, and each side again, at ranks that make the sizes of the parts
	// differ by at most one. It uses no randomness, and takes
	// O(n·dim·log parts) time.
	BallTree Method = iota
	// KMeans groups points round their nearest centres, by at most 30 rounds
	// of Lloyd's algorithm from a k-means++ start. Parts are compact, but their
	// sizes vary. A round takes O(n·dim·parts) time.
	KMeans
	// Random deals the points into parts whose sizes differ by at most one,
	// without regard to where they lie.
	Random
)

// String returns "ball tree", "k-means" or "random".
func (m Method) String() string {
	switch m {
	case BallTree:
		return "ball tree"
	case KMeans:
		return "k-means"
	case Random:
		return "random"
	}
	return fmt.Sprintf("Method(%d)", int(m))
}

// Split divides the points of x into the given number of parts, and returns the
// indices of each part's points. Every point is in exactly one part, and no part
// is empty, even if points repeat. Appending to one part leaves the others alone.
//
// The coordinates must be finite, and parts from 1 to the number of points. rng
// may be nil for [BallTree].
func Split(m Method, x []float64, dim, parts int, rng *rand.Rand) ([][]int, error) {
	if err := check(m, x, dim, parts, rng); err != nil {
		return nil, err
	}
	if m == KMeans {
		return kMeans(points{x, dim}, parts, rng), nil
	}

	index := make([]int, len(x)/dim)
	for i := range index {
		index[i] = i
	}
	// Part p is index[starts[p]:starts[p+1]].
	starts := make([]int, parts+1)
	for p := range starts {
		starts[p] = int(int64(p) * int64(len(index)) / int64(parts))
	}
	if m == Random {
		rng.Shuffle(len(index), func(i, j int) { index[i], index[j] = index[j], index[i] })
	} else {
		newBisector(points{x, dim}, len(index)).divide(make([]float64, dim), index, starts)
	}
	groups := make([][]int, parts)
	for p := range groups {
		groups[p] = index[starts[p]:starts[p+1]:starts[p+1]]
	}
	return groups, nil
}

func check(m Method, x []float64, dim, parts int, rng *rand.Rand) error {
	switch {
	case m < BallTree || m > Random:
		return fmt.Errorf("partition: unknown method %d", int(m))
	case m != BallTree && rng == nil:
		return fmt.Errorf("partition: the %v method needs a random generator", m)
	case dim < 1 || len(x)%dim != 0:
		return fmt.Errorf("partition: %d numbers are not a whole number of points of dimension %d", len(x), dim)
	case parts < 1 || parts > len(x)/dim:
		return fmt.Errorf("partition: cannot divide %d points into %d parts", len(x)/dim, parts)
	}
	for i, v := range x {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return fmt.Errorf("partition: coordinate %d of point %d is %v", i%dim, i/dim, v)
		}
	}
	return nil
}
