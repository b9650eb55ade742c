package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// A trial calls one routine at size n, on buffers that it takes from take.
type trial func(n int, take func(size int) []float64)

func trials(w, r int) map[string]trial {
	profile := func(f func(int, float64, []float64, []float64)) trial {
		return func(n int, take func(int) []float64) {
			far, both := take(n*w), take(n*w)
			for i := range far {
				far[i] = math.Pow(far[i], 16) * float64(i%5)
			}
			f(n, 1.7, far, take(n*w))
			f(n, 0.3, both, both)
		}
	}
	block := func(n int) Block { return Block{Rows: (n/3%3 + 1) * r, Lanes: (n%3 + 1) * r} }
	lookup := func(f func(*Picks, int, []float64, []float64)) trial {
		return func(n int, take func(int) []float64) {
			var p Picks
			p.Reset(n%4 + 1)
			for i := range n * p.dim {
				p.Append(uint32(i * i % 7))
			}
			f(&p, n, take(7*w), take(n*w))
		}
	}
	return map[string]trial{
		"Gather":  lookup((*Picks).Gather),
		"Scatter": lookup((*Picks).Scatter),
		"MulAdd":  func(n int, take func(int) []float64) { block(n).MulAdd(4*n, take(4*n*w), take(4*n*w), take(w*w)) },
		"MulSub": func(n int, take func(int) []float64) {
			block(n).MulSub(4*n, take(4*n*w + r)[r:], take(4*n*w), take(w*w))
		},
		"Substitute": func(n int, take func(int) []float64) {
			a := take((4*n + w) * w)
			multiplyBy(a, 0.1) // so that errors do not grow down the block
			block(n).Substitute(4*n, a, take(len(a)), take(w))
		},
		"Factorize": func(n int, take func(int) []float64) {
			lanes := block(n).Lanes
			u := take((4*n + r) * w)[w-lanes:]
			for i := range r {
				u[(4*n+i)*w+i] += float64(100 * (n + 1))
			}
			Factorize(lanes, 4*n, u, take(r))
		},
		"CopyRows": func(n int, take func(int) []float64) {
			for lanes := range w + 1 {
				CopyRows(n, lanes, take(n*w), w, take(n*n+w), n)
			}
		},
		"Solve": func(n int, take func(int) []float64) {
			size, stride := (4*n+r)*w, w+n
			Solve(4*n, stride, take(size), take(size), take(r), take(r*stride), take(r*stride))
			b := take(size)
			Solve(4*n, w, take(size), b, take(r), b[4*n*w:], b[4*n*w:])
		},
		"Combine":    func(n int, take func(int) []float64) { Combine(take(n), take(n*w), take(w)) },
		"Dots":       func(n int, take func(int) []float64) { Dots(n, take(n*w), take(n*w), take(w)) },
		"SubRowDots": func(n int, take func(int) []float64) { SubRowDots(take(n*w), take(w), take(n)) },
		"OuterLess":  func(n int, take func(int) []float64) { OuterLess(take(n), take(w), take(n*w)) },
		"Distances": func(n int, take func(int) []float64) {
			Distances(n%3, n+1, take(n%3*(n+1)*w), take((n+1)*w), take(n%3*w*w))
		},
		"PointDistances": func(n int, take func(int) []float64) {
			PointDistances(n%3, take(n%3*(n+1)*w), take(n+1), take(n%3*w))
		},
		"Spreads": func(n int, take func(int) []float64) {
			Spreads(n%3, n+1, take(n%3*(n+1)*w), take((n+1)*w), take(n%3*w*w), take((n+1)*w))
		},
		"Pulls": func(n int, take func(int) []float64) {
			Pulls(n%3, n+1, take(n%3*(n+1)*w), take((n+1)*w), take(n%3*w*w), take(n%3*(n+1)*w), take((n+1)*w))
		},
		"Add": func(n int, take func(int) []float64) { Add(n, take(n*w), take(n*w)) },
		"Bumps": func(n int, take func(int) []float64) {
			Bumps(n%3, n+1, take(n%3*(n+1)*w), take((n+1)*w), take(4), take(n%3*w*w))
		},
		"Warp": func(n int, take func(int) []float64) {
			src := take(n * w)
			for i := range src {
				src[i] = 2*src[i] - float64(i%3)
			}
			Warp(n, take(n*TermSize), take(n*w), src)
		},
		"Terms": func(n int, take func(int) []float64) {
			terms, points := take((n+1)*TermSize), take(n*w+n%w+1)
			terms[0], points[0] = -30, 3
			Terms(n%w+1, n+1, points, take((n+1)*w), terms, take((n%w+1)*w), take((n%w+1)*w))
		},
		"Mismatches": func(n int, take func(int) []float64) {
			points, query := take(n*w+w), take((n+1)*w)
			multiplyBy(points, 1e9)
			copy(query, points)
			Mismatches(w-n%w, n+1, points, query, take((n+1)*TermSize), take((w-n%w)*w), take((w-n%w)*w))
		},
		"Blend": func(n int, take func(int) []float64) {
			squares := take(n * w)
			multiplyBy(squares[:n], -1)
			Blend{0.3 * math.Exp(float64(n)), 0.7, 1.9, 2}.Apply(n, take(n*w), squares, take(n*w))
			Blend{1, 2, 3, 4}.Apply(n, squares, squares, take(n*w))
		},
		"Matern52": profile(Matern52),
		"Matern32": profile(Matern32),
		"RBF":      profile(RBF),
		"Multiply": func(n int, take func(int) []float64) { Multiply(n, take(n*w), take(n*w)) },
		"Divide":   func(n int, take func(int) []float64) { Divide(n, take(n*w), take(n*w)) },
		"Log": func(n int, take func(int) []float64) {
			Log(n, -0.5, 0, math.Pow(10, float64(35*n-200)), take(n*w), take(n*w))
			Log(n, 2, 1, 0.3, take(n*w), take(n*w))
		},
		"Exp": func(n int, take func(int) []float64) { Exp(n, float64(200-100*n)+0.5, take(n*w), take(n*w)) },
		"PoolScaled": func(n int, take func(int) []float64) {
			logs := take(n * w)
			multiplyBy(logs, float64(20*n-110))
			PoolScaled(n, take(n*w), take(n*w), take(n*w), logs, take(n*w), take(n*w), take(n*w))
		},
		"Pool": func(n int, take func(int) []float64) {
			weights, total := take(n*w), take(n*w)
			clear(weights[:n])
			clear(total)
			Pool(n, weights, take(n*w), take(n*w), total, take(n*w), take(n*w))
		},
	}
}

