package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/bench/problems"
	"github.com/bopro-go/bopro/internal/chart"
	"github.com/bopro-go/bopro/testfunc"
)

// newTable returns a table whose first column names the rows, and whose others hold figures.
func newTable(first string, others ...string) chart.Table {
	return chart.Table{Columns: append([]chart.Column{{Heading: first}}, chart.Columns(chart.Figures, others...)...)}
}

func addRow(t *chart.Table, texts ...string) { t.Rows = append(t.Rows, chart.Row(texts...)) }

// The default, with and without a Budget.
var told, untold = problems.Contender{}, problems.Contender{NoBudget: true}

// suiteTable sets the default beside the paper's headline variant, and beside the peers if they ran.
func suiteTable(b *bench, s problems.Suite) chart.Table {
	const headline = "pro-bt-ent-c-lcb"
	variant, err := bo.Variant(headline)
	b.err = cmp.Or(b.err, err)
	atMost := func(seeds int, c problems.Contender) [][]score {
		defer func(all int) { b.seeds = all }(b.seeds)
		b.seeds = min(b.seeds, seeds)
		return scores(b, s.Problems, c)
	}
	// The side columns make do with fewer seeds.
	with, without, published := scores(b, s.Problems, told), atMost(30, untold), atMost(10, problems.Contender{Strategy: variant})

	t, mean := newTable("Problem", "Default", "Without a Budget", "ms per trial", "`"+headline+"`", "Best peer"), 0.0
	for i, label := range labels(s.Problems) {
		peer, millis := "", mean
		if i < len(s.Problems) {
			p := s.Problems[i]
			peer, millis = fmt.Sprintf("%.2f %s", p.PeerRegret, p.Peer), with[i][0].millis/float64(p.Budget())
			mean += millis / float64(len(s.Problems))
		}
		addRow(&t, label, with[i][0].String(), without[i][0].String(), fmt.Sprintf("%.2f", millis), published[i][0].String(), peer)
	}
	if s.Problems[0].Peer == "" {
		t.Columns = t.Columns[:len(t.Columns)-1]
		for i, row := range t.Rows {
			t.Rows[i] = row[:len(t.Columns)]
		}
	}
	return t
}

func designsTable(b *bench) chart.Table {
	t := newTable("Design", "Feasible runs", "Median excess", "Runs within 1%")
	for _, p := range problems.Designs {
		f, err := testfunc.ByName(p.String())
		b.err = cmp.Or(b.err, err)
		excess, _ := b.each(func(seed uint64) (float64, error) {
			regret, err := p.Regret(b.ctx, told, seed)
			return 100 * regret / f.Minimum, err
		})
		slices.Sort(excess)
		below := func(limit float64) string {
			n, _ := slices.BinarySearch(excess, limit)
			return fmt.Sprintf("%d of %d", n, b.seeds)
		}
		addRow(&t, p.String(), below(math.Inf(1)), fmt.Sprintf("%.3f%%", excess[b.seeds/2]), below(1))
	}
	return t
}

func workersTable(b *bench) chart.Table {
	var busy []problems.Function
	for _, p := range problems.Everyday {
		busy = append(busy, p.WithWorkers(8, 200))
	}
	one, eight := scores(b, problems.Everyday, told), scores(b, busy, told)
	t := newTable("Problem", "1 worker, 100 trials", "8 workers, 200 trials")
	for i, label := range labels(busy) {
		addRow(&t, label, one[i][0].String(), eight[i][0].String())
	}
	return t
}

func longTable(b *bench) chart.Table {
	t := newTable("Trials on rastrigin-10, rotated", "Default")
	for _, budget := range []int{1000, 10_000} {
		p := problems.Rotated("rastrigin-10", budget, 1, 0)
		addRow(&t, chart.Count(budget), b.score(p, told)[0].String())
	}
	return t
}
