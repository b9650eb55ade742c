package testfunc

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
)

// Noisy returns f with independent normal noise of the given standard deviation
// added to each value. The name, the constraints and the noise-free Minimum stay
// as they are.
//
// The noise has a generator of its own, seeded from rng, so the result is safe
// for concurrent use if f is. Noisy panics if stddev is negative or not finite.
func (f Function) Noisy(stddev float64, rng *rand.Rand) Function {
	if !(stddev >= 0 && stddev <= math.MaxFloat64) {
		panic(fmt.Sprintf("testfunc: noise with standard deviation %v", stddev))
	}
	var mu sync.Mutex
	source := rand.New(rand.NewPCG(rng.Uint64(), rng.Uint64()))
	g := f.clone()
	g.Eval = func(x []float64) float64 {
		value := f.Eval(x)
		mu.Lock()
		defer mu.Unlock()
		return value + stddev*source.NormFloat64()
	}
	return g
}

// Shifted returns f translated, with its constraints, so that its minimiser lies
// at a random place in the inner 80% of each range. Stepped inputs move by whole
// steps, and choices do not move. The name, the box and Minimum stay as they are.
//
// Moving a function brings into the box places that were outside it. Where the
// formula might go below Minimum there, the function instead rises from its
// value at the nearest point of its own box, so Minimum remains the minimum.
func (f Function) Shifted(rng *rand.Rand) Function {
	f = f.clone()
	target := slices.Clone(f.Minimizer)
	for i := range target {
		margin := (f.High[i] - f.Low[i]) / 10
		switch {
		case f.isChoice(i):
		case f.isStepped(i):
			first, last := math.Ceil(margin/f.Steps[i]), math.Floor(9*margin/f.Steps[i])
			if first <= last {
				target[i] = f.Low[i] + f.Steps[i]*(first+math.Floor(rng.Float64()*(last-first+1)))
			}
		default:
			target[i] = f.Low[i] + margin*(1+8*rng.Float64())
		}
	}
	g := f.extended().through(func(x []float64) []float64 {
		f.checkLength(x)
		y := slices.Clone(x)
		for i := range y {
			if !f.isChoice(i) {
				y[i] = f.Minimizer[i] + (f.round(i, x[i]) - target[i])
			}
		}
		return y
	})
	copy(g.Minimizer, target)
	return g
}

// Rotated returns f turned about its minimiser, with its constraints, by a
// uniformly random orthogonal map of the continuous inputs, each measured in
// units of its range. The name, the box, Minimizer and Minimum stay as they are,
// in the way that [Function.Shifted] describes.
func (f Function) Rotated(rng *rand.Rand) Function {
	f = f.clone()
	var axes []int
	for i := range f.Dim() {
		if !f.isChoice(i) && !f.isStepped(i) && f.Low[i] < f.High[i] {
			axes = append(axes, i)
		}
	}
	matrix := randomOrthogonal(len(axes), rng)
	for r, i := range axes {
		for c, j := range axes {
			matrix[r][c] *= (f.High[i] - f.Low[i]) / (f.High[j] - f.Low[j])
		}
	}
	return f.extended().through(func(x []float64) []float64 {
		f.checkLength(x)
		y := slices.Clone(x)
		for r, i := range axes {
			y[i] = f.Minimizer[i]
			for c, j := range axes {
				y[i] += matrix[r][c] * (x[j] - f.Minimizer[j])
			}
		}
		return y
	})
}

// extended returns a function that equals f in the box and has no feasible value
// below Minimum anywhere.
func (f Function) extended() Function {
	if f.global {
		return f
	}
	g := f.through(func(x []float64) []float64 {
		y := make([]float64, len(x))
		for i, v := range x {
			y[i] = min(max(v, f.Low[i]), f.High[i])
		}
		return y
	})
	atEdge := g.Eval
	g.Eval = func(x []float64) float64 {
		outside := 0.0 // squared distance from the box, in ranges
		for i, v := range x {
			if excess := max(f.Low[i]-v, v-f.High[i]); excess > 0 {
				outside += square(excess / (f.High[i] - f.Low[i]))
			}
		}
		// The rise is in proportion to the function's own values.
		value := atEdge(x)
		return value + outside*(math.Abs(value)+math.Abs(f.Minimum))
	}
	g.global = true
	return g
}

// randomOrthogonal orthonormalises n rows of normal draws.
func randomOrthogonal(n int, rng *rand.Rand) [][]float64 {
	rows := make([][]float64, n)
	for r := range rows {
		row := make([]float64, n)
		for c := range row {
			row[c] = rng.NormFloat64()
		}
		for _, earlier := range rows[:r] {
			overlap := 0.0
			for c, v := range earlier {
				overlap += v * row[c]
			}
			for c, v := range earlier {
				row[c] -= overlap * v
			}
		}
		length := math.Sqrt(sphere(row))
		for c := range row {
			row[c] /= length
		}
		rows[r] = row
	}
	return rows
}
