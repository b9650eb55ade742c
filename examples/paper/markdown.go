package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/bopro-go/bopro/internal/chart"
)

// maxColumns is the most variants that the summary sets side by side or compares pair by pair.
const maxColumns = 12

func (r results) writeMarkdown(w io.Writer) error {
	var doc strings.Builder
	section := func(heading, text string, tables ...chart.Table) {
		fmt.Fprintf(&doc, "\n## %s\n", heading)
		if text != "" {
			fmt.Fprintf(&doc, "\n%s\n", text)
		}
		for _, t := range tables {
			doc.WriteString(t.Markdown())
		}
	}
	fmt.Fprintf(&doc, "# %s\n\n%s %s\n", title, r.scope(), r.method())
	section("Variants", fmt.Sprintf("Lower is better. Bold marks the best %d of each column.", r.podium()), r.summaryTable())

	shown := r.leaders(maxColumns)
	firsts, limit := shown, ""
	if len(shown) < len(r.variants) {
		firsts = r.leaders(1)
		limit = fmt.Sprintf("Only the %d variants with the least regret are shown; report.html has all. ", len(shown))
	}
	if len(r.variants) > 1 {
		section("Differences", fmt.Sprintf("Negative favours A. A change is that of A's mean, as a percentage of B's; "+
			"it is left out where B's mean ln regret is within 1 of zero. "+
			"The p-values are from two-sided t-tests paired by function and seed, with no correction for their number; "+
			"bold marks p ≤ %v.", significance), r.differenceTable(firsts))
	}
	if len(r.dimensions()) > 1 {
		section("Dimension", strings.TrimSpace(limit), r.dimensionTable(shown, r.regret), r.dimensionTable(shown, r.overhead))
	}
	section("Beside the paper", limit+comparisonNote, r.functionTable(shown, r.regret), r.functionTable(shown, r.overhead))
	_, err := io.WriteString(w, doc.String())
	return err
}
