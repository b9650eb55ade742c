package space_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/internal/files/table"
	"github.com/bopro-go/bopro/internal/space"
)

func unround(s *space.Space, cells ...string) (written, mended []float64) {
	for _, cell := range cells {
		v, _ := table.ParsePlain(cell)
		written = append(written, v)
	}
	mended = slices.Clone(written)
	space.NewMender(s).Unround(mended, func(i int) float64 { return table.Precision(cells[i], written[i]) })
	return written, mended
}

func TestUnround(t *testing.T) {
	const third = 1.0 / 3
	shares, percents, pair := mixture(t, 4, 3), several(3, float("", 0, 100)), several(2, float("", 0, 1))
	thirds := newSpace(t, specs{float("x", third, 1), levels("l", third, 1), step(float("s", 0, 1), 0.25)})
	pool := ruledSpace(t, pair, space.Rules{Pool: [][]float64{{0.12345, 0.5}, {0.12445, 0.5}}})
	for _, c := range []struct {
		s    *space.Space
		row  string
		want []float64 // nil: as written
	}{
		{shares, "0.333 0.333 0 0.333", []float64{third, third, 0, third}},
		{shares, "0.167 0.167 0.667 0.000", []float64{third / 2, third / 2, 2 * third, 0}},
		{shares, "0.5 0.3 0.2 0", nil},
		{shares, "0.333 0.333 0 0.331", nil},
		{shares, "0.5 0.333 0.160 0", nil},
		{shares, "0.500 0.300 0.210 0", nil},
		{shares, "0.5 0.3 0.3 0", nil},
		{shares, "1 1 0 0", nil},
		{newSpace(t, percents, equation(sumAtMost(percents, 100))...), "33 33 33", []float64{100 * third, 100 * third, 100 * third}},
		{newSpace(t, pair, sumAtMost(pair, 2*third)), "0.334 0.333", []float64{third + 0.0005, third - 0.0005}},
		{thirds, "0.333 0.33 0.75", []float64{third, third, 0.75}},
		{thirds, "0.333 0.33 0.3", nil},
		{pool, "0.124 0.5", []float64{0.12445, 0.5}},
		{pool, "0.125 0.5", nil},
	} {
		written, got := unround(c.s, strings.Fields(c.row)...)
		if c.want == nil && !slices.Equal(got, written) || c.want != nil && (!near(got, c.want, 1e-9) || bars(t, c.s, got...)) {
			t.Errorf("%s becomes %v, want %v", c.row, got, c.want)
		}
	}
}

func TestEveryRoundedMixtureIsMended(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, s := range []*space.Space{mixture(t, 3, 3), mixture(t, 9, 9), mixture(t, 9, 3)} {
		d := space.NewDomain(s)
		for range 500 {
			format, digits := "fge"[rng.IntN(3)], 2+rng.IntN(8)
			var cells []string
			for _, v := range decode(s, sample(t, d, rng)...) {
				cells = append(cells, strconv.FormatFloat(v, format, digits, 64))
			}
			if written, got := unround(s, cells...); bars(t, s, got...) || !near(got, written, 0.501*math.Pow10(-digits)) {
				t.Fatalf("%v becomes %v", cells, got)
			}
		}
	}
}

func TestAttemptsAtAPlan(t *testing.T) {
	params := specs{float("a", 0, 1), float("b", 0, 1), step(float("heat", 20, 80), 20), choice("c", "x", "y", "z")}
	s, plan := newSpace(t, params, sumAtMost(params[:2], 1.5)), []float64{1, 0.5, 40, 1}
	for name, c := range map[string]struct{ settings, want []float64 }{
		"as planned":         {plan, plan},
		"a little off":       {[]float64{0.9, 0.55, 40, 1}, []float64{0.9, 0.55, 40, 1}},
		"the next step":      {[]float64{1, 0.5, 60, 1}, []float64{1, 0.5, 60, 1}},
		"between steps":      {[]float64{0.95, 0.5, 43, 1}, []float64{0.95, 0.5, 40, 1}},
		"just past a bound":  {[]float64{1.01, 0.45, 40, 1}, []float64{1, 0.45, 40, 1}},
		"well past a bound":  {[]float64{1.1, 0.4, 40, 1}, []float64{1.1, 0.4, 40, 1}},
		"just past the rule": {[]float64{1, 0.51, 40, 1}, plan},
		"well past the rule": {[]float64{1, 0.6, 40, 1}, []float64{1, 0.6, 40, 1}},
		"far off":            {[]float64{0.5, 0.5, 40, 1}, nil},
		"two steps off":      {[]float64{1, 0.5, 80, 1}, nil},
		"another option":     {[]float64{1, 0.5, 40, 2}, nil},
	} {
		var got []float64
		if s.Attempts(c.settings, plan) {
			var err error
			got, err = s.Settle(c.settings, plan)
			check(t, err)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
