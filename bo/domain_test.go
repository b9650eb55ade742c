package bo

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/strategy"
)

func testDomain(t *testing.T, space Space, linear ...Linear) *domain {
	t.Helper()
	o, err := New(space, Options{Linear: linear})
	if err != nil {
		t.Fatal(err)
	}
	return o.search.domain
}

func everyAxis() Space {
	return Space{
		Choice("model", "a", "b", "c"),
		Float("fixed", 1, 1),
		Bool("deep").When("model", "a", "b"),
		Int("depth", 1, 1000).Log().When("deep", "true"),
		Float("rate", 3e-5, 0.3).Log().When("model", "c"),
		Levels("size", 1, 10, 1e6),
		Float("drop", 0.1, 0.7).Step(0.2),
		Float("fine", 0, 1).Step(1e-12),
	}
}

func TestAxes(t *testing.T) {
	want := []strategy.Axis{
		{Kind: strategy.Unordered, Levels: 3},
		{Kind: strategy.Unordered, Levels: 2, Conditional: true},
		{Kind: strategy.Ordered, Levels: 1000, Conditional: true},
		{Kind: strategy.Continuous, Conditional: true},
		{Kind: strategy.Ordered, Levels: 3},
		{Kind: strategy.Ordered, Levels: 4},
		{Kind: strategy.Ordered, Levels: math.MaxInt32},
	}
	if got := testDomain(t, everyAxis()).Axes(); !slices.Equal(got, want) {
		t.Errorf("axes = %+v, want %+v", got, want)
	}
}

func TestSnapGivesTheEncodingOfTheDecodedPoint(t *testing.T) {
	d := testDomain(t, everyAxis())
	rng := rand.New(rand.NewPCG(1, 2))
	x, values := make([]float64, d.schema.dims), make([]float64, len(d.values))
	for range 2000 {
		for i := range x {
			x[i] = min(max(1.2*rng.Float64()-0.1, 0), 1)
		}
		d.schema.decode(values, x)
		want, err := d.schema.encode(values)
		d.Snap(x)
		if err != nil || !d.schema.contains(values) || !slices.EqualFunc(x, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-14 }) {
			t.Fatalf("%v snaps to %v, but encodes to %v, %v", values, x, want, err)
		}
		if math.IsNaN(values[3]) && x[2] != strategy.Inactive {
			t.Fatalf("an inactive axis is at %v", x[2])
		}
	}
}

func TestEndsAreExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	params := []Param{Float("p", 3e-5, 0.3).Log(), Float("p", 5e-324, math.MaxFloat64).Log(), Float("p", 1e9, 1e9+0.01).Log()}
	for range 500 {
		low := math.Exp(40 * rng.NormFloat64())
		p := Float("p", low, low*(1+math.Exp(4*rng.NormFloat64())))
		params = append(params, p, p.Log())
	}
	for _, p := range params {
		s := newScale(p.info)
		if s.decode(0) != p.info.Low || s.decode(1) != p.info.High || s.encode(s.low) != 0 || s.encode(s.high) != 1 {
			t.Errorf("%+v: the ends are %v and %v, at %v and %v", p.info, s.decode(0), s.decode(1), s.encode(s.low), s.encode(s.high))
		}
		for _, u := range []float64{1e-300, 1e-17, 1 - 1e-16} {
			if v := s.decode(u); !s.contains(v) {
				t.Errorf("%+v: %v decodes to %v", p.info, u, v)
			}
		}
	}
}

func TestShiftVisitsEveryValue(t *testing.T) {
	d := testDomain(t, Space{Int("n", 1, 1000).Log()})
	f, u := d.byAxis[0], d.Shift(0, 0.7, math.MinInt)
	for want := 1.0; want <= 1002; want++ {
		if got := f.decode(u); got != min(want, 1000) {
			t.Fatalf("step %v is at %v", want, got)
		}
		u = d.Shift(0, u, 1)
	}
	if got := f.decode(d.Shift(0, 0.1, math.MaxInt)); got != 1000 {
		t.Errorf("the longest shift ends at %v", got)
	}
}

func TestOutsidePointsLeaveTheCube(t *testing.T) {
	s := testDomain(t, Space{Float("x", 0, 2), Int("n", 1, 4), Levels("l", 1, 2, 4, 8), Float("far", 0, 1e-300)}).schema
	x, err := s.encode([]float64{3, 0, 3, 1e300})
	if want := []float64{1.5, -0.125, 0.5, farthest}; err != nil || !slices.Equal(x, want) {
		t.Errorf("encode = %v, %v, want %v", x, err, want)
	}
}

func TestHotPathsDoNotAllocate(t *testing.T) {
	d := testDomain(t, everyAxis(), Linear{Weights: map[string]float64{"fine": 1, "drop": 1}, Max: 0.101})
	rng := rand.New(rand.NewPCG(5, 6))
	x := make([]float64, d.schema.dims)
	allocs := testing.AllocsPerRun(100, func() {
		d.Sample(x, rng)
		d.Snap(x)
		d.Admits(x)
	})
	if allocs != 0 {
		t.Errorf("%v allocations", allocs)
	}
}

// The enumerator's pruning must skip no point that brute force finds.
func TestEnumeratorAgreesWithBruteForce(t *testing.T) {
	space := Space{Int("a", -3, 4), Bool("on"), Levels("b", -2, 0.1, 0.2, 5).When("on", "true"), Float("c", 0.1, 0.7).Step(0.2)}
	rng := rand.New(rand.NewPCG(7, 8))
	count := func(e *enumerator, r *rules) (n int) {
		for !e.finished {
			if e.move() && r.keepsLinear(e.values) {
				n++
			}
		}
		return n
	}
	for range 300 {
		linear := make([]Linear, 2)
		for i := range linear {
			linear[i] = Linear{Weights: map[string]float64{}, Max: float64(rng.IntN(60)-20) / 10}
			for _, p := range space {
				linear[i].Weights[p.info.Name] = float64(rng.IntN(5) - 2)
			}
		}
		d := testDomain(t, space, linear...)
		got, want := count(newEnumerator(d.schema, d.rules), d.rules), count(newEnumerator(d.schema, &rules{}), d.rules)
		if got != want || want > 0 && d.regions.impossible() {
			t.Fatalf("%v: found %d points, want %d", linear, got, want)
		}
	}
}
