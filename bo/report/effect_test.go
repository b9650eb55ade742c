package report

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/chart"
)

func tellZero(o *bo.Optimizer, t bo.Trial) error { return o.Tell(t.ID, 0) }

func cube(t *testing.T, dim int) *study {
	return newStudy(filled(t, bo.Box(make([]float64, dim), slices.Repeat([]float64{1}, dim)), bo.Options{}, 32, tellZero))
}

func knowing(f func(bo.Point) float64) predictor {
	return func(_ context.Context, p bo.Point) (float64, float64, error) { return f(p), 0.5, nil }
}

func TestImportanceOfALinearFunction(t *testing.T) {
	s := cube(t, 3)
	for _, scale := range []float64{1, 1e-200, 1e200} {
		effects := must(s.effects(t.Context(), knowing(func(p bo.Point) float64 { return scale * (p.Float("x0") + 3*p.Float("x2")) })))
		for i, want := range []struct {
			name        string
			share, rise float64
		}{{"x2", 90, 3}, {"x0", 10, 1}, {"x1", 0, 0}} {
			e, share := effects[i], shares(effects)[i]
			rise := (e.mean[len(e.mean)-1] - e.mean[0]) / scale
			if e.param.Name != want.name || math.Abs(share-want.share) > 1e-9 || math.Abs(rise-want.rise) > 1e-9 || e.stddev[0] != 0.5 {
				t.Errorf("scale %v: %s has share %v and rises by %v, want %+v", scale, e.param.Name, share, rise, want)
			}
		}
	}
}

func TestImportanceSeesInteractions(t *testing.T) {
	saddle := knowing(func(p bo.Point) float64 { return (p.Float("x1") - 0.5) * (p.Float("x2") - 0.5) })
	effects := must(cube(t, 3).effects(t.Context(), saddle))
	if got := shares(effects); got[1] < 35 || effects[2].param.Name != "x0" || effects[0].doubt == 0 {
		t.Errorf("shares %v, with %s last", got, effects[2].param.Name)
	}
}

func outside(p param, at bo.Point) bool {
	switch {
	case !at.Has(p.Name):
		return false
	case p.categorical():
		return !slices.Contains(p.Options, p.text(at))
	}
	return p.coordinate(at) < p.Low || p.coordinate(at) > p.High
}

func TestSweepsKeepToTheSpace(t *testing.T) {
	s := newStudy(filled(t, mixedSpace(), bo.Options{}, 32, tellZero))
	effects := must(s.effects(t.Context(), knowing(func(p bo.Point) float64 {
		if p.Has("depth") == p.Has("solver") || slices.ContainsFunc(s.params, func(q param) bool { return outside(q, p) }) {
			t.Fatalf("asked about %v", p)
		}
		if p.Has("depth") {
			return math.Abs(float64(p.Int("depth")) - 6)
		}
		return 3
	})))
	if len(effects) != len(s.params)-1 || effects[0].param.Name != "depth" || len(effects[0].grid) != 12 {
		t.Errorf("%d effects, led by %+v", len(effects), effects[0])
	}
}

func TestWideSpaceIsScreened(t *testing.T) {
	calls := 0
	effects := must(cube(t, 50).effects(t.Context(), knowing(func(p bo.Point) float64 { calls++; return p.Float("x47") })))
	if e := effects[0]; calls > 2*maxPredictions || len(effects) != 50 || e.param.Name != "x47" || len(e.grid) != curvePoints {
		t.Errorf("%d predictions gave %d effects, led by %+v", calls, len(effects), e)
	}
}

func TestModelErrorIsShown(t *testing.T) {
	s := cube(t, 2)
	effects, err := s.effects(t.Context(), func(context.Context, bo.Point) (float64, float64, error) {
		return 0, 0, errors.New("the fit diverged")
	})
	var p chart.Page
	s.addModel(&p, effects, err)
	var doc strings.Builder
	if err := p.WriteHTML(&doc); err != nil || !strings.Contains(doc.String(), "the fit diverged") {
		t.Errorf("error %v with the page:\n%s", err, &doc)
	}
}

func TestOutlierDoesNotDecideImportance(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		var wild bo.Point
		f := func(p bo.Point) float64 { return sign * p.Float("x0") }
		s := newStudy(filled(t, bo.Box([]float64{0, 0}, []float64{1, 1}), bo.Options{Maximize: sign < 0}, 32, func(o *bo.Optimizer, t bo.Trial) error {
			if t.ID == 0 {
				wild = t.Point
				return o.Tell(t.ID, sign*1e12)
			}
			return o.Tell(t.ID, f(t.Point))
		}))
		effects := must(s.effects(t.Context(), knowing(func(p bo.Point) float64 {
			if p.Float("x0") == wild.Float("x0") && math.Abs(p.Float("x1")-wild.Float("x1")) < 0.1 {
				return sign * 1e12
			}
			return f(p)
		})))
		if share := shares(effects)[0]; effects[0].param.Name != "x0" || share < 90 {
			t.Errorf("%s leads with %v%%", effects[0].param.Name, share)
		}
	}
}
