package gp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// Covariance writes the posterior covariance of the function among the k points x to dst, a row-major
// k×k matrix. Its diagonal is Predict's variance. A point that has a NaN gets a row and a column of them.
func (m *Model) Covariance(dst, x []float64) {
	m.checkPoints(nil, 0)
	dim := m.process.Dim()
	k := len(x) / dim
	if m.checkPoints(x, k); len(dst) != k*k {
		panic(fmt.Sprintf("gp: %d numbers are not the covariances of %d points", len(dst), k))
	}
	if k == 0 {
		return
	}
	// A point that is not finite stands far away meanwhile, so that it spoils no other.
	finite := slices.Clone(x)
	for at, v := range x {
		if !floats.Finite(v) {
			finite[at] = math.Copysign(1e150, v)
		}
	}
	m.process.Covariance(dst, finite)
	for at, v := range x {
		for i, j := at/dim, 0; v != v && j < k; j++ {
			dst[i*k+j], dst[j*k+i] = v, v
		}
	}
}

// Sample writes to dst one joint draw of the function, without noise, at the points x. It takes
// O(k²) memory and up to O(k³) time for k points. Points may repeat, and one that has a NaN gets NaN.
func (m *Model) Sample(dst, x []float64, rng *rand.Rand) {
	k := len(dst)
	m.Predict(dst, nil, x)
	covariance := make([]float64, k*k)
	m.Covariance(covariance, x)
	// Cholesky's method, always going on with the point that has most variance left. It needs no jitter,
	// and ends early where near points have fixed the others.
	left, rows := make([]float64, k), make([][]float64, k)
	for i := range left {
		left[i] = covariance[i*k+i]
	}
	negligible := 1e-14 * m.process.Variance()
	for {
		pivot, most := -1, negligible
		for i, v := range left {
			if v > most {
				pivot, most = i, v
			}
		}
		if pivot < 0 {
			return
		}
		root, draw, own := math.Sqrt(most), rng.NormFloat64(), rows[pivot]
		for i, v := range left {
			if v > 0 {
				entry := (covariance[pivot*k+i] - floats.Dot(own, rows[i])) / root
				entry = math.Copysign(min(math.Abs(entry), math.Sqrt(v)), entry) // rounding must not add variance
				rows[i], left[i], dst[i] = append(rows[i], entry), v-entry*entry, dst[i]+entry*draw
			}
		}
		left[pivot] = 0
	}
}
