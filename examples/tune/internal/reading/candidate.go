package reading

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
)

// ErrSeveral is wrapped by the error of a name that could mean several things in any run of the program.
var ErrSeveral = errors.New("it could mean several numbers: print only one, or name one")

const maxCandidates = 20

// A candidate is a number that a name may mean.
type candidate struct {
	Reading
	subject    string // what it is said of. A later line on the same subject replaces it.
	row        row
	rank       rank
	start, end int       // in Line. Both are zero for a member, whose subject is a name that picks it out.
	repeats    []float64 // of a benchmark, in order
}

// A rank says how well a candidate fits its name. Only those of the highest rank stand.
type rank int

const (
	loose rank = iota // it was printed in another unit, or under a longer name
	exact
	benchmarked // it is a benchmark's result, and not something that the benchmark logs
)

// candidateOf returns the candidate whose value is all of a text.
func candidateOf(line, text string) candidate {
	q, err := ParseQuantity(text)
	return candidate{Reading: Reading{Quantity: q, Line: line, Err: err}, rank: exact}
}

// A row is a line of a report, such as "read: IOPS=9, BW=37" or "Major page faults: 3". Rows of one form
// under different heads are about different things, unless the later says that it is final.
type row struct{ head, form string }

var (
	heading   = regexp.MustCompile(`^([^:=(]*)\(\s*([^()]{1,20})\)\s*:`)
	reportRow = regexp.MustCompile(`^(?:(\pL+): .*=.*=|(\pL+ [\pL /()]+):\s*[-+]?[\d.]+\S*(?: \S+)?$)`)
	fieldName = regexp.MustCompile(`\pL+=`)
)

// rowOf returns the zero row for a line that is not one of a report.
func rowOf(line string) row {
	m := reportRow.FindStringSubmatch(line)
	if m == nil || strings.Contains(strings.ToLower(m[1]+m[2]), "final") {
		return row{}
	}
	return row{m[1] + m[2], ":" + strings.Join(fieldName.FindAllString(line, maxCandidates), "")}
}

// place gives a line's candidates what its head says. In "lat (usec): min=41, avg=104" that is their subject and their unit.
func place(all []candidate, line, name string) {
	m, r := heading.FindStringSubmatch(line), rowOf(line)
	headed := m != nil && isUnit(m[2]) && strings.TrimSpace(m[1]) != name
	for i := range all {
		if c := &all[i]; headed && c.Word != name {
			c.subject, c.Unit = m[1], cmp.Or(c.Unit, m[2])
		} else {
			c.row = r
		}
	}
}

func (c candidate) replaces(earlier candidate) bool {
	return c.subject == earlier.subject && (c.row.form != earlier.row.form || c.row.head == earlier.row.head)
}

// supersede returns the candidates that stand after a line that has some.
func supersede(earlier, later []candidate) (all []candidate) {
	ranks, top := map[string]rank{}, loose // by subject, so that "took 1.2 s" is as good as the "took 57 ms" before it
	for _, c := range slices.Concat(earlier, later) {
		ranks[c.subject], top = max(ranks[c.subject], c.rank), max(top, c.rank)
	}
	for _, c := range later {
		earlier = slices.DeleteFunc(earlier, c.replaces)
	}
	for _, c := range append(earlier, later...) {
		if c.rank = ranks[c.subject]; c.rank == top {
			all = append(all, c)
		}
	}
	return all[max(len(all)-maxCandidates, 0):]
}

// settle returns the one number that the candidates leave. Two members are two things, even while they are equal.
func settle(all []candidate) Reading {
	last := all[len(all)-1]
	for _, c := range all[:len(all)-1] {
		if c.Err != nil || last.Err != nil || c.Quantity != last.Quantity || c.end == 0 {
			return Reading{Line: last.Line, Err: ErrSeveral}
		}
	}
	return last.Reading
}
