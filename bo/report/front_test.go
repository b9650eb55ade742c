package report

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/check"
)

// withGoals returns a study of one trial for each list of values.
func withGoals(t testing.TB, goals []bo.Goal, values ...[]float64) *bo.Optimizer {
	o := must(bo.New(line, bo.Options{Goals: goals}))
	trials := make([]bo.Trial, len(values))
	for i, v := range values {
		trials[i] = bo.Trial{Point: must(line.Point(map[string]any{"x": float64(i) / float64(len(values))})), State: bo.Done, Values: v}
		trials[i].Value = v[0]
	}
	check.OK(t, o.AddAll(trials))
	return o
}

func named(n int) (goals []bo.Goal) {
	for i := range n {
		goals = append(goals, bo.Goal{Name: fmt.Sprint("<goal>", i)})
	}
	return goals
}

// sphere returns values of which none dominates another.
func sphere(n, goals int) [][]float64 {
	rng, all := rand.New(rand.NewPCG(1, 2)), make([][]float64, n)
	for i := range all {
		var norm float64
		for j := range goals {
			all[i] = append(all[i], math.Abs(rng.NormFloat64()))
			norm = math.Hypot(norm, all[i][j])
		}
		for j := range goals {
			all[i][j] /= norm
		}
	}
	return all
}

func TestFrontOfTwoGoals(t *testing.T) {
	o := withGoals(t, []bo.Goal{{Name: "cost"}, {Name: "yield", Maximize: true}}, []float64{4, 7}, []float64{0, 0}, []float64{5, 6}, []float64{10, 10}, []float64{11, 1})
	wantText(t, o, "Minimising cost and maximising yield", "Compromise: cost|4|", "Compromise: yield|7|", "The front holds 3 trials",
		"yield against cost", "Trial 3: cost 10, yield 10. x = 0.6|", "2|done|5|6|0.4|", "cost 11, yield -1.", "Effects: cost", "Effects: yield", "predicted yield")
}

func TestHypervolumeByHand(t *testing.T) {
	eight, minusOne := 8.0, -1.0
	for _, c := range []struct {
		name   string
		goals  []bo.Goal
		values [][]float64
		want   []float64
	}{
		{"a tenth past the front", []bo.Goal{{Name: "a"}, {Name: "b", Maximize: true}},
			[][]float64{{4, 7}, {0, 0}, {5, 6}, {10, 10}}, []float64{5600 / 121., 6000 / 121., 6000 / 121., 6300 / 121.}},
		{"worst", []bo.Goal{{Name: "a", Worst: &eight}, {Name: "b", Worst: &eight}}, [][]float64{{0, 100}, {4, 4}, {6, 0}}, []float64{0, 25, 37.5}},
		{"nothing of interest", []bo.Goal{{Name: "a", Worst: &minusOne}, {Name: "b"}}, [][]float64{{0, 1}, {1, 0}}, []float64{0, 0}},
		{"a constant goal", named(2), [][]float64{{10, 3}, {0, 3}}, []float64{100 / 11., 100}},
		{"any scale", named(2), [][]float64{{-1e308, 1e-200}, {1e308, 0}}, []float64{100 / 11., 2100 / 121.}},
	} {
		o := withGoals(t, c.goals, c.values...)
		s := newStudy(o)
		front, _ := s.front()
		_, got, _ := s.growth(front)
		check.Close(t, c.name, got, c.want, 1e-12)
		wantText(t, o, "Hypervolume so far")
	}
}

func TestFrontAgreesWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	goals := named(3)
	goals[1].Maximize = true
	values := make([][]float64, 300)
	for i := range values {
		a, b := rng.IntN(12), rng.IntN(12)
		values[i] = []float64{float64(a), float64(b), float64(b - a + rng.IntN(4))}
	}
	var want []int
	for i, p := range values {
		if !slices.ContainsFunc(values, func(q []float64) bool { return q[0] <= p[0] && q[1] >= p[1] && q[2] <= p[2] && !slices.Equal(p, q) }) {
			want = append(want, i)
		}
	}
	o := withGoals(t, goals, values...)
	front, dominated := newStudy(o).front()
	var got []int
	for i, trial := range o.Front() {
		if got = append(got, front[i].ID); trial.ID != got[i] {
			t.Fatalf("place %d has trial %d, and %d in the optimizer", i, got[i], trial.ID)
		}
	}
	if slices.Sort(got); !slices.Equal(got, want) || len(dominated) != len(values)-len(want) {
		t.Errorf("the front is %v, want %v", got, want)
	}
}

func TestGoalsWithoutAFront(t *testing.T) {
	wantText(t, withGoals(t, named(2)), "no trials yet")
	o := filled(t, line, bo.Options{Goals: named(2), Noisy: true}, 3, func(o *bo.Optimizer, trial bo.Trial) error {
		return o.TellValues(trial.ID, []float64{1, []float64{1, 2, math.Inf(1)}[trial.ID]}, 1)
	})
	wantText(t, o, "no trial is feasible", "The front holds 0 trials", "1 trial failed")
}

func TestEveryPairOfSixGoalsInBoundedSpace(t *testing.T) {
	if testing.Short() {
		t.Skip("sweeps six models")
	}
	text, size := page(t, withGoals(t, named(6), sphere(320, 6)...), Options{})
	if pairs := strings.Count(text, "|<goal>5 against"); pairs != 5 || strings.Count(text, " against <goal>") != 15+6 || size > 1<<20 {
		t.Errorf("%d charts of the last goal, in %d bytes", pairs, size)
	}
	if !strings.Contains(text, "300 of 320, evenly spaced") || !strings.Contains(text, "are a sample") {
		t.Error("the page does not say what it leaves out")
	}
}

// eachFront runs a benchmark on studies that have every trial on the front.
func eachFront(b *testing.B, run func(*testing.B, *bo.Optimizer, int)) {
	for _, goals := range []int{2, 3} {
		for _, n := range []int{10_000, 100_000} {
			b.Run(fmt.Sprintf("goals=%d/n=%d", goals, n), func(b *testing.B) {
				o := withGoals(b, named(goals), sphere(n, goals)...)
				for b.Loop() {
					run(b, o, n)
				}
			})
		}
	}
}

func BenchmarkFront(b *testing.B) {
	eachFront(b, func(b *testing.B, o *bo.Optimizer, n int) {
		if got := len(o.Front()); got != n {
			b.Fatalf("%d trials are on the front", got)
		}
	})
}

func BenchmarkWrite(b *testing.B) {
	eachFront(b, func(b *testing.B, o *bo.Optimizer, _ int) { check.OK(b, Write(b.Context(), io.Discard, o, Options{})) })
}
