package main

// routines lists what every machine implements. Package simd documents each under its exported name.
var routines = []struct {
	name, signature string
	body            func(*program)
}{
	{"mulAdd", "rows, lanes, depth int, a, b, c []float64", func(p *program) { multiplyTiles(p, false) }},
	{"mulSub", "rows, lanes, depth int, a, b, c []float64", func(p *program) { multiplyTiles(p, true) }},
	{"substitute", "rows, lanes, depth int, a, b, reciprocals []float64", substituteTiles},
	{"factorize", "lanes, depth int, u, reciprocals []float64", factorizeTile},
	{"copyRows", "rows, lanes, dstStride, srcStride int, dst, src []float64", copyRows},
	{"solve", "depth, stride int, a, b, reciprocals, src, dst []float64", solveTile},
	{"combine", "rows int, weights, panel, sums []float64", combine},
	{"dots", "rows int, a, b, sums []float64", dots},
	{"subRowDots", "rows int, panel, lanes, dst []float64", subRowDots},
	{"outerLess", "rows int, column, lanes, panel []float64", outerLess},
	{"distances", "panels, dim int, points, query, dst []float64", distances},
	{"pointDistances", "panels, dim int, points, point, dst []float64", pointDistances},
	{"spreads", "panels, dim int, points, query, weights, sums []float64", spreads},
	{"pulls", "panels, dim int, points, query, weights, onPoints, onQuery []float64", pulls},
	{"bumps", "panels, dim int, points, query, cubic, dst []float64", bumps},
	{"warp", "dim int, terms, dst, src []float64", warp},
	{"terms", "rows, dim int, points, query, terms, joint, additive []float64", terms},
	{"mismatches", "rows, dim int, points, query, terms, joint, additive []float64", mismatches},
	{"blend", "rows int, factor, joint, additive, constant float64, dst, squares, sums []float64", blend},
	{"gather", "rows, dim int, picks []int, table, panel []float64", gather},
	{"scatter", "rows, dim int, picks []int, table, panel []float64", scatter},
	{"matern52", "rows int, variance float64, values, slopes []float64", matern52},
	{"matern32", "rows int, variance float64, values, slopes []float64", matern32},
	{"rbf", "rows int, variance float64, values, slopes []float64", rbf},
	{"add", "rows int, dst, src []float64", func(p *program) { inPlace(p, add) }},
	{"multiply", "rows int, dst, src []float64", func(p *program) { inPlace(p, mul) }},
	{"divide", "rows int, dst, src []float64", func(p *program) { inPlace(p, div) }},
	{"log", "rows int, scale, offset, factor float64, dst, src []float64", logarithm},
	{"exp", "rows int, scale float64, dst, src []float64", exponential},
	{"pool", "rows int, weights, means, variances, total, precision, moment []float64", func(p *program) { pool(p, false) }},
	{"poolScaled", "rows int, weights, means, variances, logs, total, precision, moment []float64", func(p *program) { pool(p, true) }},
}