// outcome runs a trial on a path, and returns its buffers with the sentinels round them.
func outcome(p path, run trial, n int) []float64 {
	defer func(previous path) { active = previous }(active)
	active = p
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	var buffers [][]float64
	run(n, func(size int) []float64 {
		const guard = MaxWidth + 1
		b := make([]float64, size+2*guard)
		for i := range b {
			b[i] = 0.01 + 2*rng.Float64()
		}
		buffers = append(buffers, b)
		return b[guard : guard+size : guard+size]
	})
	return slices.Concat(buffers...)
}

// agreeWithTwin compares every routine of p with the portable one of the same shape.
func agreeWithTwin(t *testing.T, p path) {
	twin := portable("twin", p.width, p.rows)
	for name, run := range trials(p.width, p.rows) {
		for n := range 14 {
			got, want := outcome(p, run, n), outcome(twin, run, n)
			for i := range want {
				scale := math.Abs(want[i])
				switch name {
				case "Solve", "Terms":
					scale += 1e3
				case "MulSub", "Substitute", "Factorize", "SubRowDots", "OuterLess", "Pulls", "Log", "Warp":
					scale++
				}
				if !(math.Abs(got[i]-want[i]) <= 2e-13*scale) {
					t.Fatalf("%s, %s, size %d: number %d is %v, want %v", p.name, name, n, i, got[i], want[i])
				}
			}
		}
	}
}

func TestVectorPathsAgreeWithTwins(t *testing.T) {
	if len(vectorPaths()) == 0 {
		t.Skip("no vector path")
	}
	for _, p := range vectorPaths() {
		t.Log("running", p.name)
		agreeWithTwin(t, p)
	}
}

