package main

import (
	"math"

	"github.com/bopro-go/bopro/internal/bench/problems"
	"github.com/bopro-go/bopro/internal/chart"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/adaptive"
	"github.com/bopro-go/bopro/internal/search/tuning"
)

func varied(r adaptive.Recipe) problems.Contender {
	return problems.Contender{Strategy: search.Seal(r)}
}

// piecesTable gives each suite's mean with one piece switched off.
func piecesTable(b *bench) chart.Table {
	var names []string
	for _, s := range problems.Suites {
		names = append(names, s.Name)
	}
	t := newTable("Without", names...)
	measure := func(name string, r adaptive.Recipe) {
		row := []string{name}
		for _, s := range problems.Suites {
			row = append(row, scores(b, s.Problems, varied(r))[len(s.Problems)][0].String())
		}
		addRow(&t, row...)
	}
	for _, proposer := range []string{"nothing", "trust region", "options"} {
		measure(proposer, adaptive.Recipe{Without: proposer})
	}
	for _, piece := range []struct {
		name   string
		remove func(*tuning.Constants)
	}{
		{"additive model", func(c *tuning.Constants) { c.AdditivePenalty = math.Inf(1) }},
		{"rotated frame", func(c *tuning.Constants) { c.RotationPenalty = math.Inf(1) }},
		{"choice of kernel", func(c *tuning.Constants) { c.SmoothScale = 0 }},
	} {
		c := tuning.Fitted
		piece.remove(&c)
		measure(piece.name, adaptive.Recipe{Constants: &c})
	}
	return t
}
