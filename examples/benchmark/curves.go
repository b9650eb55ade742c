package main

import (
	"cmp"
	"slices"

	"github.com/bopro-go/bopro/internal/bench/problems"
	"github.com/bopro-go/bopro/internal/chart"
)

// curvesTable sets early stopping beside never stopping, on the same orders of runs.
func curvesTable(b *bench) chart.Table {
	sets, err := problems.ReadCurves(b.data)
	b.err = cmp.Or(b.err, err)
	whole := slices.Clone(sets)
	for i := range whole {
		whole[i].Whole = true
	}
	t := newTable("ln rank", "Progress", "never stopping")
	stopped, unstopped := scores(b, sets, told), scores(b, whole, told)
	for i, label := range labels(sets) {
		addRow(&t, label, stopped[i][0].String(), unstopped[i][0].String())
	}
	return t
}
