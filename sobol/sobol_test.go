package sobol

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
)

func plain(t *testing.T, dim int) *Sequence {
	t.Helper()
	s, err := New(dim)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func draw(s *Sequence, n int) []float64 {
	x := make([]float64, n*len(s.point))
	s.Fill(x)
	return x
}

func TestAgreesWithSciPy(t *testing.T) {
	data, err := os.ReadFile("testdata/scipy-1.10.1.json")
	if err != nil {
		t.Fatal(err)
	}
	var want struct {
		Rows, Columns []int
		Values        [][]float64
	}
	if err := json.Unmarshal(data, &want); err != nil || len(want.Rows) == 0 {
		t.Fatalf("%d rows, error %v", len(want.Rows), err)
	}
	all := draw(plain(t, MaxDim), slices.Max(want.Rows)+1)
	for r, row := range want.Rows {
		for c, column := range want.Columns {
			if got := all[row*MaxDim+column]; got != want.Values[r][c] {
				t.Errorf("point %d, coordinate %d: %v, want %v", row, column, got, want.Values[r][c])
			}
		}
	}
}

func TestSeekMatchesFillAcrossTheEnd(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	s := plain(t, 5)
	s.Scramble(rng)
	for _, start := range []uint32{0, 1000, 1<<31 - 9, math.MaxUint32 - 9, rng.Uint32()} {
		s.Seek(start)
		for want := range slices.Chunk(append(draw(s, 7), draw(s, 13)...), 5) {
			s.Seek(start)
			if got := draw(s, 1); !slices.Equal(got, want) {
				t.Fatalf("point %d: %v after Seek, %v in sequence", start, got, want)
			}
			start++
		}
	}
}

func TestScrambleKeepsPointsEven(t *testing.T) {
	const dim, n = 40, 256
	rng := rand.New(rand.NewPCG(3, 4))
	s := plain(t, dim)
	for range 10 {
		s.Scramble(rng)
		x := draw(s, n)
		onePerCell := func(cell func(p []float64) int) bool {
			var seen [n]bool
			for p := range slices.Chunk(x, dim) {
				seen[cell(p)] = true
			}
			return !slices.Contains(seen[:], false)
		}
		for d := range dim {
			if !onePerCell(func(p []float64) int { return int(p[d] * n) }) {
				t.Fatalf("axis %d has an empty slice", d)
			}
		}
		// The first two axes are even in every grid of n cells.
		for rows := 1; rows <= n; rows *= 2 {
			columns := n / rows
			if !onePerCell(func(p []float64) int { return int(p[0]*float64(rows))*columns + int(p[1]*float64(columns)) }) {
				t.Fatalf("the %d×%d grid has an empty cell", rows, columns)
			}
		}
	}
}

func TestScrambleDependsOnlyOnTheGenerator(t *testing.T) {
	fresh, used := plain(t, 3), plain(t, 3)
	used.Scramble(rand.New(rand.NewPCG(9, 9)))
	draw(used, 5)
	fresh.Scramble(rand.New(rand.NewPCG(5, 6)))
	used.Scramble(rand.New(rand.NewPCG(5, 6)))
	if a, b := draw(fresh, 9), draw(used, 9); !slices.Equal(a, b) {
		t.Errorf("%v and %v from one seed", a, b)
	}
}

// A shift alone would leave the first two points exactly one half apart.
func TestScrambleIsUniformAndMoreThanAShift(t *testing.T) {
	const n = 4000
	rng := rand.New(rand.NewPCG(7, 8))
	s, x := plain(t, 1), make([]float64, 2)
	var mean, gapVariance float64
	allocations := testing.AllocsPerRun(n-1, func() {
		s.Scramble(rng)
		s.Fill(x)
		mean += x[0] / n
		gapVariance += math.Pow(math.Abs(x[1]-x[0])-0.5, 2) / n
	})
	if math.Abs(mean-0.5) > 0.02 || math.Abs(24*gapVariance-1) > 0.1 || allocations != 0 {
		t.Errorf("mean %v, variance of the gap %v, %v allocations; want 1/2, 1/24, 0", mean, gapVariance, allocations)
	}
}

func TestMistakes(t *testing.T) {
	for _, dim := range []int{-1, 0, MaxDim + 1} {
		if _, err := New(dim); err == nil {
			t.Errorf("New(%d) gave no error", dim)
		}
	}
	defer func() {
		if got := recover(); got != "sobol: 7 numbers are not a whole number of points of dimension 3" {
			t.Errorf("recovered %v", got)
		}
	}()
	plain(t, 3).Fill(make([]float64, 7))
}
