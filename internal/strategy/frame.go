package strategy

import "math"

// A frame turns some features about an origin, so that an expert's length scales lie along a
// valley instead of along the axes. The zero value turns nothing.
type frame struct {
	features []int
	rotation []float64 // orthogonal; row j is the direction of input features[j]
}

// apply turns the points x, of the given width, in place.
func (f frame) apply(x []float64, width int) {
	n := len(f.features)
	if n == 0 {
		return
	}
	var buffer [maxTurned]float64
	old := buffer[:n]
	for ; len(x) > 0; x = x[width:] {
		for k, at := range f.features {
			old[k] = x[at]
		}
		for j, at := range f.features {
			sum := 0.0
			for k, v := range f.rotation[j*n:][:n] {
				sum += v * old[k]
			}
			x[at] = sum
		}
	}
}

// inverse returns the frame that turns back.
func (f frame) inverse() frame {
	n := len(f.features)
	back := frame{f.features, make([]float64, n*n)}
	for at, v := range f.rotation {
		back.rotation[at%n*n+at/n] = v
	}
	return back
}

// maxTurned is the most features that a frame turns. More would need more data than an expert holds.
const maxTurned = 20

// eigenvectors returns, as rows, those of the symmetric n×n matrix a, which it leaves diagonal.
// It uses cyclic Jacobi rotations.
func eigenvectors(a []float64, n int) []float64 {
	v := make([]float64, n*n)
	for i := range n {
		v[i*n+i] = 1
	}
	for sweep, turned := 0, true; sweep < 12 && turned; sweep++ {
		turned = false
		for p := range n {
			for q := p + 1; q < n; q++ {
				if !(math.Abs(a[p*n+q]) > 1e-9*(math.Abs(a[p*n+p])+math.Abs(a[q*n+q]))) {
					continue
				}
				turned = true
				sin, cos := math.Sincos(math.Atan(2*a[p*n+q]/(a[p*n+p]-a[q*n+q])) / 2)
				turn := func(x, y *float64) { *x, *y = cos**x+sin**y, cos**y-sin**x }
				for k := range n {
					turn(&a[p*n+k], &a[q*n+k])
					turn(&v[p*n+k], &v[q*n+k])
				}
				for k := range n {
					turn(&a[k*n+p], &a[k*n+q])
				}
			}
		}
	}
	return v
}
