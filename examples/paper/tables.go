package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/bopro-go/bopro/internal/chart"
	"github.com/bopro-go/bopro/testfunc"
)

const (
	significance = 0.1 // the paper's threshold for a p-value
	missing      = "–"

	comparisonNote = "The paper's figures are from " + citation + ". Its regret includes the noise, and its overhead is that of " +
		"GPyTorch on an Apple M2. The last row is the mean of the rows above it, which is not the average that the paper prints."
)

func thousandths(v float64) string { return strconv.FormatFloat(v, 'f', 3, 64) }

func milliseconds(seconds float64) string { return strconv.FormatFloat(seconds*1000, 'f', 2, 64) }

func (e estimate) text(format func(float64) string) string {
	if math.IsNaN(e.stderr) {
		return format(e.mean)
	}
	return format(e.mean) + " ± " + format(e.stderr)
}

func pValue(p float64) chart.Cell {
	switch {
	case math.IsNaN(p):
		return chart.Cell{Text: missing}
	case p < 0.001:
		return chart.Cell{Text: "<0.001", Marked: true}
	}
	return chart.Cell{Text: thousandths(p), Marked: p <= significance}
}

// change returns how much a is above b, as a percentage of b's size.
func change(a, b float64) string {
	if b == 0 {
		return missing
	}
	return fmt.Sprintf("%+.1f%%", 100*(a-b)/math.Abs(b))
}

func names(variants []variant) []string {
	var names []string
	for _, v := range variants {
		names = append(names, v.String())
	}
	return names
}

// newTable returns a table with a column of names and then columns of figures.
func newTable(first string, figures ...string) chart.Table {
	return chart.Table{Columns: append(chart.Columns(chart.Words, first), chart.Columns(chart.Figures, figures...)...)}
}

// summaryTable marks the best three of each column, or the best one if there are few variants.
func (r results) summaryTable() chart.Table {
	t := newTable("Variant", "Mean ln regret", "Mean regret", "Geometric mean", "Median", "Overhead (ms)")
	var columns [5][]float64
	for _, v := range r.variants {
		ln, overhead := r.estimate(v, everyFunction, run.lnRegret), r.estimate(v, everyFunction, run.overhead)
		regrets := r.sample(v, everyFunction, run.regret)
		figures := [...]float64{ln.mean, mean(regrets), math.Exp(ln.mean), median(regrets), overhead.mean}
		for c, x := range figures {
			columns[c] = append(columns[c], x)
		}
		t.Rows = append(t.Rows, chart.Row(v.String(), ln.text(thousandths),
			chart.Number(figures[1]), chart.Number(figures[2]), chart.Number(figures[3]), overhead.text(milliseconds)))
	}
	for c, column := range columns {
		worstMarked := slices.Sorted(slices.Values(column))[r.podium()-1]
		for i, x := range column {
			t.Rows[i][c+1].Marked = x <= worstMarked
		}
	}
	return t
}

// podium returns how many of each column the summary table marks.
func (r results) podium() int {
	if len(r.variants) < 5 {
		return 1
	}
	return 3
}

// testMatrix has a p-value wherever the column's variant has less mean ln regret than the row's.
func (r results) testMatrix() chart.Table {
	t := newTable("", names(r.variants)...)
	var samples [][]float64
	for _, v := range r.variants {
		samples = append(samples, r.sample(v, everyFunction, run.lnRegret))
	}
	for i, v := range r.variants {
		row := chart.Row(v.String())
		for _, column := range samples {
			var cell chart.Cell
			if difference, p := pairedTest(column, samples[i]); difference.mean < 0 {
				cell = pValue(p)
			}
			row = append(row, cell)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// differenceTable compares each of the given variants with every later one of the study.
func (r results) differenceTable(firsts []variant) chart.Table {
	t := chart.Table{Columns: append(chart.Columns(chart.Words, "A", "B"),
		chart.Columns(chart.Figures, "ln regret, A − B", "Change", "p", "Overhead change", "p")...)}
	for _, a := range firsts {
		for _, b := range r.variants {
			if i := slices.Index(firsts, b); i >= 0 && i <= slices.Index(firsts, a) {
				continue
			}
			regretA, regretB := r.sample(a, everyFunction, run.lnRegret), r.sample(b, everyFunction, run.lnRegret)
			timeA, timeB := r.sample(a, everyFunction, run.overhead), r.sample(b, everyFunction, run.overhead)
			difference, regretP := pairedTest(regretA, regretB)
			_, timeP := pairedTest(timeA, timeB)
			timeChange := change(mean(timeA), mean(timeB))
			if a.label == randomLabel || b.label == randomLabel {
				timeChange, timeP = missing, math.NaN() // it has no overhead to speak of
			}
			regretChange := change(mean(regretA), mean(regretB))
			if math.Abs(mean(regretB)) < 1 {
				regretChange = missing // a percentage of a logarithm near zero says nothing
			}
			t.Rows = append(t.Rows, append(
				chart.Row(a.String(), b.String(), fmt.Sprintf("%+.3f", difference.mean), regretChange),
				pValue(regretP), chart.Cell{Text: timeChange}, pValue(timeP)))
		}
	}
	return t
}

func (r results) dimensionTable(variants []variant, m metric) chart.Table {
	t := newTable("Dimension", names(variants)...)
	t.Caption = "Mean " + m.name + " by dimension"
	for _, d := range r.dimensions() {
		row := []string{strconv.Itoa(d)}
		for _, v := range variants {
			row = append(row, m.format(r.estimate(v, ofDimension(d), m.of).mean))
		}
		t.Rows = append(t.Rows, chart.Row(row...))
	}
	return t
}

// functionTable has a column for each variant, followed by the paper's if it has one.
func (r results) functionTable(variants []variant, m metric) chart.Table {
	t := newTable("Function")
	t.Caption = "Mean " + m.name + " by function"
	for _, f := range r.functions {
		t.Rows = append(t.Rows, chart.Row(f.Name))
	}
	t.Rows = append(t.Rows, chart.Row("mean"))
	addColumn := func(heading string, cells []string) {
		t.Columns = append(t.Columns, chart.Column{Heading: heading, Kind: chart.Figures})
		for i, text := range cells {
			t.Rows[i] = append(t.Rows[i], chart.Cell{Text: text})
		}
	}
	for _, v := range variants {
		var cells []string
		for _, f := range r.functions {
			only := func(g testfunc.Function) bool { return g.Name == f.Name }
			cells = append(cells, r.estimate(v, only, m.of).text(m.format))
		}
		addColumn(v.String(), append(cells, r.estimate(v, everyFunction, m.of).text(m.format)))
		if cells := r.publishedColumn(v, m); cells != nil {
			addColumn("paper", cells)
		}
	}
	return t
}

// publishedColumn returns the paper's figure for each function and then their mean, or nil if it has none.
func (r results) publishedColumn(v variant, m metric) []string {
	var cells []string
	var means []float64
	for _, f := range r.functions {
		if e, ok := m.published[publishedCell{v.String(), f.Name}]; ok {
			cells, means = append(cells, e.text(m.format)), append(means, e.mean)
		} else {
			cells = append(cells, missing)
		}
	}
	switch len(means) {
	case 0:
		return nil
	case len(cells):
		return append(cells, m.format(mean(means)))
	}
	return append(cells, missing)
}
