package partition

// points views a flat slice as rows.
type points struct {
	x   []float64
	dim int
}

func (p points) len() int           { return len(p.x) / p.dim }
func (p points) at(i int) []float64 { return p.x[i*p.dim:][:p.dim] }

func dot(a, b []float64) float64 {
	b = b[:len(a)]
	sum := 0.0
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

func squaredDistance(a, b []float64) float64 {
	b = b[:len(a)]
	sum := 0.0
	for i, v := range a {
		sum += (v - b[i]) * (v - b[i])
	}
	return sum
}

// accumulate adds weight·v to sum.
func accumulate(sum []float64, weight float64, v []float64) {
	for i, vi := range v[:len(sum)] {
		sum[i] += weight * vi
	}
}

func divideBy(v []float64, divisor float64) {
	for i := range v {
		v[i] /= divisor
	}
}
