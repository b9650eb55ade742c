package reading

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Limits on what is kept of benchmarks.
const (
	maxBenchmarks = 20
	maxRepeats    = 10_000
)

// A benchmarkReader follows the output of go test -bench.
type benchmarkReader struct {
	pkg, name string // the latest of each
}

// read returns the pairs of value and unit in a benchmark's result, or nil for any other line. If the
// benchmark prints something, its result comes on a later line than its name.
func (b *benchmarkReader) read(text string) []string {
	if pkg, ok := strings.CutPrefix(text, "pkg: "); ok {
		b.pkg = pkg
	}
	named := strings.HasPrefix(text, "Benchmark")
	if !named && (b.name == "" || !strings.Contains(text, "\t")) {
		return nil
	}
	fields := strings.Fields(text)
	if named {
		b.name, fields = fields[0], fields[1:]
	}
	if len(fields) < 3 || len(fields)%2 == 0 || strings.Trim(fields[0], "0123456789") != "" {
		return nil
	}
	for pair := range slices.Chunk(fields[1:], 2) {
		if _, err := strconv.ParseFloat(pair[0], 64); err != nil {
			return nil
		}
	}
	return fields[1:]
}

// value returns what the latest benchmark's pairs have for a name: a unit, or the benchmark's name and a unit.
func (b *benchmarkReader) value(pairs []string, name string) (v float64, ok bool) {
	if benchmark, unit, specific := strings.Cut(name, " "); specific {
		if procs, ok := strings.CutPrefix(b.name, benchmark); !ok || procs != "" && strings.TrimRight(procs, "0123456789") != "-" {
			return 0, false
		}
		name = unit
	}
	for pair := range slices.Chunk(pairs, 2) {
		if pair[1] == name {
			v, _ = strconv.ParseFloat(pair[0], 64)
			return v, true
		}
	}
	return 0, false
}

// repeats gathers one name's values in benchmarks.
type repeats struct {
	benchmarks []benchmarkReader
	values     []float64
}

func (r *repeats) add(b benchmarkReader, v float64) {
	if !slices.Contains(r.benchmarks, b) && len(r.benchmarks) < maxBenchmarks {
		r.benchmarks = append(r.benchmarks, b)
	}
	if len(r.values) < maxRepeats {
		at, _ := slices.BinarySearch(r.values, v)
		r.values = slices.Insert(r.values, at, v)
	}
}

// median returns that of the one benchmark's repeats.
func (r *repeats) median(name string) (float64, error) {
	if len(r.benchmarks) > 1 {
		var names []string
		for _, b := range r.benchmarks {
			if names = append(names, b.name); b.pkg != r.benchmarks[0].pkg {
				names[len(names)-1] += " in " + b.pkg
			}
		}
		return 0, fmt.Errorf("the output has the benchmarks %s: run one, with -bench, or %w, as in '%s %s'",
			strings.Join(names, ", "), ErrSeveral, names[0], name[strings.LastIndexByte(name, ' ')+1:])
	}
	n := len(r.values)
	if v := r.values[(n-1)/2]/2 + r.values[n/2]/2; !math.IsNaN(r.values[0]) && !math.IsInf(v, 0) { // NaN sorts first
		return v, nil
	}
	return 0, ErrNoValue
}
