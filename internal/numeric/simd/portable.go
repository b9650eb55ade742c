package simd

import "math"

// A shape implements every routine in plain Go, for panels and tiles of a given size.
type shape struct{ width, rows int }

func portable(name string, width, rows int) path {
	s := shape{width, rows}
	return path{
		name: name, width: width, rows: rows,
		mulAdd:     func(rows, lanes, depth int, a, b, c []float64) { s.product(rows, lanes, depth, 1, a, b, c) },
		mulSub:     func(rows, lanes, depth int, a, b, c []float64) { s.product(rows, lanes, depth, -1, a, b, c) },
		substitute: s.substitute, solve: s.solve, factorize: s.factorize, copyRows: plainCopyRows,
		combine: s.combine, dots: s.dots, subRowDots: s.subRowDots, outerLess: s.outerLess,
		distances: s.distances, pointDistances: s.pointDistances, spreads: s.spreads, pulls: s.pulls, bumps: s.bumps,
		warp: s.warp, terms: s.terms, mismatches: s.mismatches, blend: plainBlend, gather: s.gather, scatter: s.scatter,
		matern52: plainMatern52, matern32: plainMatern32, rbf: plainRBF,
		add: plainAdd, multiply: plainMultiply, divide: plainDivide,
		log: plainLog, exp: plainExp, pool: plainPool, poolScaled: plainPoolScaled,
	}
}

// product adds sign·aᵀb to c in blocks of 2×4, whose sums stay in registers.
func (s shape) product(rows, lanes, depth int, sign float64, a, b, c []float64) {
	w := s.width
	for i := 0; i < rows; i += 2 {
		for j := 0; j < lanes; j += 4 {
			var p0, p1, p2, p3, q0, q1, q2, q3 float64
			for k := 0; k < depth*w; k += w {
				x, y := a[k+i:k+i+2:k+i+2], b[k+j:k+j+4:k+j+4]
				p0, p1, p2, p3 = p0+x[0]*y[0], p1+x[0]*y[1], p2+x[0]*y[2], p3+x[0]*y[3]
				q0, q1, q2, q3 = q0+x[1]*y[0], q1+x[1]*y[1], q2+x[1]*y[2], q3+x[1]*y[3]
			}
			p, q := c[i*w+j:][:4], c[(i+1)*w+j:][:4]
			p[0], p[1], p[2], p[3] = p[0]+sign*p0, p[1]+sign*p1, p[2]+sign*p2, p[3]+sign*p3
			q[0], q[1], q[2], q[3] = q[0]+sign*q0, q[1]+sign*q1, q[2]+sign*q2, q[3]+sign*q3
		}
	}
}

func (s shape) substitute(rows, lanes, depth int, a, b, reciprocals []float64) {
	w := s.width
	for top := 0; top < rows; top += s.rows {
		tile, triangle := b[(depth+top)*w:], a[(depth+top)*w+top:]
		s.product(s.rows, lanes, depth+top, -1, a[top:], b, tile)
		for i, reciprocal := range reciprocals[top:][:s.rows] {
			row := tile[i*w:][:lanes]
			for k := range i {
				subtractTimes(row, triangle[k*w+i], tile[k*w:])
			}
			multiplyBy(row, reciprocal)
		}
	}
}

func (s shape) solve(depth, stride int, a, b, reciprocals, src, dst []float64) {
	tile := b[depth*s.width:]
	plainCopyRows(s.rows, s.width, s.width, stride, tile, src)
	s.substitute(s.rows, s.width, depth, a, b, reciprocals)
	plainCopyRows(s.rows, s.width, stride, s.width, dst, tile)
}

func (s shape) factorize(lanes, depth int, u, reciprocals []float64) {
	tile := u[depth*s.width:]
	s.product(s.rows, lanes, depth, -1, u, u, tile)
	for i := range reciprocals {
		row := tile[i*s.width:][:lanes]
		inverse := 1 / row[i]
		for j := i + 1; j < s.rows; j++ {
			subtractTimes(tile[j*s.width:][:lanes], row[j]*inverse, row)
		}
		reciprocals[i] = math.Sqrt(inverse)
		multiplyBy(row, reciprocals[i])
	}
}

func subtractTimes(dst []float64, factor float64, src []float64) {
	for j, v := range src[:len(dst)] {
		dst[j] -= factor * v
	}
}

func multiplyBy(row []float64, factor float64) {
	for j := range row {
		row[j] *= factor
	}
}

func plainCopyRows(rows, lanes, dstStride, srcStride int, dst, src []float64) {
	for i := range rows {
		copy(dst[i*dstStride:][:lanes], src[i*srcStride:])
	}
}

func (s shape) combine(_ int, weights, panel, sums []float64) {
	for i, weight := range weights {
		for j, v := range panel[i*s.width:][:len(sums)] {
			sums[j] += weight * v
		}
	}
}

func (s shape) dots(rows int, a, b, sums []float64) {
	for i := range rows {
		x, y := a[i*s.width:][:len(sums)], b[i*s.width:][:len(sums)]
		for j := range sums {
			sums[j] += x[j] * y[j]
		}
	}
}

func (s shape) subRowDots(_ int, panel, lanes, dst []float64) {
	for i := range dst {
		sum := 0.0
		for j, v := range panel[i*s.width:][:len(lanes)] {
			sum += v * lanes[j]
		}
		dst[i] -= sum
	}
}

