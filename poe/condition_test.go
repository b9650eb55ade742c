package poe_test

import (
	"math"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/poe"
)

func given() gp.Hyper { return gp.Hyper{Variance: 1, Noise: 0.01, LengthScales: []float64{0.3, 0.5}} }

func TestOneConditionedExpertIsTheExactProcess(t *testing.T) {
	x, at := check.Uniform(1, 2*50), check.Uniform(2, 40)
	y, h := check.Values(x, 2, check.Wave), given()
	h.ExtraNoise = check.Steps(50, 0, 0.001)
	exact, m := new(gp.Model), &poe.Model{Options: poe.Options{Calibration: calibrate.None}}
	check.OK(t, exact.Condition(h, x, y))
	check.OK(t, m.Condition(h, x, y))
	for row := range slices.Chunk(check.Uniform(3, 2*40), 2) { // after which a fitted model would have been fitted again
		check.OK(t, exact.AddNoisy(row, 1, 0.02))
		check.OK(t, m.AddNoisy(row, 1, 0.02))
	}
	check.Close(t, "predictions", check.Predictions(m, at, 2)[:40], check.Predictions(exact, at, 2)[:40], 1e-8)
	loaded := new(poe.Model)
	check.Saving(t, m, loaded, at, 2)
	check.OK(t, loaded.Add(at[:2], 0))
	check.Close(t, "the length scales", loaded.Experts()[0].Hyper().LengthScales, h.LengthScales, 0)
}

func TestConditionedExpertsAreCloseToTheExactProcess(t *testing.T) {
	check.Long(t)
	x, at := check.Uniform(1, 2*600), check.Uniform(2, 200)
	y := check.Noisy(1, check.Values(x, 2, check.Wave), 0.1)
	ensemble := &gp.Ensemble{Options: gp.EnsembleOptions{Inputs: []gp.Input{{High: 1}, {High: 1}}, Members: 1}}
	check.OK(t, ensemble.Fit(t.Context(), x[:200], y[:100], nil))
	for _, h := range []gp.Hyper{given(), ensemble.Hypers()[0]} {
		exact, m := new(gp.Model), &poe.Model{Options: poe.Options{ExpertSize: 128}}
		check.OK(t, exact.Condition(h, x, y))
		check.OK(t, m.Condition(h, x, y))
		check.Within(t, "the number of experts", float64(len(m.Experts())), 7, 11)
		check.Within(t, "the ratio of the errors", check.Error(m, at, 2, check.Wave)/check.Error(exact, at, 2, check.Wave), 0.9, 1.35)
	}
}

func TestConditionRefusesBadInput(t *testing.T) {
	m, x, y := fitted(t, poe.Options{}, 6, 2)
	for name, spoil := range map[string]func(h *gp.Hyper){
		"a length scale too few": func(h *gp.Hyper) { h.LengthScales = h.LengthScales[:1] },
		"no noise":               func(h *gp.Hyper) { h.Noise = 0 },
		"negative known noise":   func(h *gp.Hyper) { h.ExtraNoise = slices.Repeat([]float64{-1}, 5) },
		"tiny experts":           func(*gp.Hyper) { m.Options.ExpertSize = 10 },
	} {
		h := given()
		m.Options.ExpertSize = 0
		if spoil(&h); m.Condition(h, x[2:], y[1:]) == nil || m.Len() != 6 {
			t.Errorf("%s: no error, or %d rows", name, m.Len())
		}
	}
}

func TestPendingPointsShrinkTheVarianceAndLeaveNoTrace(t *testing.T) {
	for name, dim := range savedModels {
		m, at := loadSaved(t, name), slices.Repeat([]float64{1.3}, dim)
		before, rows := check.Predictions(m, at, dim), m.Len()
		mean, variance := m.AddPending(at)
		check.Close(t, name+": what is returned", []float64{mean, variance}, before[:2], 1e-12)
		m.AddPending(slices.Repeat([]float64{math.NaN()}, dim))
		check.Within(t, name+": the ratio of the variances", check.Predictions(m, at, dim)[1]/variance, 0, 0.7)
		data, err := m.MarshalBinary()
		check.OK(t, err)
		if !slices.Equal(data, savedBytes(t, name)) || m.Len() != rows {
			t.Errorf("%s: a pending point was saved or counted", name)
		}
		check.Close(t, name+": a clone", check.Predictions(m.Clone(), at, dim), before, 1e-9)
		m.ClearPending()
		check.Close(t, name+": cleared", check.Predictions(m, at, dim), before, 1e-9)
	}
}
