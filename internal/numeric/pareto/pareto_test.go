package pareto

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// lattice returns points near a plane on a grid of whole numbers below side, so that many tie.
func lattice(rng *rand.Rand, n, goals, side int) []float64 {
	var points []float64
	for range n {
		sum := 0
		for range goals - 1 {
			v := rng.IntN(side)
			points, sum = append(points, float64(v)), sum+v
		}
		points = append(points, float64(min(side-1, side-1-sum/(goals-1)+rng.IntN(3))))
	}
	return points
}

// sphere returns points of which none dominates another.
func sphere(n, goals int) []float64 {
	rng := rand.New(rand.NewPCG(1, 2))
	points := make([]float64, n*goals)
	for p := range slices.Chunk(points, goals) {
		norm := 0.0
		for j := range p {
			p[j] = math.Abs(rng.NormFloat64())
			norm = math.Hypot(norm, p[j])
		}
		for j := range p {
			p[j] /= norm
		}
	}
	return points
}

func sorted(points []float64, goals int) []float64 {
	r := rows(points, goals)
	sortBy(0, r)
	return slices.Concat(r...)
}

func filled(goals int, v float64) []float64 { return slices.Repeat([]float64{v}, goals) }

// counts returns the multiples of step up to n.
func counts(n, step int) (all []int) {
	for c := step; c <= n; c += step {
		all = append(all, c)
	}
	return all
}

func TestArchiveAgreesWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for goals := 2; goals <= 6; goals++ {
		for _, side := range []int{1, 4, 30, 1000} {
			points := rows(lattice(rng, 500, goals, side), goals)
			for j := range goals { // a late point that removes much of the front
				points[400][j] = float64(side / 3)
			}
			a := NewArchive(goals)
			for i, p := range points {
				if got, want := a.Add(i, p), !anyCovers(points[:i], p); got != want {
					t.Fatalf("%d goals, side %d: Add of point %d = %v", goals, side, i, got)
				}
			}
			var want []int
			for i, p := range points {
				if !slices.ContainsFunc(points, func(q []float64) bool { return Dominates(q, p) }) {
					want = append(want, i)
				}
			}
			slices.SortStableFunc(want, func(i, j int) int { return slices.Compare(points[i], points[j]) })
			ids, front := a.Front()
			if !slices.Equal(ids, want) || a.Len() != len(want) {
				t.Fatalf("%d goals, side %d: front %v of length %d, want %v", goals, side, ids, a.Len(), want)
			}
			for i, p := range rows(front, goals) {
				if !slices.Equal(p, points[ids[i]]) {
					t.Fatalf("point %d is %v, want %v", ids[i], p, points[ids[i]])
				}
			}
		}
	}
}

func (n *node) depth() int {
	if n == nil {
		return 0
	}
	return 1 + max(n.left.depth(), n.right.depth())
}

func TestSortedPointsLeaveTheTreeShallow(t *testing.T) {
	for goals := 2; goals <= 3; goals++ {
		a := NewArchive(goals)
		for i, p := range rows(sorted(sphere(5000, goals), goals), goals) {
			a.Add(i, p)
		}
		if depth := a.tree.root.depth(); a.Len() != 5000 || depth > 25 {
			t.Errorf("%d goals: %d points at depth %d", goals, a.Len(), depth)
		}
	}
}

// countCells returns the growth of the hypervolume of whole-numbered points, cell by cell.
func countCells(points [][]float64, goals, side int) []float64 {
	volumes, cell := make([]float64, len(points)), make([]float64, goals)
	for code := range int(math.Pow(float64(side), float64(goals))) {
		for j := range cell {
			cell[j], code = float64(code%side), code/side
		}
		if i := slices.IndexFunc(points, func(p []float64) bool { return covers(p, cell) }); i >= 0 {
			volumes[i]++
		}
	}
	for i := 1; i < len(volumes); i++ {
		volumes[i] += volumes[i-1]
	}
	return volumes
}

func TestVolumesAgreeWithCountingCells(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for goals, side := range []int{2: 150, 3: 24, 4: 10, 5: 6, 6: 5} {
		if goals < 2 {
			continue
		}
		for _, n := range []int{1, 2, 7, 200} {
			points, ref := lattice(rng, n, goals, side+2), filled(goals, float64(side))
			want := countCells(rows(points, goals), goals, side)
			if got, exact := Hypervolume(points, ref); got != want[n-1] || !exact {
				t.Errorf("%d points, %d goals: Hypervolume = %v, %v; want %v", n, goals, got, exact, want[n-1])
			}
			if got, exact := Growth(points, ref, counts(n, 1)); !slices.Equal(got, want) || !exact {
				t.Errorf("%d points, %d goals: Growth = %v, %v; want %v", n, goals, got, exact, want)
			}
		}
		if got, exact := Hypervolume(nil, filled(goals, 1)); got != 0 || !exact {
			t.Errorf("no points, %d goals: Hypervolume = %v, %v", goals, got, exact)
		}
	}
}

