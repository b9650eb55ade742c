package simd

import "math"

func (s shape) warp(dim int, terms, dst, src []float64) {
	for d := range dim {
		bend, stretch := terms[d*TermSize+TermBend], terms[d*TermSize+TermStretch]
		for j, u := range src[d*s.width:][:s.width] {
			if u > 0 && u < 1 {
				u /= u + bend*(1-u)
			}
			dst[d*s.width+j] = (u - 0.5) * stretch
		}
	}
}

func (s shape) terms(rows, dim int, points, query, terms, joint, additive []float64) {
	for d := range dim {
		w, row := (*[TermSize]float64)(terms[d*TermSize:]), query[d*s.width:][:s.width]
		for i, x := range points[d*s.width:][:rows] {
			squares, sums, linear := joint[i*s.width:][:len(row)], additive[i*s.width:][:len(row)], w[TermLinear]*x
			for j, q := range row {
				t := math.Abs(q - x)
				squares[j] += w[TermSquare] * t * t
				t -= (t - 1 + math.Abs(t-1)) / 2 // min(t, 1) without a branch to mispredict
				sums[j] += linear*q + t*(w[TermCurve]+t*(w[TermCurve+1]+t*(w[TermCurve+2]+t*w[TermCurve+3])))
			}
		}
	}
}

func (s shape) mismatches(rows, dim int, points, query, terms, joint, additive []float64) {
	for d := range dim {
		w, row := terms[d*TermSize:], query[d*s.width:][:s.width]
		for i, x := range points[d*s.width:][:rows] {
			squares, sums := joint[i*s.width:][:len(row)], additive[i*s.width:][:len(row)]
			for j, q := range row {
				t := min((q-x)*(q-x), 1)
				squares[j] += w[TermSquare] * t
				sums[j] += w[TermCurve] * t
			}
		}
	}
}

func plainBlend(_ int, factor, joint, additive, constant float64, dst, squares, sums []float64) {
	for i, square := range squares {
		s := min(math.Sqrt(math.Abs(factor*square)), maxDecay)
		dst[i] = joint*(1+s+s*s/3)*math.Exp(-s) + additive*sums[i] + constant
	}
}
