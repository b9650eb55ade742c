package kriging

import (
	"math"
	"math/rand/v2"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/kernel"
)

// A Metric maps points to a Euclidean space in which the squared distance between near points grows
// as their correlation falls. It says which points are neighbours, in any units.
type Metric struct {
	hyper           Hyper
	inputs          int
	ordered, labels []int
	origin          []float64 // the first point's ordered inputs, warped
	scale           []float64
	triangle        []float64                       // mixes the scaled inputs; or nil
	codes           []map[float64][codeSize]float64 // for each categorical input; a new label's is zero
}

// codeSize is how many coordinates stand for a label.
const codeSize = 4

// farthest bounds the coordinates, so that powers of distances stay in range.
const farthest = 1e12

// weight returns how much a term's squared scaled distance r² counts. For a small share of the variance it is the
// fall of the correlation. A large one counts for less, since interpolating a kernel of smoothness ν leaves an
// error that grows only as r to the power 2ν. The resolution is the part of the variance at which errors matter.
func weight(k kernel.Kind, share, resolution float64) float64 {
	curvature := [...]float64{kernel.Matern52: 5.0 / 6, kernel.Matern32: 1.5, kernel.RBF: 0.5}[k]
	smoothness := [...]float64{kernel.Matern52: 2.5, kernel.Matern32: 1.5, kernel.RBF: 4}[k]
	return curvature * smoothness * resolution * math.Expm1(math.Log1p(share/resolution)/smoothness)
}

// NewMetric returns the metric of a process with the labels that the points x have.
func NewMetric(o Options, h *Hyper, x []float64) *Metric {
	m := &Metric{inputs: len(h.LengthScales)}
	m.hyper.Set(h)
	m.ordered, m.labels = Inputs(nil, nil, m.inputs, o.Categorical)
	// The terms' weights, by input. Roots are kept, since the squares of extreme scales overflow.
	main, rest := make([]float64, m.inputs), make([]float64, m.inputs)
	resolution := min(max(h.Noise/h.Variance, 1e-3), 1e6)
	for d, l := range h.LengthScales {
		main[d] = math.Sqrt(weight(o.Kernel, h.Share(0), resolution)) / l
		for _, t := range h.Terms {
			if t.LengthScales[d] != Nugget { // to which all other points are equally far
				rest[d] = math.Hypot(rest[d], math.Sqrt(weight(t.Kind, t.Share, resolution))/t.LengthScales[d])
			}
		}
	}
	for _, d := range m.ordered {
		if h.AdditiveShare > 0 {
			rest[d] = math.Sqrt(7*h.AdditiveShare/float64(len(m.ordered))) / h.AdditiveRange
		}
		if len(h.Axes) > 0 {
			rest[d] = math.Sqrt(6*h.Axes[d].Share) / h.Axes[d].Range // Wendland's function falls as 6t²
		}
		first, _ := h.warp(d, x[d])
		m.origin, m.scale = append(m.origin, first), append(m.scale, min(max(math.Hypot(main[d], rest[d]), 1e-300), 1e300))
	}
	if len(h.Mixing) > 0 {
		m.mix(main, rest)
	}
	for _, d := range m.labels {
		if len(h.Axes) > 0 {
			rest[d] = math.Sqrt(h.Axes[d].Share)
		}
		m.codes = append(m.codes, encode(x[d:], m.inputs, min(math.Hypot(main[d], rest[d]), farthest)))
	}
	return m
}

// mix sets the triangle to the Cholesky factor of the terms' quadratic form in the scaled inputs.
func (m *Metric) mix(main, rest []float64) {
	n, mixing := len(m.ordered), m.hyper.Mixing
	u := make([]float64, n*n)
	for i, a := range m.ordered {
		own := rest[a] / m.scale[i]
		for j := i; j < n; j++ {
			sum := 0.0
			for k := range n {
				sum += mixing[k*n+i] * mixing[k*n+j]
			}
			sum *= main[a] / m.scale[i] * (main[m.ordered[j]] / m.scale[j])
			for k := range i {
				sum -= u[k*n+i] * u[k*n+j]
			}
			if j == i {
				u[i*n+i] = math.Sqrt(max(sum+own*own, 1e-10))
			} else {
				u[i*n+j] = sum / u[i*n+i]
			}
		}
	}
	m.triangle = u
}

// encode gives the labels in every stride-th place of x codes that are about so far apart. A code depends
// on the order in which its label first appears, and not on its number.
func encode(x []float64, stride int, apart float64) map[float64][codeSize]float64 {
	codes, rng := map[float64][codeSize]float64{}, rand.New(rand.NewPCG(1, 1))
	for i := 0; i < len(x); i += stride {
		if _, known := codes[x[i]]; known {
			continue
		}
		var direction, code [codeSize]float64
		if len(codes) < codeSize {
			direction[len(codes)] = 1
		} else {
			for k := range direction {
				direction[k] = rng.NormFloat64()
			}
		}
		floats.AddScaled(code[:], apart/math.Sqrt(2*floats.Dot(direction[:], direction[:])), direction[:])
		codes[x[i]] = code
	}
	return codes
}

// Dim returns the length of a mapped point.
func (m *Metric) Dim() int { return len(m.ordered) + codeSize*len(m.labels) }

// Append maps the points x, and appends them to dst. A NaN counts as far away.
func (m *Metric) Append(dst, x []float64) []float64 {
	for n := len(m.ordered); len(x) > 0; x = x[m.inputs:] {
		for k, d := range m.ordered {
			v, _ := m.hyper.warp(d, x[d])
			dst = append(dst, bounded((v-m.origin[k])*m.scale[k]))
		}
		if point := dst[len(dst)-n:]; m.triangle != nil {
			for k := range point {
				point[k] = bounded(floats.Dot(point[k:], m.triangle[k*n+k:]))
			}
		}
		for j, d := range m.labels {
			code := m.codes[j][x[d]]
			dst = append(dst, code[:]...)
		}
	}
	return dst
}

// Map is Append to new memory, for many points.
func (m *Metric) Map(x []float64, team *parallel.Team) []float64 {
	const run = 4096 // rows
	rows := len(x) / m.inputs
	points := make([]float64, rows*m.Dim())
	team.Each((rows+run-1)/run, 200*float64(len(x)), func(k int) {
		m.Append(points[k*run*m.Dim():][:0], x[k*run*m.inputs:min((k+1)*run, rows)*m.inputs])
	})
	return points
}

func bounded(v float64) float64 {
	if math.Abs(v) < farthest {
		return v
	}
	return math.Copysign(farthest, v)
}
