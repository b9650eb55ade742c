package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/chart"
	"github.com/bopro-go/bopro/internal/strategy"
	"github.com/bopro-go/bopro/testfunc"
)

// newTable returns a table whose first column names the rows, and whose others hold figures.
func newTable(first string, others ...string) chart.Table {
	return chart.Table{Columns: append([]chart.Column{{Heading: first}}, chart.Columns(chart.Figures, others...)...)}
}

func addRow(t *chart.Table, texts ...string) { t.Rows = append(t.Rows, chart.Row(texts...)) }

// labels names the rows that go with bench.scores.
func labels(problems []problem) (names []string) {
	for _, p := range problems {
		names = append(names, p.String())
	}
	return append(names, "mean")
}

// table sets the default beside the paper's headline variant, and beside the peers if they ran.
func (s suite) table(b *bench) chart.Table {
	const headline = "pro-bt-ent-c-lcb"
	variant, err := bo.Variant(headline)
	b.err = cmp.Or(b.err, err)
	told, untold := b.scores(s.problems, contender{}), b.scores(s.problems, contender{noBudget: true})
	published := b.scores(s.problems, contender{strategy: variant})

	t := newTable("Problem", "Default", "Without a Budget", "ms per trial", "`"+headline+"`", "Best peer")
	for i, label := range labels(s.problems) {
		peer := ""
		if i < len(s.problems) {
			peer = fmt.Sprintf("%.2f %s", s.problems[i].peerRegret, s.problems[i].peer)
		}
		addRow(&t, label, told[i].String(), untold[i].String(), fmt.Sprintf("%.2f", told[i].millis), published[i].String(), peer)
	}
	if s.problems[0].peer == "" {
		t.Columns = t.Columns[:len(t.Columns)-1]
		for i, row := range t.Rows {
			t.Rows[i] = row[:len(t.Columns)]
		}
	}
	return t
}

func designsTable(b *bench) chart.Table {
	t := newTable("Design", "Feasible runs", "Median excess", "Runs within 1%")
	for _, name := range designs {
		f, err := testfunc.ByName(name)
		b.err = cmp.Or(b.err, err)
		excess, _ := b.each(func(seed uint64) (float64, error) {
			regret, err := run(b.ctx, problem{name: name, budget: 150, batch: 1}, contender{}, seed)
			return 100 * regret / f.Minimum, err
		})
		slices.Sort(excess)
		below := func(limit float64) string {
			n, _ := slices.BinarySearch(excess, limit)
			return fmt.Sprintf("%d of %d", n, b.seeds)
		}
		addRow(&t, name, below(math.Inf(1)), fmt.Sprintf("%.3f%%", excess[b.seeds/2]), below(1))
	}
	return t
}

func workersTable(b *bench) chart.Table {
	busy := slices.Clone(everyday)
	for i := range busy {
		busy[i].budget, busy[i].batch, busy[i].asynchronous = 200, 8, true
	}
	one, eight := b.scores(everyday, contender{}), b.scores(busy, contender{})
	t := newTable("Problem", "1 worker, 100 trials", "8 workers, 200 trials")
	for i, label := range labels(everyday) {
		addRow(&t, label, one[i].String(), eight[i].String())
	}
	return t
}

func longTable(b *bench) chart.Table {
	t := newTable("Trials on rastrigin-10, rotated", "Default", "Without the trend")
	for _, budget := range []int{1000, 10_000} {
		p := rotated("rastrigin-10", budget, 1, 0)
		addRow(&t, chart.Count(budget), b.score(p, contender{}).String(),
			b.score(p, contender{strategy: strategy.Default{Without: strategy.Trend}}).String())
	}
	return t
}

// piecesTable gives each suite's mean with one piece switched off. The trend is in longTable.
func piecesTable(b *bench) chart.Table {
	var names []string
	for _, s := range suites {
		names = append(names, s.name)
	}
	t := newTable("Without", names...)
	for _, piece := range []struct {
		name string
		strategy.Piece
	}{
		{"nothing", 0}, {"zoom", strategy.Zoom}, {"scout", strategy.Scout}, {"probe", strategy.Probe},
		{"switch", strategy.Switch}, {"hop", strategy.Hop}, {"hold", strategy.Hold},
		{"additive", strategy.Additive}, {"warp", strategy.Warp}, {"turn", strategy.Turn},
		{"smooth", strategy.Smooth}, {"climb", strategy.Climb}, {"noise", strategy.Noise},
	} {
		row := []string{piece.name}
		for _, s := range suites {
			scores := b.scores(s.problems, contender{strategy: strategy.Default{Without: piece.Piece}})
			row = append(row, scores[len(s.problems)].String())
		}
		addRow(&t, row...)
	}
	return t
}
