package search_test

import (
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/fixture"
)

type points [][]float64

func (p points) Len() int          { return len(p) }
func (p points) X(i int) []float64 { return p[i] }

// design returns the points of a request for n, after those tried, with an opening of ten.
func design(t *testing.T, d search.Domain, tried points, n int) points {
	c, r := fixture.Config(d), search.Request{N: n, Trials: len(tried), Claim: d.Admits}
	design := search.NewDesign(&c, &r, tried)
	design.Open(t.Context(), 10)
	check.OK(t, design.Fill(t.Context()))
	if r.N != 0 || r.Trials != len(tried)+n || r.Spent != n {
		t.Fatalf("the request ends as %+v", r)
	}
	return r.Pending
}

func TestOpeningIsALatinHypercubeThatResumes(t *testing.T) {
	d := fixture.Cube(2)
	whole, first := design(t, d, nil, 10), design(t, d, nil, 4)
	check.Close(t, "resumed", slices.Concat(append(first, design(t, d, first, 6)...)...), slices.Concat(whole...), 0)
	for axis := range 2 {
		var cells []int
		for _, x := range whole {
			cells = append(cells, int(10*x[axis]))
		}
		if slices.Sort(cells); len(slices.Compact(cells)) != 10 {
			t.Errorf("axis %d fills the cells %v", axis, cells)
		}
	}
}

func TestLaterPointsAreSpreadAndKeepTheRules(t *testing.T) {
	d := fixture.Cube(2, fixture.Options(3))
	d.Rule = func(x []float64) bool { return x[0] < x[1] }
	all := design(t, d, nil, 25)
	for i, x := range all[10:] {
		for _, earlier := range all[:10+i] {
			if !d.Admits(x) || search.Separation(d.Axes(), x, earlier) < 0.1*0.1 {
				t.Errorf("%v follows %v", x, earlier)
			}
		}
	}
}