func TestCopyRowsCopiesJustItsLanes(t *testing.T) {
	w := Width()
	src := make([]float64, 3*w)
	for i := range src {
		src[i] = float64(i + 1)
	}
	for lanes := range w + 1 {
		got, want := make([]float64, 4*w), make([]float64, 4*w)
		CopyRows(3, lanes, got, w+1, src, w)
		if plainCopyRows(3, lanes, w+1, w, want, src); !slices.Equal(got, want) {
			t.Errorf("%d lanes: got %v", lanes, got)
		}
	}
}

func TestChoose(t *testing.T) {
	for _, p := range paths() {
		if got := choose(p.name).name; got != p.name {
			t.Errorf("choose(%q) = %q", p.name, got)
		}
	}
	if got, want := choose("absent").name, paths()[0].name; got != want {
		t.Errorf("an unknown name chose %q, want %q", got, want)
	}
}

func TestLogAndExpAreAccurateToAFewBits(t *testing.T) {
	const rows = 401
	x, got := make([]float64, rows*Width()), make([]float64, rows*Width())
	for i := range x {
		x[i] = 0.5 + 1.5*float64(i)/float64(len(x))
	}
	compare := func(name string, want func(float64) float64) {
		for i, v := range x {
			if !(math.Abs(got[i]-want(v)) <= 1e-15*math.Abs(want(v))) {
				t.Fatalf("%s(%v) = %v, want %v", name, v, got[i], want(v))
			}
		}
	}
	Log(rows, 1, 0, 1, got, x)
	compare("Log", math.Log)
	Exp(rows, 1, got, x)
	compare("Exp", math.Exp)
}

func TestLogOfOneIsZero(t *testing.T) {
	x := slices.Repeat([]float64{0.7}, Width())
	Log(1, -0.5, 0, 0.7, x, x)
	if slices.Max(x) != 0 || slices.Min(x) != 0 {
		t.Errorf("got %v", x)
	}
}

func TestShortSlicePanics(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	Multiply(2, make([]float64, 2*Width()), make([]float64, 2*Width()-1))
}

// BenchmarkPeak multiplies tiles that stay in the first-level cache, which runs at the
// processor's multiply-add peak or just under it.
func BenchmarkPeak(b *testing.B) {
	depth := 1536 / Width()
	x, tile := make([]float64, depth*Width()), make([]float64, Rows()*Width())
	for b.Loop() {
		Block{Rows(), Width()}.MulAdd(depth, x, x, tile)
	}
	b.ReportMetric(float64(2*depth*len(tile))*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
}

// BenchmarkLoops times the loops that are not matrix tiles, on 48 rows in the first-level cache.
func BenchmarkLoops(b *testing.B) {
	const rows, dim = 48, 10
	w, panels := Width(), rows/Width()
	buffer := func() []float64 { return slices.Repeat([]float64{0.5}, rows*w) }
	x, y, z := buffer(), buffer(), buffer()
	var picks Picks
	picks.Reset(dim)
	for i := range rows * dim {
		picks.Append(uint32(i % dim * 4))
	}
	for _, loop := range []struct {
		name string
		run  func()
	}{
		{"Distances", func() { Distances(panels, dim, x, x, z) }},
		{"PointDistances", func() { PointDistances(4, x, x[:dim], z) }},
		{"Spreads", func() { Spreads(panels, dim, x, x, x, z) }},
		{"Bumps", func() { Bumps(panels, dim, x, x, x, z) }},
		{"Terms", func() {
			for p := range panels {
				Terms(w, dim, x, x, x, y[p*w*w:], z[p*w*w:])
			}
		}},
		{"Blend", func() { Blend{1, 1, 1, 1}.Apply(rows, z, x, x) }},
		{"Gather", func() { picks.Gather(rows, x, z) }},
		{"Scatter", func() { picks.Scatter(rows, z, x) }},
		{"Matern52", func() { Matern52(rows, 1, y, z) }},
		{"Log", func() { Log(rows, 1, 1, 1, z, x) }},
		{"Exp", func() { Exp(rows, 1, z, x) }},
	} {
		b.Run(loop.name, func(b *testing.B) {
			for b.Loop() {
				loop.run()
			}
		})
	}
}
