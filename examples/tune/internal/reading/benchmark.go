package reading

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

const maxRepeats = 10_000

var (
	benchmarkResult = regexp.MustCompile(`^\s*\d+(?:\s+[-+]?(?:[\d.]+(?:e[-+]?\d+)?|NaN|Inf)\s+\S+)+$`)
	procs           = regexp.MustCompile(`-\d+$`)
)

// A benchmarkReader follows the output of go test -bench.
type benchmarkReader struct {
	name, where string // of the latest benchmark, as in BenchmarkA-8 and " in net/http"
}

// read returns the values in a benchmark's result, each with its unit as its path, or nil for any other line.
// If the benchmark prints something, its result comes on a later line than its name.
func (b *benchmarkReader) read(line string) (results []member) {
	if pkg, ok := strings.CutPrefix(line, "pkg: "); ok {
		b.where = " in " + pkg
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

// candidates returns what the latest results have for a name: a unit, or the benchmark's name and a unit.
// Its value is the median of that benchmark's repeats, which the earlier candidates hold.
func (b *benchmarkReader) candidates(line string, results []member, name string, earlier []candidate) []candidate {
	unit := strings.TrimPrefix(strings.TrimPrefix(name, b.name+" "), procs.ReplaceAllString(b.name, "")+" ")
	i := slices.IndexFunc(results, func(m member) bool { return m.path == unit })
	if i < 0 {
		return nil
	}
	c := candidateOf(line, results[i].value)
	c.Word, c.rank = unit, benchmarked
	c.subject, c.row.head = b.name+" "+unit, b.where
	if j := slices.IndexFunc(earlier, c.replaces); j >= 0 {
		c.repeats, c.Err = earlier[j].repeats, cmp.Or(earlier[j].Err, c.Err)
	}
	if at, _ := slices.BinarySearch(c.repeats, c.Value); len(c.repeats) < maxRepeats {
		c.repeats = slices.Insert(c.repeats, at, c.Value)
	}
	c.Value = c.repeats[(len(c.repeats)-1)/2]/2 + c.repeats[len(c.repeats)/2]/2
	return []candidate{c}
}
