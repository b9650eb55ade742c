package main

import (
	"encoding/csv"
	"io"
	"strconv"
)

// writeCSV writes a row for each run. Its only text is names from the library's own lists.
func (r results) writeCSV(w io.Writer) error {
	exact := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	rows := [][]string{{"variant", "expert_size", "function", "dim", "seed", "evaluations", "iterations",
		"opening_regret", "regret", "ln_regret", "overhead_seconds", "workers"}}
	for i, j := range r.jobs() {
		run, size := r.runs[i], ""
		if j.variant.expertSize > 0 {
			size = strconv.Itoa(j.variant.expertSize)
		}
		rows = append(rows, []string{
			j.variant.label, size, j.function.Name, strconv.Itoa(j.function.Dim()), strconv.Itoa(j.seed),
			strconv.Itoa(run.Protocol.Budget), strconv.Itoa(len(run.Overhead)),
			exact(run.Regret[0]), exact(run.regret()), exact(run.lnRegret()), exact(run.overhead()), strconv.Itoa(run.Workers),
		})
	}
	return csv.NewWriter(w).WriteAll(rows)
}
