package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/chart"
	"github.com/bopro-go/bopro/internal/problems"
)

func (b *bench) read(subfolder string) []*problems.Table {
	tables, err := problems.ReadTables(b.data, subfolder)
	b.err = cmp.Or(b.err, err)
	return tables
}

// named returns the tables on which the peers ran a benchmark, or all if the folder has none of those.
func named(tables []*problems.Table, names ...string) []*problems.Table {
	kept := slices.DeleteFunc(slices.Clone(tables), func(t *problems.Table) bool { return !slices.Contains(names, t.Name) })
	if len(kept) == 0 {
		return tables
	}
	return kept
}

// slashed writes the means of a problem's figures in one cell.
func slashed(row []score) string {
	var texts []string
	for _, s := range row {
		texts = append(texts, fmt.Sprintf("%.2f", s.mean))
	}
	return strings.Join(texts, " / ")
}

// tablesTable gives the ln rank of the best row found in each table.
func tablesTable(b *bench) chart.Table {
	plain := problems.Columns(b.read("tables"), true)
	shorter, busy := slices.Clone(plain), slices.Clone(plain)
	for i := range plain {
		shorter[i].After = []int{70}
		busy[i].After, busy[i].Workers = []int{100}, 8
	}
	with, without, one, eight := scores(b, plain, told), scores(b, plain, untold), scores(b, shorter, told), scores(b, busy, told)
	t := newTable("Table", "25 / 50 / 100 trials", "Without a Budget", "1 worker, 70", "8 workers, 100", "ms per trial")
	for i, label := range labels(plain) {
		addRow(&t, label, slashed(with[i]), slashed(without[i]), slashed(one[i]), slashed(eight[i]), fmt.Sprintf("%.2f", with[i][0].millis/100))
	}
	return t
}

// frontsTable gives the ln share of each true front's hypervolume that is missing.
func frontsTable(b *bench) chart.Table {
	fronts := problems.Fronts(named(b.read("tables"), "storm_rs6", "x264", "hpo_svm", "nmt_sw_en", "arylation"))
	t, all := newTable("Problem", "50 / 100 trials", "ms per trial"), scores(b, fronts, told)
	for i, label := range labels(fronts) {
		addRow(&t, label, slashed(all[i]), fmt.Sprintf("%.2f", all[i][0].millis/100))
	}
	return t
}

// noisyTable gives the true ln rank of the answer through noise.
func noisyTable(b *bench) chart.Table {
	var noisy, unaware []problems.Noisy
	for _, table := range named(b.read("tables"), "storm_wc3", "storm_rs6", "x264", "hsmgp", "gpu_convolution") {
		noisy, unaware = append(noisy, problems.Noisy{Table: table}), append(unaware, problems.Noisy{Table: table, Untold: true})
	}
	with, without := scores(b, noisy, told), scores(b, unaware, told)
	t := newTable("Table", "`Recommend`", "Its interval covers", "Without `Noisy`: `Recommend`", "`Best`")
	for i, label := range labels(noisy) {
		addRow(&t, label, with[i][0].String(), fmt.Sprintf("%.0f%%", 100*(1-with[i][2].mean)), without[i][0].String(), without[i][1].String())
	}
	return t
}

// relatedTable gives the ln rank with helpful studies after 20 trials and with misleading ones after
// 50, each beside a cold start.
func relatedTable(b *bench) chart.Table {
	t, families := newTable("Family", "Cold, 20 trials", "Related, 20", "Cold, 50", "Misleading, 50"), b.read("families")
	for column, protocol := range []problems.Related{{Budget: 20, Cold: true}, {Budget: 20}, {Budget: 50, Cold: true}, {Budget: 50, Misleading: true}} {
		var list []problems.Related
		for _, protocol.Table = range families {
			list = append(list, protocol)
		}
		for i, row := range scores(b, list, told) {
			if column == 0 {
				addRow(&t, labels(list)[i])
			}
			t.Rows[i] = append(t.Rows[i], chart.Cell{Text: row[0].String()})
		}
	}
	return t
}
