package partition

// points views a flat slice as rows.
type points struct {
	x   []float64
	dim int
}

func (p points) len() int           { return len(p.x) / p.dim }
func (p points) at(i int) []float64 { return p.x[i*p.dim:][:p.dim] }

func divideBy(v []float64, divisor float64) {
	for i := range v {
		v[i] /= divisor
	}
}
