package space_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/space"
)

func TestAxes(t *testing.T) {
	want := []search.Axis{
		{Kind: search.Unordered, Levels: 3},
		{Kind: search.Unordered, Levels: 2, Conditional: true},
		{Kind: search.Ordered, Levels: 1000, Conditional: true},
		{Kind: search.Continuous, Conditional: true},
		{Kind: search.Ordered, Levels: 3},
		{Kind: search.Ordered, Levels: 4},
		{Kind: search.Ordered, Levels: math.MaxInt32},
	}
	if got := space.NewDomain(newSpace(t, everyAxis())).Axes(); !slices.Equal(got, want) {
		t.Errorf("axes = %+v, want %+v", got, want)
	}
}

func TestSnapGivesTheEncodingOfTheDecodedPoint(t *testing.T) {
	s := newSpace(t, everyAxis())
	d := space.NewDomain(s)
	rng := rand.New(rand.NewPCG(1, 2))
	x, want := make([]float64, s.Dims()), make([]float64, s.Dims())
	for range 2000 {
		for i := range x {
			x[i] = min(max(1.2*rng.Float64()-0.1, 0), 1)
		}
		values := decode(s, x...)
		err := s.Encode(want, values)
		d.Snap(x)
		if err != nil || bars(t, s, values...) || !slices.EqualFunc(x, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-14 }) {
			t.Fatalf("%v snaps to %v, but encodes to %v, %v", values, x, want, err)
		}
		if math.IsNaN(values[3]) && x[2] != search.Inactive {
			t.Fatalf("an inactive axis is at %v", x[2])
		}
	}
}

func TestEndsAreExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	params := specs{log(float("p", 3e-5, 0.3)), log(float("p", 5e-324, math.MaxFloat64)), log(float("p", 1e9, 1e9+0.01))}
	for range 500 {
		low := math.Exp(40 * rng.NormFloat64())
		p := float("p", low, low*(1+math.Exp(4*rng.NormFloat64())))
		params = append(params, p, log(p))
	}
	for _, p := range params {
		s := newSpace(t, specs{p})
		low, high, from, to := decode(s, 0)[0], decode(s, 1)[0], encode(t, s, p.Low)[0], encode(t, s, p.High)[0]
		if low != p.Low || high != p.High || from != 0 || to != 1 {
			t.Errorf("%+v: the ends are %v and %v, at %v and %v", p, low, high, from, to)
		}
		for _, u := range []float64{1e-300, 1e-17, 1 - 1e-16} {
			if v := decode(s, u)[0]; v < p.Low || v > p.High {
				t.Errorf("%+v: %v decodes to %v", p, u, v)
			}
		}
	}
}

func TestShiftVisitsEveryValue(t *testing.T) {
	s := newSpace(t, specs{log(integer("n", 1, 1000))})
	d := space.NewDomain(s)
	u := d.Shift(0, 0.7, math.MinInt)
	for want := 1.0; want <= 1002; want++ {
		if got := decode(s, u)[0]; got != min(want, 1000) {
			t.Fatalf("step %v is at %v", want, got)
		}
		u = d.Shift(0, u, 1)
	}
	if got := decode(s, d.Shift(0, 0.1, math.MaxInt))[0]; got != 1000 {
		t.Errorf("the longest shift ends at %v", got)
	}
}

func TestOutsidePointsLeaveTheCube(t *testing.T) {
	s := newSpace(t, specs{float("x", 0, 2), integer("n", 1, 4), levels("l", 1, 2, 4, 8), float("far", 0, 1e-300)})
	x := encode(t, s, 3, 0, 3, 1e300)
	if want := []float64{1.5, -0.125, 0.5, 1e6}; !slices.Equal(x, want) {
		t.Errorf("Encode = %v, want %v", x, want)
	}
}

func TestHotPathsDoNotAllocate(t *testing.T) {
	s := newSpace(t, everyAxis(), space.Linear{Weights: weights{"fine": 1, "drop": 1}, Max: 0.101})
	d := space.NewDomain(s)
	rng := rand.New(rand.NewPCG(5, 6))
	x, values := make([]float64, s.Dims()), make([]float64, len(s.Params))
	allocs := testing.AllocsPerRun(100, func() {
		d.Sample(x, rng)
		d.Snap(x)
		d.Admits(x)
		s.Decode(values, x)
		check(t, s.Encode(x, values))
	})
	if allocs != 0 {
		t.Errorf("%v allocations", allocs)
	}
}

// The enumerator's pruning must skip no point that brute force finds.
func TestEnumeratorAgreesWithBruteForce(t *testing.T) {
	params := specs{integer("a", -3, 4), boolean("on"), when(levels("b", -2, 0.1, 0.2, 5), "on", "true"), step(float("c", 0.1, 0.7), 0.2)}
	rng := rand.New(rand.NewPCG(7, 8))
	count := func(e *space.Enumerator, d *space.Domain) (n int) {
		for !e.Finished() {
			if e.Move() && d.AdmitsValues(e.Values()) {
				n++
			}
		}
		return n
	}
	for range 300 {
		linear := make([]space.Linear, 2)
		for i := range linear {
			linear[i] = space.Linear{Weights: weights{}, Max: float64(rng.IntN(60)-20) / 10}
			for _, p := range params {
				linear[i].Weights[p.Name] = float64(rng.IntN(5) - 2)
			}
		}
		s := newSpace(t, params, linear...)
		d := space.NewDomain(s)
		got, want := count(space.NewEnumerator(s), d), count(space.NewEnumerator(newSpace(t, params)), d)
		if got != want || want > 0 && d.Impossible() {
			t.Fatalf("%v: found %d points, want %d", linear, got, want)
		}
	}
}