func TestGrowthEndsAtTheHypervolume(t *testing.T) {
	for goals, n := range map[int]int{2: 5000, 3: 5000, 4: 300, 6: 60} {
		points, ref := sphere(n, goals), filled(goals, 1.1)
		want, _ := Hypervolume(points, ref)
		if got, exact := Growth(points, ref, counts(n, n/4)); !exact || math.Abs(got[3]-want) > 1e-10 {
			t.Errorf("%d goals: Growth ends at %v, %v; want %v", goals, got[3], exact, want)
		}
	}
}

func TestVastFrontsAreEstimated(t *testing.T) {
	if testing.Short() {
		t.Skip("spends the whole allowance of work")
	}
	points, ref := sphere(200, 6), filled(6, 1.1)
	want, _ := Growth(points, ref, counts(200, 1))
	for i, got := range sampledGrowth(rows(points, 6), ref) {
		if math.Abs(got-want[i]) > 0.005*want[199] {
			t.Fatalf("estimate %d is %v, want %v", i, got, want[i])
		}
	}
	limit := box(filled(6, 0), ref) - math.Pow(math.Pi, 3)/6/64 // all but one orthant of the ball
	if got, exact := Hypervolume(sphere(20000, 6), ref); exact || got < want[199] || got > limit {
		t.Errorf("Hypervolume = %v, %v; want an estimate from %v to %v", got, exact, want[199], limit)
	}
}

func TestCompromise(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		name         string
		front, worst []float64
		want         int
	}{
		{"empty", nil, []float64{inf, inf}, -1},
		{"one point", []float64{3, 4}, []float64{inf, inf}, 0},
		{"knee", []float64{0, 10, 1, 6, 3, 3, 10, 0}, []float64{inf, inf}, 2},
		{"concave", []float64{0, 10, 8, 8, 10, 0}, []float64{inf, inf}, 1},
		{"tie", []float64{0, 9, 3, 6, 6, 3, 9, 0}, []float64{inf, inf}, 1},
		{"sum breaks a tie", []float64{0, 1, 1, 1, 0, 0}, []float64{inf, inf, inf}, 1},
		{"constant goal", []float64{7, 0, 10, 7, 4, 4, 7, 10, 0}, []float64{inf, inf, inf}, 1},
		{"worst narrows the front", []float64{0, 10, 1, 6, 3, 3, 10, 0}, []float64{3, inf}, 1},
		{"nothing of interest", []float64{2, 10, 3, 3, 10, 0}, []float64{1, inf}, 0},
	} {
		if got := Compromise(c.front, c.worst); got != c.want {
			t.Errorf("%s: got %d, want %d", c.name, got, c.want)
		}
		for i := range c.front {
			if i%len(c.worst) == 0 {
				c.front[i] = (c.front[i] - 5) * 3.1e307
			}
		}
		c.worst[0] = (c.worst[0] - 5) * 3.1e307
		if got := Compromise(c.front, c.worst); got != c.want {
			t.Errorf("%s in other units: got %d, want %d", c.name, got, c.want)
		}
	}
}

// eachFront runs a benchmark on fronts that hold every point.
func eachFront(b *testing.B, run func(points []float64, goals int)) {
	for _, goals := range []int{2, 3} {
		for _, n := range []int{10_000, 100_000} {
			random := sphere(n, goals)
			for i, points := range [][]float64{random, sorted(random, goals)} {
				b.Run(fmt.Sprintf("goals=%d/n=%d/%s", goals, n, []string{"random", "sorted"}[i]), func(b *testing.B) {
					for b.Loop() {
						run(points, goals)
					}
				})
			}
		}
	}
}

func BenchmarkFront(b *testing.B) {
	eachFront(b, func(points []float64, goals int) {
		a := NewArchive(goals)
		for i, p := range rows(points, goals) {
			a.Add(i, p)
		}
		a.Front()
	})
}

func BenchmarkHypervolume(b *testing.B) {
	eachFront(b, func(points []float64, goals int) { Hypervolume(points, filled(goals, 1.1)) })
}

// BenchmarkGrowth takes 200 volumes, as a report does.
func BenchmarkGrowth(b *testing.B) {
	eachFront(b, func(points []float64, goals int) {
		if _, exact := Growth(points, filled(goals, 1.1), counts(len(points)/goals, len(points)/goals/200)); !exact {
			b.Error("the volumes were estimated")
		}
	})
}
