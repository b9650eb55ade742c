package reading

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Limits on what is kept of benchmarks.
const (
	maxBenchmarks = 20
	maxRepeats    = 10_000
)

var (
	benchmarkResult = regexp.MustCompile(`^\s*\d+(?:\s+[-+]?(?:[\d.]+(?:e[-+]?\d+)?|NaN|Inf)\s+\S+)+$`)
	procs           = regexp.MustCompile(`-\d+$`)
)

// A benchmarkReader follows the output of go test -bench.
type benchmarkReader struct {
	pkg, name string // the latest of each
}

// read returns the values in a benchmark's result, each with its unit as its path, or nil for any other line.
// If the benchmark prints something, its result comes on a later line than its name.
func (b *benchmarkReader) read(line string) (results []member) {
	if pkg, ok := strings.CutPrefix(line, "pkg: "); ok {
		b.pkg = pkg
	} else if strings.HasPrefix(line, "Benchmark") {
		b.name = strings.Fields(line)[0]
	}
	rest, named := strings.CutPrefix(line, b.name)
	if b.name != "" && (named || strings.Contains(line, "\t")) && benchmarkResult.MatchString(rest) {
		for pair := range slices.Chunk(strings.Fields(rest)[1:], 2) {
			results = append(results, member{pair[1], pair[0]})
		}
	}
	return results
}

// repeats gathers one name's values in benchmarks.
type repeats struct {
	benchmarks []benchmarkReader
	unit       string
	values     []float64 // in order
}

// add takes the results of b, and reports whether they have the name: a unit, or the benchmark's name and a unit.
func (r *repeats) add(b benchmarkReader, results []member, name string) bool {
	r.unit = strings.TrimPrefix(strings.TrimPrefix(name, b.name+" "), procs.ReplaceAllString(b.name, "")+" ")
	i := slices.IndexFunc(results, func(m member) bool { return m.path == r.unit })
	if i >= 0 && !slices.Contains(r.benchmarks, b) && len(r.benchmarks) < maxBenchmarks {
		r.benchmarks = append(r.benchmarks, b)
	}
	if i >= 0 && len(r.values) < maxRepeats {
		v, _ := strconv.ParseFloat(results[i].value, 64)
		at, _ := slices.BinarySearch(r.values, v)
		r.values = slices.Insert(r.values, at, v)
	}
	return i >= 0
}

// median returns that of the one benchmark's repeats, as the reading of a line.
func (r *repeats) median(line string) Reading {
	if len(r.benchmarks) > 1 {
		var names []string
		for _, b := range r.benchmarks {
			if names = append(names, b.name); b.pkg != r.benchmarks[0].pkg {
				names[len(names)-1] += " in " + b.pkg
			}
		}
		return Reading{Line: line, Err: fmt.Errorf("the output has the benchmarks %s: run one, with -bench, or %w, as in '%s %s'",
			strings.Join(names, ", "), ErrSeveral, names[0], r.unit)}
	}
	n := len(r.values)
	if v := r.values[(n-1)/2]/2 + r.values[n/2]/2; !math.IsNaN(r.values[0]) && !math.IsInf(v, 0) { // NaN sorts first
		return Reading{Quantity: Quantity{Value: v}, Line: line, Word: r.unit}
	}
	return Reading{Line: line, Err: ErrNoValue}
}
