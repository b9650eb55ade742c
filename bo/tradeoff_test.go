package bo_test

import (
	"math"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// TestSearchFillsTheFront uses a concave front, which no weighted sum can trace: a = x0 and
// b = 1 - x0², once the other inputs are at 0.3. The gap is the widest between its values of a.
func TestSearchFillsTheFront(t *testing.T) {
	far, half := 1e9, 0.5
	two := []bo.Goal{{Name: "a"}, {Name: "b"}}
	three := append(slices.Clone(two), bo.Goal{Name: "c"})
	for name, c := range map[string]struct {
		goals  []bo.Goal
		values func(a, b float64) []float64 // and then the constraints
		from   float64                      // where the part of interest starts
		to     float64
	}{
		"plain":          {two, func(a, b float64) []float64 { return []float64{a, b} }, 0, 1},
		"scales":         {[]bo.Goal{{Name: "a"}, {Name: "b", Maximize: true}}, func(a, b float64) []float64 { return []float64{1e-9 * a, -1e12 * b} }, 0, 1},
		"a constant":     {three, func(a, b float64) []float64 { return []float64{a, b, 7} }, 0, 1},
		"agreement":      {three, func(a, b float64) []float64 { return []float64{a, b, 2 * a} }, 0, 1},
		"a constraint":   {two, func(a, b float64) []float64 { return []float64{a, b, 0.4 - a} }, 0.4, 1},
		"failures":       {two, func(a, b float64) []float64 { return []float64{a, b + 0*math.Sqrt(0.6-a)} }, 0, 0.6},
		"a far Worst":    {[]bo.Goal{{Name: "a", Worst: &far}, {Name: "b", Worst: &far}}, func(a, b float64) []float64 { return []float64{a, b} }, 0, 1},
		"a closer Worst": {[]bo.Goal{{Name: "a"}, {Name: "b", Worst: &half}}, func(a, b float64) []float64 { return []float64{a, b} }, 0.71, 1},
	} {
		if testing.Short() && name != "scales" {
			continue
		}
		t.Run(name, func(t *testing.T) {
			o := newStudy(t, unitCube(3), bo.Options{Goals: c.goals, Threads: 1})
			found := []float64{c.from, c.to}
			for range 20 {
				for _, trial := range askMany(t, o, 3) {
					x := trial.Point.Vector()
					off := math.Pow(x[1]-0.3, 2) + math.Pow(x[2]-0.3, 2)
					values := c.values(x[0], 1-x[0]*x[0]+off)
					check(t, o.TellValues(trial.ID, values[:len(c.goals)], values[len(c.goals):]...))
					if off < 0.005 && x[0] > c.from && x[0] < c.to {
						found = append(found, x[0])
					}
				}
			}
			slices.Sort(found)
			for i, a := range found[1:] {
				wantBelow(t, "gap", a-found[i], 0.2*(c.to-c.from))
			}
		})
	}
}
