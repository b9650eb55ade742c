package main

import (
	"fmt"

	"github.com/bopro-go/bopro/internal/bench/problems"
	"github.com/bopro-go/bopro/internal/chart"
)

// claimsTable says how often a comparison with the default is wrong, under each kind of load.
func claimsTable(b *bench) chart.Table {
	t := newTable("Load", "Placebos: answer changed", "gain claimed", "Bowls: gain claimed", "interval misses", "answer above the optimum")
	percent := func(s score) string { return fmt.Sprintf("%.1f%%", 100*s.mean) }
	for _, load := range problems.Loads {
		all := scores(b, []problems.Claim{{Load: load, Placebo: true}, {Load: load}}, told)
		placebo, bowl := all[0], all[1]
		addRow(&t, string(load), percent(placebo[problems.Changed]), percent(placebo[problems.Claimed]),
			percent(bowl[problems.Claimed]), percent(bowl[problems.Missed]), bowl[problems.Excess].String()+"%")
	}
	return t
}
