package space_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/space"
)

func randomRows(t testing.TB, params specs, n int) [][]float64 {
	s := newSpace(t, params)
	d, rng := space.NewDomain(s), rand.New(rand.NewPCG(0, 1))
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = decode(s, snapped(d, rng)...)
	}
	return rows
}

func TestPoolHoldsEachAllowedRowOnceAndExactly(t *testing.T) {
	rows, calls := randomRows(t, everyAxis(), 300), 0
	for _, row := range rows {
		row[4] = min(row[4]*(1+1e-15), 0.3) // most of these are not what any coordinate decodes to
	}
	rules := space.Rules{
		Pool:    slices.Concat(rows, rows[:50]),
		Linear:  []space.Linear{{Weights: weights{"size": 1}, Max: 10}},
		Allowed: func(values []float64) (bool, error) { calls++; return values[0] != 1, nil },
	}
	s := ruledSpace(t, everyAxis(), rules)
	d, loadingCalls := space.NewDomain(s), calls
	var want, listed, enumerated []string
	for _, row := range rows {
		kept := row[5] <= 10 && row[0] != 1
		if bars(t, s, row...) == kept || d.Admits(encode(t, s, row...)) != kept {
			t.Errorf("%v is on the wrong side of the rules", row)
		}
		if kept {
			want = append(want, fmt.Sprint(row))
		}
	}
	for x := range slices.Chunk(d.Listed(), s.Dims()) {
		wantAdmitted(t, s, d, x)
		listed = append(listed, fmt.Sprint(decode(s, x...)))
	}
	for e := space.NewEnumerator(s); e.Move(); {
		enumerated = append(enumerated, fmt.Sprint(e.Values()))
	}
	slices.Sort(want)
	for _, got := range [][]string{listed, enumerated} {
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Errorf("the rows are\n%v, want\n%v", got, want)
		}
	}
	if calls != loadingCalls || calls > len(rows) {
		t.Errorf("Allowed was called %d times in loading, and %d in all", loadingCalls, calls)
	}
	if space.NewDomain(newSpace(t, everyAxis())).Listed() != nil {
		t.Error("a space without a pool lists points")
	}
}

func TestBadPools(t *testing.T) {
	params := specs{float("x", 0, 1), step(integer("n", 0, 8), 2), levels("l", 1, 2)}
	with := func(row ...float64) error { return refusal(params, space.Rules{Pool: [][]float64{{0, 0, 1}, row}}) }
	wantError(t, with(1.5, 0, 1), "Pool[1]", `"x"`, "1.5", "bounds")
	wantError(t, with(0, 3, 1), "Pool[1]", `"n"`, "3", "steps")
	wantError(t, with(0, 0, 1.5), "Pool[1]", `"l"`, "1.5", "levels")
	wantError(t, refusal(params, space.Rules{Pool: [][]float64{}}), "Pool is empty")
	wantError(t, refusal(params, space.Rules{Pool: [][]float64{{1, 8, 2}}, Linear: []space.Linear{sumAtMost(params, 5)}}), "no row", "Linear")
}

func TestProjectFindsANearRow(t *testing.T) {
	for _, c := range []struct {
		dims, rows int
		exact      float64 // the least share of projections that find the very nearest row
	}{{1, 2000, 1}, {3, 5, 1}, {3, 5000, 0.95}, {10, 5000, 0.5}} {
		const queries = 200
		params := several(c.dims, float("", 0, 1))
		rows := randomRows(t, params, c.rows)
		d, rng := space.NewDomain(ruledSpace(t, params, space.Rules{Pool: rows})), rand.New(rand.NewPCG(2, 3))
		var exact, excess float64
		for range queries {
			from, least := snapped(d, rng), math.Inf(1)
			for _, row := range rows {
				least = min(least, distance(from, row))
			}
			x := slices.Clone(from)
			d.Project(x)
			if excess += distance(from, x)/least - 1; distance(from, x) == least {
				exact++
			}
		}
		if exact < c.exact*queries || excess > 0.1*queries {
			t.Errorf("%+v: %v of %d were the nearest, and they were %.3f farther", c, exact, queries, excess/queries)
		}
	}
}

func TestProjectCountsTheOptionsThatDiffer(t *testing.T) {
	differences := func(a, b []float64) (n int) {
		for i := range a {
			if a[i] != b[i] {
				n++
			}
		}
		return n
	}
	for _, options := range []int{2, 3, 4, 17, 10_000} {
		p := choice("")
		for i := range options {
			p.Options = append(p.Options, fmt.Sprint(i))
		}
		params := several(40, p)
		d := space.NewDomain(ruledSpace(t, params, space.Rules{Pool: randomRows(t, params, 10)}))
		rows, rng := slices.Collect(slices.Chunk(d.Listed(), len(params))), rand.New(rand.NewPCG(3, 4))
		for range 100 {
			from := make([]float64, len(params))
			for i := range from {
				from[i] = rows[rng.IntN(len(rows))][i]
			}
			x := slices.Clone(from)
			d.Project(x)
			if slices.ContainsFunc(rows, func(row []float64) bool { return differences(from, row) < differences(from, x) }) {
				t.Fatalf("with %d options, a row is nearer than %d differences", options, differences(from, x))
			}
		}
	}
}

func BenchmarkPool(b *testing.B) {
	for name, params := range map[string]specs{
		"floats=10":   several(10, float("", 0, 1)),
		"choices=8":   several(8, choice("", "a", "b", "c", "d", "e", "f")),
		"switches=64": several(64, boolean("")),
	} {
		rules := space.Rules{Pool: randomRows(b, params, 100_000)}
		d, rng := space.NewDomain(ruledSpace(b, params, rules)), rand.New(rand.NewPCG(4, 5))
		var rows, others [1024][]float64
		for i := range rows {
			rows[i], others[i] = sample(b, d, rng), snapped(d, rng)
		}
		x := make([]float64, len(params))
		for op, f := range map[string]func(i int){
			"New":       func(int) { ruledSpace(b, params, rules) },
			"Admits":    func(i int) { d.Admits(rows[i]) },
			"Sample":    func(int) { d.Sample(x, rng) },
			"Project":   func(i int) { copy(x, others[i]); d.Project(x) },
			"Neighbour": func(i int) { d.Neighbour(x, rows[i], rng) },
		} {
			b.Run(name+"/"+op, func(b *testing.B) {
				b.ReportAllocs()
				for i := 0; b.Loop(); i++ {
					f(i % len(rows))
				}
			})
		}
	}
}
