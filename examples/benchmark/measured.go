package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/bench/problems"
	"github.com/bopro-go/bopro/internal/chart"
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

// marksTable gives the figures of problems after 25, 50 and 100 trials, and after one number of trials
// with workers, which the function sets. It marks those that are held out, and gives their means too.
func marksTable[P problems.Problem](b *bench, plain []P, with func(p P, workers, trials int) P) chart.Table {
	var shorter, busy []P
	for _, p := range plain {
		shorter, busy = append(shorter, with(p, 1, 70)), append(busy, with(p, 8, 100))
	}
	columns := [][][]score{scores(b, plain, told), scores(b, plain, untold), scores(b, shorter, told), scores(b, busy, told)}
	t := newTable("Set", "25 / 50 / 100 trials", "Without a Budget", "1 worker, 70", "8 workers, 100", "ms per trial")
	add := func(label string, pick func(column [][]score) []score) {
		row := []string{label}
		for _, column := range columns {
			row = append(row, slashed(pick(column)))
		}
		addRow(&t, append(row, fmt.Sprintf("%.2f", pick(columns[0])[0].millis/100))...)
	}
	for i, label := range labels(plain) {
		add(label, func(column [][]score) []score { return column[i] })
	}
	add("mean of †", func(column [][]score) []score { return heldOutMeans(plain, column) })
	return t
}

// heldOutMeans returns the means over the problems that no constant is fitted on.
func heldOutMeans[P problems.Problem](list []P, all [][]score) []score {
	var rows [][]score
	for i, p := range list {
		if problems.HeldOut(p) {
			rows = append(rows, all[i])
		}
	}
	return means(rows)
}

// tablesTable gives the ln rank of the best row found in each table.
func tablesTable(b *bench) chart.Table {
	return marksTable(b, problems.Columns(b.read("tables"), true), func(p problems.Column, workers, trials int) problems.Column {
		p.Workers, p.After = workers, []int{trials}
		return p
	})
}

// moreTablesTable is like tablesTable, for sets that nothing was fitted on or designed with.
func moreTablesTable(b *bench) chart.Table {
	t, list := newTable("Set", "25 / 50 / 100 trials"), problems.Columns(b.read("more-tables"), true)
	all := scores(b, list, told)
	for i, label := range labels(list) {
		addRow(&t, label, slashed(all[i]))
	}
	return t
}

// emulatorsTable gives the ln gap of the best emulated value.
func emulatorsTable(b *bench) chart.Table {
	emulators, err := problems.ReadEmulators(b.data)
	b.err = cmp.Or(b.err, err)
	return marksTable(b, emulators, func(p problems.Emulator, workers, trials int) problems.Emulator {
		p.Workers, p.After = workers, []int{trials}
		return p
	})
}

// spellingsTable gives the mean ln rank over the tables, with their spaces written in other ways.
func spellingsTable(b *bench) chart.Table {
	t, plain := newTable("Spelling", "25 / 50 / 100 trials", "Of the tables with a †"), problems.Columns(b.read("tables"), true)
	var all, held [][]score
	for _, s := range problems.Spellings {
		rows := scores(b, problems.Spelled(plain, s), told)
		all, held = append(all, rows[len(plain)]), append(held, heldOutMeans(plain, rows))
		addRow(&t, string(s), slashed(all[len(all)-1]), slashed(held[len(held)-1]))
	}
	addRow(&t, "mean", slashed(means(all)), slashed(means(held)))
	return t
}

// sparseTable gives the ln rank from a default, and how many idle parameters the answer changes.
func sparseTable(b *bench) chart.Table {
	var list []problems.Sparse
	for _, table := range named(b.read("tables"), "storm_rs6", "x264", "hsmgp", "arylation", "hpo_svm") {
		list = append(list, problems.Sparse{Table: table})
	}
	t, all := newTable("Table", "ln rank", "Idle parameters changed"), scores(b, list, told)
	for i, label := range labels(list) {
		addRow(&t, label, all[i][0].String(), fmt.Sprintf("%.1f", math.Expm1(all[i][1].mean)))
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

// timedTable gives the ln rank within an allowance of time, and what the cut-off and the allowance each add.
func timedTable(b *bench) chart.Table {
	var cut, uncut, blind []problems.Timed
	for _, t := range named(b.read("tables"), "storm_rs6", "storm_wc3", "x264", "hsmgp", "gpu_convolution", "sevenzip") {
		cut, uncut = append(cut, problems.Timed{Table: t}), append(uncut, problems.Timed{Table: t, Uncut: true})
		blind = append(blind, problems.Timed{Table: t, Uncut: true, Blind: true})
	}
	t := newTable("Table", "With `Cutoff`", "`Allowance` alone", "Ignoring cost")
	columns := [][][]score{scores(b, cut, told), scores(b, uncut, told), scores(b, blind, told)}
	for i, label := range labels(cut) {
		addRow(&t, label, columns[0][i][0].String(), columns[1][i][0].String(), columns[2][i][0].String())
	}
	return t
}
