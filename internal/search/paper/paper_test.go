package paper

import (
	"bytes"
	"log/slog"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/fixture"
)

func headline(t *testing.T, c search.Config) search.Searcher {
	v, err := ParseVariant("pro-bt-ent-c-lcb")
	check.OK(t, err)
	s := v.Start(c)
	fixture.Observe(s, 2, 20, fixture.Ripples)
	return s
}

func TestFailedFitIsLoggedAndPointsStillCome(t *testing.T) {
	var log bytes.Buffer
	c := fixture.Config(fixture.Cube(2))
	c.Logger = slog.New(slog.NewTextHandler(&log, nil))
	s := headline(t, c)
	s.Observe(search.Result{X: []float64{math.NaN(), 0}, Value: 9}) // no model accepts this
	if fixture.Suggest(t, s, 3, 21); !strings.Contains(log.String(), "space-filling points") {
		t.Errorf("logged %q", log.String())
	}
}

func TestLostTrialsChangeNothing(t *testing.T) {
	c := fixture.Config(fixture.Cube(2))
	plain, told := headline(t, c), headline(t, c)
	told.Observe(search.Result{X: []float64{0.3, 0.3}, Failed: true, Lost: true})
	check.Close(t, "points", slices.Concat(fixture.Suggest(t, told, 3, 21)...), slices.Concat(fixture.Suggest(t, plain, 3, 21)...), 0)
}
