// Package frame turns coordinates, so that a model or a region can lie along a valley.
package frame

import "math"

// A Frame turns some axes about the origin. The zero value turns nothing.
type Frame struct {
	Axes     []int
	rotation []float64 // orthogonal; row j is the direction of input Axes[j]
}

// Principal returns the frame that turns the axes to the eigenvectors of a symmetric matrix over
// them, which it leaves diagonal.
func Principal(axes []int, matrix []float64) Frame {
	return Frame{axes, eigenvectors(matrix, len(axes))}
}

// Apply turns the points x, of the given width, in place.
func (f Frame) Apply(x []float64, width int) {
	n := len(f.Axes)
	if n == 0 {
		return
	}
	var buffer [MaxAxes]float64
	old := buffer[:n]
	for ; len(x) > 0; x = x[width:] {
		for k, at := range f.Axes {
			old[k] = x[at]
		}
		for j, at := range f.Axes {
			sum := 0.0
			for k, v := range f.rotation[j*n:][:n] {
				sum += v * old[k]
			}
			x[at] = sum
		}
	}
}

// Inverse returns the frame that turns back.
func (f Frame) Inverse() Frame {
	n := len(f.Axes)
	back := Frame{f.Axes, make([]float64, n*n)}
	for at, v := range f.rotation {
		back.rotation[at%n*n+at/n] = v
	}
	return back
}

// MaxAxes is the most axes that a frame turns. More would need more data than an expert holds.
const MaxAxes = 20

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
