package maximize_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/frame"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/fixture"
	"github.com/bopro-go/bopro/internal/search/maximize"
)

// A peak scores minus the squared distance from itself.
type peak []float64

func (p peak) Rate(scores, x []float64) []float64 {
	for point := range slices.Chunk(x, len(p)) {
		scores = append(scores, -floats.SquaredDistance(point, p))
	}
	return scores
}

func (p peak) Slope(gradient, x []float64) float64 {
	for d := range x {
		gradient[d] = 2 * (p[d] - x[d])
	}
	return -floats.SquaredDistance(x, p)
}

func region(d search.Domain, f frame.Frame, radius float64) *maximize.Region {
	g, centre := new(maximize.Region), slices.Repeat([]float64{0.2}, len(d.Axes()))
	d.Snap(centre)
	g.Surround(d, centre, slices.Repeat([]float64{0.5}, len(centre)), f, radius)
	return g
}

// search returns the maximizer, having checked that every candidate is snapped, in the cube and admitted.
func searched(t *testing.T, d search.Domain, g *maximize.Region, p peak) *maximize.Maximizer {
	m := new(maximize.Maximizer)
	m.Begin(p, g, rand.New(rand.NewPCG(1, 1)))
	m.Search(240)
	m.Climb(25)
	for i := range m.Scores {
		x := slices.Clone(m.At(i))
		if d.Snap(x); !slices.Equal(x, m.At(i)) || slices.Min(x) < 0 || slices.Max(x) > 1 || !d.Admits(x) {
			t.Fatalf("candidate %v", m.At(i))
		}
	}
	return m
}

func best(m *maximize.Maximizer) []float64 { return m.At(m.Top(1)[0]) }

func TestSearchFindsThePeakOfAMixedCube(t *testing.T) {
	d, p := fixture.Cube(2, fixture.Levels(10), fixture.Options(5), fixture.Levels(1000)), peak{0.8, 1, 0.75, 0.9, 0.6005}
	check.Close(t, "best", best(searched(t, d, region(d, frame.Frame{}, math.Inf(1)), p)), p, 0.003)
}

func TestSearchEndsOnTheEdgeOfARule(t *testing.T) {
	d := fixture.Cube(2)
	d.Rule = func(x []float64) bool { return x[0]+x[1] <= 1 }
	x := best(searched(t, d, region(d, frame.Frame{}, math.Inf(1)), peak{0.9, 0.9}))
	check.Close(t, "best", x, []float64{0.5, 0.5}, 0.05)
	check.Close(t, "sum", []float64{x[0] + x[1]}, []float64{1}, 1e-4)
}

func TestTrustRegionKeepsItsSizeAndItsOptions(t *testing.T) {
	d := fixture.Cube(2, fixture.Options(5))
	check.Close(t, "best", best(searched(t, d, region(d, frame.Frame{}, 0.2), peak{0.9, 0.25, 0.9})), []float64{0.3, 0.25, 0.3}, 0.002)
}

func TestTurnedRegionRoundsItsLevels(t *testing.T) {
	d, turn := fixture.Cube(1, fixture.Levels(10)), frame.Principal([]int{0, 1}, []float64{2, 1, 1, 2})
	g := region(d, turn, 1)
	check.Close(t, "free", best(searched(t, d, g, peak{0.33, 0.47})), []float64{0.33, 0.45}, 0.002)
}

func TestKnownPointsAreNoCandidates(t *testing.T) {
	d := fixture.Cube(0, fixture.Levels(3), fixture.Options(2))
	g, m := region(d, frame.Frame{}, math.Inf(1)), new(maximize.Maximizer)
	m.Known = func(key uint64) bool { return key == search.Fingerprint(g.Centre) }
	m.Begin(peak{0, 0}, g, rand.New(rand.NewPCG(1, 1)))
	if m.Search(200); len(m.Scores) != 3*2-1 {
		t.Errorf("candidates %v, want each point once but the known one", m.X)
	}
}

func TestChangesThatGainLittleAreTakenBack(t *testing.T) {
	d := fixture.Cube(4)
	m := &maximize.Maximizer{Usual: []float64{0.3, 0.3, math.NaN(), 0.3}, Penalty: 0.01}
	m.Begin(peak{0.35, 0.9, 0.35, 0.25}, region(d, frame.Frame{}, math.Inf(1)), rand.New(rand.NewPCG(1, 1)))
	m.Add([]float64{0.35, 0.9, 0.35, 0.25})
	m.Simplify()
	check.Close(t, "best", best(m), []float64{0.3, 0.9, 0.35, 0.3}, 0)
}

func TestCandidatesAreOfferedBestFirst(t *testing.T) {
	c := maximize.Candidates{X: check.Uniform(1, 200)}
	c.Scores = slices.Clone(c.X)
	c.Scores[7] = math.NaN()
	var offered []float64
	taken := c.Offer(func(x []float64) bool { offered = append(offered, x[0]); return false }, 1)
	want := slices.Sorted(slices.Values(slices.Delete(slices.Clone(c.X), 7, 8)))
	if slices.Reverse(want); taken != 0 || !slices.Equal(offered, append(want, c.X[7])) {
		t.Errorf("took %d of %v", taken, offered)
	}
}
