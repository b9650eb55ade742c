package reading

import (
	"errors"
	"regexp"
	"slices"
	"strings"
)

// ErrSeveral is wrapped by the error of a name that could mean several things in any run of the program.
var ErrSeveral = errors.New("name one")

const maxCandidates = 20

// A candidate is a number that a name may mean.
type candidate struct {
	Reading
	subject    string // what it is said of. A later line on the same subject replaces it.
	row        row
	loose      bool // it was printed in another unit, or under a longer name, and gives way to one that was not
	start, end int  // in Line, or both zero for a member of JSON, whose subject is its path
}

// candidateOf returns the candidate whose value is all of a text.
func candidateOf(line, text string) candidate {
	q, err := ParseQuantity(text)
	return candidate{Reading: Reading{Quantity: q, Line: line, Err: err}}
}

// A row is a line of a report, such as "read: IOPS=9, BW=37" or "Major page faults: 3". Rows of one form
// under different heads are about different things, unless the later says that it is final.
type row struct{ head, form string }

var (
	reportRow = regexp.MustCompile(`^(?:(\pL+): .*=.*=|(\pL+ [\pL /()]+):\s*[-+]?[\d.]+\S*(?: \S+)?$)`)
	fieldName = regexp.MustCompile(`\pL+=`)
)

// rowOf returns the zero row for any other line.
func rowOf(line string) row {
	m := reportRow.FindStringSubmatch(line)
	if m == nil || strings.Contains(strings.ToLower(m[1]+m[2]), "final") {
		return row{}
	}
	return row{m[1] + m[2], ":" + strings.Join(fieldName.FindAllString(line, maxCandidates), "")}
}

// supersede returns the candidates that stand after a line that has some.
func supersede(earlier, later []candidate) []candidate {
	firm := slices.DeleteFunc(slices.Concat(earlier, later), func(c candidate) bool { return c.loose })
	earlier = slices.DeleteFunc(earlier, func(old candidate) bool {
		return slices.ContainsFunc(later, func(c candidate) bool {
			return c.subject == old.subject && (c.row.form != old.row.form || c.row.head == old.row.head)
		})
	})
	all := append(earlier, later...)
	for i, c := range all { // "took 1.2 s" is as good as the "took 57 ms" before it
		all[i].loose = !slices.ContainsFunc(firm, func(other candidate) bool { return other.subject == c.subject })
	}
	all = slices.DeleteFunc(all, func(c candidate) bool { return c.loose && len(firm) > 0 })
	return all[max(len(all)-maxCandidates, 0):]
}

// settle returns the one number that the candidates leave. Two members of JSON are two things, even while they are equal.
func settle(all []candidate) Reading {
	for _, c := range all[1:] {
		if c.Err != nil || all[0].Err != nil || c.Quantity != all[0].Quantity || c.end == 0 {
			return Reading{Line: all[len(all)-1].Line, Err: ErrSeveral}
		}
	}
	return all[0].Reading
}
