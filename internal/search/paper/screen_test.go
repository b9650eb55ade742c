package paper

import (
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/fixture"
)

func TestScreenChoosesWhatFullScoringChooses(t *testing.T) {
	const dim, results, batch = 4, 130, 5
	for i, v := range variants() {
		if v.acquisition > lowerBound || testing.Short() && i%7 != 0 {
			continue
		}
		var chosen [2][]float64
		for at, unscreened := range []bool{false, true} {
			v.ExpertSize, v.unscreened = 40, unscreened
			s := v.Start(fixture.Config(fixture.Cube(dim)))
			fixture.Observe(s, dim, results, fixture.Ripples)
			for round := range 3 {
				for _, x := range fixture.Suggest(t, s, batch, results+round*batch) {
					chosen[at] = append(chosen[at], x...)
					s.Observe(search.Result{X: x, Value: fixture.Ripples(x)})
				}
			}
		}
		if !slices.Equal(chosen[0], chosen[1]) {
			t.Errorf("%v: the screen changes the choice", v)
		}
	}
}
