// Package simd holds the vector routines under everything else: NEON, AVX2 and AVX-512, and the
// portable twin of each.
//
// Routines work on panels. A panel is a row-major matrix of Width columns, whose columns (lanes)
// are independent: candidates, right-hand sides, or points. Packed points are a sequence of
// panels of dim rows, one point to a lane. A tile is Rows rows of a panel. Assembly cannot be
// preempted, so a call covers one tile or one panel. Each function cuts its slices to what the
// routine touches, so a short one panics instead of letting assembly run past its end.
//
// The fastest path that the processor has is chosen at start-up. The build tag purego leaves only
// the portable one, and the environment variable BOPRO_SIMD picks a path by name if it is there.
package simd

import "os"

//go:generate go run ./gen

// MaxWidth and MaxRows bound Width and Rows on every path.
const (
	MaxWidth = 24
	MaxRows  = 8
)

const (
	// maxDecay caps the exponent of a covariance. The floor of about 1e-40 that results keeps
	// subnormal numbers, which are slow, out of the factorisation.
	maxDecay  = 100
	minExp    = -700
	minWeight = 1e-150
)

// A path is one implementation of every routine.
type path struct {
	name        string
	width, rows int

	mulAdd, mulSub, substitute func(rows, lanes, depth int, a, b, c []float64)
	factorize                  func(lanes, depth int, u, reciprocals []float64)
	copyRows                   func(rows, lanes, dstStride, srcStride int, dst, src []float64)
	solve                      func(depth, stride int, a, b, reciprocals, src, dst []float64)
	combine, dots              func(rows int, a, b, sums []float64)
	subRowDots, outerLess      func(rows int, a, b, dst []float64)
	distances, pointDistances  func(panels, dim int, points, query, dst []float64)
	spreads, bumps             func(panels, dim int, points, query, weights, dst []float64)
	pulls                      func(panels, dim int, points, query, weights, onPoints, onQuery []float64)
	warp                       func(dim int, terms, dst, src []float64)
	terms, mismatches          func(rows, dim int, points, query, terms, joint, additive []float64)
	blend                      func(rows int, factor, joint, additive, constant float64, dst, squares, sums []float64)
	gather, scatter            func(rows, dim int, picks []int, table, panel []float64)
	matern52, matern32, rbf    func(rows int, variance float64, values, slopes []float64)
	add, multiply, divide      func(rows int, dst, src []float64)
	log                        func(rows int, scale, offset, factor float64, dst, src []float64)
	exp                        func(rows int, scale float64, dst, src []float64)
	pool                       func(rows int, weights, means, variances, total, precision, moment []float64)
	poolScaled                 func(rows int, weights, means, variances, logs, total, precision, moment []float64)
}

// paths lists what this machine can run, fastest first. The last has the shape of AVX-512, so
// that callers can be tested with that shape anywhere.
func paths() []path {
	return append(vectorPaths(), portable("portable", 12, 4), portable("portable-wide", MaxWidth, MaxRows))
}

var active = choose(os.Getenv("BOPRO_SIMD"))

func choose(name string) path {
	all := paths()
	for _, p := range all {
		if p.name == name {
			return p
		}
	}
	return all[0]
}

// Name returns the name of the path in use.
func Name() string { return active.name }

// Width returns the number of lanes in a panel: three times Rows.
func Width() int { return active.width }

// Rows returns the number of rows in a tile: a multiple of 4.
func Rows() int { return active.rows }

// Panels returns how many panels hold n lanes.
func Panels(n int) int { return (n + active.width - 1) / active.width }

// Padded rounds n up to a multiple of Width.
func Padded(n int) int { return Panels(n) * active.width }