func (s shape) outerLess(_ int, column, lanes, panel []float64) {
	for i, x := range column {
		row := panel[i*s.width:][:len(lanes)]
		for j, y := range lanes {
			row[j] = x*y - row[j]
		}
	}
}

// coordinates calls visit with every coordinate x of every packed point i, and the query's row for it.
func (s shape) coordinates(panels, dim int, points, query []float64, visit func(i, d int, x float64, row []float64)) {
	w := s.width
	for p := range panels {
		for d := range dim {
			for lane, x := range points[(p*dim+d)*w:][:w] {
				visit(p*w+lane, d, x, query[d*w:][:w])
			}
		}
	}
}

func (s shape) distances(panels, dim int, points, query, dst []float64) {
	clear(dst)
	s.coordinates(panels, dim, points, query, func(i, _ int, x float64, row []float64) {
		addSquares(dst[i*s.width:], row, x)
	})
}

func (s shape) pointDistances(panels, dim int, points, point, dst []float64) {
	clear(dst)
	for p := range panels {
		for d, x := range point {
			addSquares(dst[p*s.width:], points[(p*dim+d)*s.width:][:s.width], x)
		}
	}
}

func addSquares(sums, row []float64, x float64) {
	sums = sums[:len(row)]
	for j, q := range row {
		sums[j] += (q - x) * (q - x)
	}
}

func (s shape) spreads(panels, dim int, points, query, weights, sums []float64) {
	s.coordinates(panels, dim, points, query, func(i, d int, x float64, row []float64) {
		weight, sum := weights[i*s.width:][:len(row)], sums[d*s.width:][:len(row)]
		for j, q := range row {
			sum[j] += weight[j] * (q - x) * (q - x)
		}
	})
}

func (s shape) pulls(panels, dim int, points, query, weights, onPoints, onQuery []float64) {
	w := s.width
	s.coordinates(panels, dim, points, query, func(i, d int, x float64, row []float64) {
		weight, sums, total := weights[i*w:][:len(row)], onQuery[d*w:][:len(row)], 0.0
		for j, q := range row {
			pull := weight[j] * (q - x)
			sums[j] += pull
			total += pull
		}
		onPoints[(i/w*dim+d)*w+i%w] -= total
	})
}

func (s shape) bumps(panels, dim int, points, query, c, dst []float64) {
	s.coordinates(panels, dim, points, query, func(i, _ int, x float64, row []float64) {
		sum := dst[i*s.width:][:len(row)]
		for j, q := range row {
			if u := 1 - math.Abs(q-x); u > 0 {
				sum[j] += u * u * u * u * (c[0] + u*(c[1]+u*(c[2]+u*c[3])))
			}
		}
	})
}

func (s shape) gather(_, dim int, picks []int, table, panel []float64) {
	for i, at := range picks {
		addTo(panel[i/dim*s.width:], table[at:][:s.width])
	}
}

func (s shape) scatter(_, dim int, picks []int, table, panel []float64) {
	for i, at := range picks {
		addTo(table[at:], panel[i/dim*s.width:][:s.width])
	}
}

func addTo(sums, row []float64) {
	sums = sums[:len(row)]
	for j, v := range row {
		sums[j] += v
	}
}

func plainMatern52(_ int, variance float64, values, slopes []float64) {
	for i, r2 := range values {
		s := min(math.Sqrt(5*r2), maxDecay)
		e := variance * math.Exp(-s)
		slopes[i] = 5.0 / 3 * (1 + s) * e
		values[i] = (1 + s + s*s/3) * e
	}
}

func plainMatern32(_ int, variance float64, values, slopes []float64) {
	for i, r2 := range values {
		s := min(math.Sqrt(3*r2), maxDecay)
		e := variance * math.Exp(-s)
		slopes[i] = 3 * e
		values[i] = (1 + s) * e
	}
}

func plainRBF(_ int, variance float64, values, slopes []float64) {
	for i, r2 := range values {
		e := variance * math.Exp(-min(r2/2, maxDecay))
		slopes[i], values[i] = e, e
	}
}

func plainAdd(_ int, dst, src []float64) { addTo(dst, src) }

func plainMultiply(_ int, dst, src []float64) {
	for i, x := range src {
		dst[i] *= x
	}
}

func plainDivide(_ int, dst, src []float64) {
	for i, x := range src {
		dst[i] /= x
	}
}

func plainLog(_ int, scale, offset, factor float64, dst, src []float64) {
	for i, x := range src {
		dst[i] = scale * math.Log(offset+x*factor)
	}
}

func plainExp(_ int, scale float64, dst, src []float64) {
	for i, x := range src {
		dst[i] = math.Exp(max(scale*x, minExp))
	}
}

func plainPool(_ int, weights, means, variances, total, precision, moment []float64) {
	for i, w := range weights {
		w = max(w, minWeight)
		total[i] += w
		precision[i] += w / variances[i]
		moment[i] += w / variances[i] * means[i]
	}
}

func plainPoolScaled(_ int, weights, means, variances, logs, total, precision, moment []float64) {
	for i, w := range weights {
		w = max(w, minWeight)
		term := w / variances[i] * math.Exp(-math.Ln2*logs[i])
		total[i] += w
		precision[i] += term
		moment[i] += term * means[i]
	}
}
