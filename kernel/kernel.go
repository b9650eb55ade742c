// Package kernel computes stationary covariance functions with one length scale per input
// (automatic relevance determination), for blocks of points at a time.
//
// Each is a function of the scaled distance r, where r² = Σ ((aᵢ - bᵢ)/ℓᵢ)². Far-apart points
// get a covariance of about 1e-40 times the variance rather than zero.
package kernel

import (
	"fmt"
	"sync"

	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// A Kind is a family of covariance functions.
type Kind int

// The kinds, with their correlations.
const (
	Matern52 Kind = iota // (1 + √5r + 5r²/3)·exp(-√5r): twice differentiable
	Matern32             // (1 + √3r)·exp(-√3r): once differentiable
	RBF                  // exp(-r²/2): smooth
)

type workspace struct{ a, b, block, scale []float64 }

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// Profile replaces the squared scaled distances r² in values by covariances k. Unless slopes is
// nil, it writes -2·dk/d(r²) there, from which every derivative follows:
// dk/daᵢ = -slope·(aᵢ - bᵢ)/ℓᵢ², and dk/d(ln ℓᵢ) = slope·((aᵢ - bᵢ)/ℓᵢ)².
func (k Kind) Profile(values, slopes []float64, variance float64) {
	if slopes == nil {
		slopes = values
	}
	if len(slopes) != len(values) {
		panic(fmt.Sprintf("kernel: %d slopes for %d values", len(slopes), len(values)))
	}
	width := simd.Width()
	routine := [...]func(int, float64, []float64, []float64){simd.Matern52, simd.Matern32, simd.RBF}[k]
	for len(values) >= width {
		rows := min(len(values)/width, 1024) // short calls, for the garbage collector's sake
		routine(rows, variance, values, slopes)
		values, slopes = values[rows*width:], slopes[rows*width:]
	}
	if len(values) > 0 {
		w := workspaces.Get().(*workspace)
		defer workspaces.Put(w)
		w.block = panel.Zeros(w.block, 2*width)
		copy(w.block, values)
		routine(1, variance, w.block, w.block[width:])
		copy(slopes, w.block[width:])
		copy(values, w.block)
	}
}

// A Kernel is a covariance function. Goroutines may share one.
type Kernel struct {
	Kind         Kind
	LengthScales []float64 // one per input, positive
	Variance     float64
}

// Block writes to dst the covariance of each point of a (rows) with each point of b (columns).
// Points and dst are row-major. It panics if the lengths disagree.
func (k Kernel) Block(dst, a, b []float64) {
	dim := len(k.LengthScales)
	if dim == 0 || len(a)%dim != 0 || len(b)%dim != 0 || len(dst) != len(a)/dim*(len(b)/dim) {
		panic(fmt.Sprintf("kernel: lengths %d, %d and %d do not make a block of %d inputs", len(dst), len(a), len(b), dim))
	}
	if len(dst) == 0 {
		return
	}
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	w.scale = w.scale[:0]
	for _, l := range k.LengthScales {
		w.scale = append(w.scale, 1/l)
	}
	rows, columns, width := len(a)/dim, len(b)/dim, simd.Width()
	w.a, w.b = panel.Pack(w.a, a, a, w.scale), panel.Pack(w.b, b, a, w.scale)
	w.block = panel.Resize(w.block, width*width)
	for top := 0; top < rows; top += width {
		for left := 0; left < columns; left += width {
			simd.Distances(1, dim, w.a[top*dim:], w.b[left*dim:], w.block)
			k.Kind.Profile(w.block, nil, k.Variance)
			for i := top; i < min(top+width, rows); i++ {
				copy(dst[i*columns+left:(i+1)*columns], w.block[(i-top)*width:][:width])
			}
		}
	}
}
