package main

import (
	"fmt"
	"io"

	"github.com/bopro-go/bopro/internal/chart"
)

const title = "The BO-pro-c study"

func (r results) writeHTML(w io.Writer) error {
	p := chart.Page{Title: title, Subtitle: "After " + citation + ". " + r.scope()}
	shown := r.leaders(chart.PaletteSize)

	p.Section("Summary")
	p.Text(fmt.Sprintf("Final regret over all functions and seeds. Lower is better; the best %d of each column are shaded.", r.podium()))
	p.Table(r.summaryTable())

	p.Section("Progress")
	p.Text("Means over all functions. Bands span one standard error either side. Random search has next to no overhead, and is left off the logarithmic axes.")
	if len(shown) < len(r.variants) {
		p.Text(fmt.Sprintf("Lines are drawn for the %d variants with the least final regret. The others are grey in the charts of all variants.", len(shown)))
	}
	p.Charts(r.regretProgress(shown), r.overheadProgress(shown))

	p.Section("Final regret")
	p.Text("In the trade-off, the lower left is best. A violin spans all of a variant's runs, with a bar over the middle half, a line at the median and a dot at the mean.")
	tradeOff, violins := r.tradeOff(shown), r.violins(shown)
	if len(violins) > 1 {
		tradeOff.Width = chart.FullWidth
	}
	p.Charts(append([]chart.Chart{tradeOff}, violins...)...)

	p.Section("Dimension")
	p.Text("Means over the functions of each dimension. The paper's two-dimensional functions are of other families than the rest.")
	p.Charts(r.byDimension(shown, "Regret by dimension", regretAxis, run.lnRegret),
		r.byDimension(shown, "Overhead by dimension", overheadAxis, run.overhead))

	if len(r.variants) > 1 {
		p.Section("Paired t-tests")
		p.Text(fmt.Sprintf("Two-sided p-values for final ln regret, paired by function and seed, with no correction for their number. "+
			"A cell is filled where the column's variant has less regret than the row's, and shaded where p ≤ %v.", significance))
		p.Table(r.testMatrix())
	}

	p.Section("Beside the paper")
	p.Text(comparisonNote)
	p.Table(r.functionTable(r.variants, r.regret))
	p.Table(r.functionTable(r.variants, r.overhead))

	p.Section("Method")
	p.Text(r.method())
	return p.WriteHTML(w)
}
