package simd

import "math"

// Combine adds weights[i] times row i of the panel to sums, for every weight.
func Combine(weights, panel, sums []float64) {
	active.combine(len(weights), weights, panel[:len(weights)*active.width], sums[:active.width])
}

// Dots adds to sums the dot product of each lane of a with that lane of b.
func Dots(rows int, a, b, sums []float64) {
	w := active.width
	active.dots(rows, a[:rows*w], b[:rows*w], sums[:w])
}

// SubRowDots subtracts from each dst[i] the dot product of row i of the panel with lanes.
func SubRowDots(panel, lanes, dst []float64) {
	active.subRowDots(len(dst), panel[:len(dst)*active.width], lanes[:active.width], dst)
}

// OuterLess replaces panel[i][j] by column[i]·lanes[j] - panel[i][j].
func OuterLess(column, lanes, panel []float64) {
	active.outerLess(len(column), column, lanes[:active.width], panel[:len(column)*active.width])
}

// Distances writes to row i of dst the squared distances from packed point i to each point of
// the query panel. Here and below, dim is at least 1.
func Distances(panels, dim int, points, query, dst []float64) {
	w := active.width
	active.distances(panels, dim, points[:panels*dim*w], query[:dim*w], dst[:panels*w*w])
}

// PointDistances writes to dst[i] the squared distance from packed point i to one plain point.
func PointDistances(panels int, points, point, dst []float64) {
	w, dim := active.width, len(point)
	active.pointDistances(panels, dim, points[:panels*dim*w], point, dst[:panels*w])
}

// Spreads adds to sums[d][j] the sum over i of weights[i][j]·(point i - query j)², taking
// coordinate d alone: the likelihood's gradient by length scale.
func Spreads(panels, dim int, points, query, weights, sums []float64) {
	w := active.width
	active.spreads(panels, dim, points[:panels*dim*w], query[:dim*w], weights[:panels*w*w], sums[:dim*w])
}

// Pulls takes weights[i][j]·(query j - point i) for every pair. It adds that to point j of onQuery, and
// subtracts it from point i of onPoints: the likelihood's gradient by the points' coordinates. Both are
// packed points, and they must not overlap.
func Pulls(panels, dim int, points, query, weights, onPoints, onQuery []float64) {
	w := active.width
	active.pulls(panels, dim, points[:panels*dim*w], query[:dim*w], weights[:panels*w*w], onPoints[:panels*dim*w], onQuery[:dim*w])
}

// Bumps adds to dst[i][j] the sum over coordinates of u⁴·(c₀ + c₁u + c₂u² + c₃u³), where
// u = max(0, 1 - |point i - query j|) and c is the cubic.
func Bumps(panels, dim int, points, query, cubic, dst []float64) {
	w := active.width
	active.bumps(panels, dim, points[:panels*dim*w], query[:dim*w], cubic[:4], dst[:panels*w*w])
}

// Matern52 replaces the squared distances r² in values by covariances k, and writes -2·dk/d(r²)
// to slopes. Passing values as slopes discards those.
func Matern52(rows int, variance float64, values, slopes []float64) {
	active.matern52(rows, variance, values[:rows*active.width], slopes[:rows*active.width])
}

// Matern32 is like Matern52.
func Matern32(rows int, variance float64, values, slopes []float64) {
	active.matern32(rows, variance, values[:rows*active.width], slopes[:rows*active.width])
}

// RBF is like Matern52.
func RBF(rows int, variance float64, values, slopes []float64) {
	active.rbf(rows, variance, values[:rows*active.width], slopes[:rows*active.width])
}

// Add adds src to dst, number by number.
func Add(rows int, dst, src []float64) {
	active.add(rows, dst[:rows*active.width], src[:rows*active.width])
}

// Multiply multiplies dst by src, number by number.
func Multiply(rows int, dst, src []float64) {
	active.multiply(rows, dst[:rows*active.width], src[:rows*active.width])
}

// Divide divides dst by src, number by number.
func Divide(rows int, dst, src []float64) {
	active.divide(rows, dst[:rows*active.width], src[:rows*active.width])
}

// Log sets dst to scale·ln(offset + src/divisor). The logarithm's argument must be a positive
// normal number below 1e307.
func Log(rows int, scale, offset, divisor float64, dst, src []float64) {
	// Multiplying is faster. The factor errs upwards, so that divisor/divisor is never below 1.
	factor := min(1/divisor, math.MaxFloat64/2)
	if factor*divisor < 1 {
		factor = math.Nextafter(factor, math.Inf(1))
	}
	active.log(rows, scale, offset, factor, dst[:rows*active.width], src[:rows*active.width])
}

// Exp sets dst to exp(scale·src). The exponent must be below 700, and is raised to at least -700.
func Exp(rows int, scale float64, dst, src []float64) {
	active.exp(rows, scale, dst[:rows*active.width], src[:rows*active.width])
}

// Pool adds w to total, w/variance to precision and w·mean/variance to moment. The weight w is
// raised to at least 1e-150, so experts whose weights are all zero count alike.
func Pool(rows int, weights, means, variances, total, precision, moment []float64) {
	n := rows * active.width
	active.pool(rows, weights[:n], means[:n], variances[:n], total[:n], precision[:n], moment[:n])
}

// PoolScaled is Pool for variances that are multiplied by 2 to the power of logs, which are within ±1000.
func PoolScaled(rows int, weights, means, variances, logs, total, precision, moment []float64) {
	n := rows * active.width
	active.poolScaled(rows, weights[:n], means[:n], variances[:n], logs[:n], total[:n], precision[:n], moment[:n])
}
