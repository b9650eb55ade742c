package bo

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/table"
)

// A role is what a column of a CSV file holds.
type role struct {
	name  string // "id", "state", "value", "error", "constraint" or "param"
	index int    // of the field, or the number in a constraint's title
}

// paramPrefix sets a parameter's column apart from another column of the same name.
const paramPrefix = "param:"

// loosen returns a title or an option without letter case, and with one underscore for each run
// of spaces, hyphens and underscores within it.
func loosen(text string) string {
	text = strings.ToLower(table.Trim(text))
	gap := func(r rune) bool { return unicode.IsSpace(r) || r == '_' || r == '-' }
	inner := strings.TrimFunc(text, gap)
	if inner == "" {
		return text
	}
	return strings.Replace(text, inner, strings.Join(strings.FieldsFunc(inner, gap), "_"), 1)
}

// fixedRole returns the role of a column that is not a parameter's.
func fixedRole(title string) (role, bool) {
	name := loosen(title)
	if name == "id" || name == "state" || name == "value" || name == "error" {
		return role{name: name}, true
	}
	if number, ok := strings.CutPrefix(name, "constraint"); ok {
		if number == "" || number == "s" {
			return role{"constraint", 1}, true
		}
		if n, err := strconv.ParseUint(strings.TrimPrefix(number, "_"), 10, 30); err == nil {
			return role{"constraint", int(n)}, true
		}
	}
	return role{}, false
}

// columnTitle returns the title of a parameter's column.
func columnTitle(name string) string {
	if _, taken := fixedRole(name); taken || strings.HasPrefix(loosen(name), paramPrefix) {
		return paramPrefix + name
	}
	return name
}

// A matcher finds a text in a list, exactly if it can and else loosely.
type matcher struct {
	exact map[string]int
	loose map[string]int // -1 where texts differ only loosely
}

func newMatcher(texts []string) matcher {
	m := matcher{map[string]int{}, map[string]int{}}
	for i, text := range texts {
		m.exact[text] = i
		key := loosen(text)
		if _, clash := m.loose[key]; clash {
			i = -1
		}
		m.loose[key] = i
	}
	return m
}

func (m matcher) find(cell string) (int, bool) {
	trimmed := table.Trim(cell)
	for _, text := range [...]string{table.Unguard(cell), cell, table.Unguard(trimmed), trimmed} {
		if i, ok := m.exact[text]; ok {
			return i, true
		}
	}
	i, ok := m.loose[loosen(table.Unguard(trimmed))]
	return i, ok && i >= 0
}

// titles recognises the columns of a schema's files.
type titles struct {
	schema *schema
	params matcher
}

func newTitles(s *schema) titles {
	names := make([]string, len(s.Params))
	for i := range names {
		names[i] = columnTitle(s.Params[i].Name)
	}
	return titles{s, newMatcher(names)}
}

func (t titles) role(title string) (role, bool) {
	title = strings.TrimLeft(title, "\ufeff")
	if title == "" || len(title) > 2*space.MaxText {
		return role{}, false
	}
	if r, ok := fixedRole(title); ok {
		return r, true
	}
	i, ok := t.params.find(title)
	if rest, commented := strings.CutPrefix(title, "#"); !ok && commented { // as NumPy writes a header
		return t.role(strings.TrimLeft(rest, "# "))
	}
	return role{"param", i}, ok
}

// score counts the different columns that a row names.
func (t titles) score(row table.Row) int {
	roles := map[role]bool{}
	for _, title := range row.Cells {
		if r, ok := t.role(title); ok {
			roles[r] = true
		}
	}
	return len(roles)
}

// A layout gives the position in a row of each column that is read, or -1.
type layout struct {
	state, value, cause int
	params              []int // by field
	constraints         []int
	ignored             []string // titles
}

func (t titles) layout(header table.Row) (layout, error) {
	var l layout
	columns, constraints := map[role]int{}, map[int]int{}
	for i, title := range header.Cells {
		r, ok := t.role(title)
		if !ok {
			if header.Cell(i) != "" {
				l.ignored = append(l.ignored, header.Cell(i))
			}
			continue
		}
		if j, repeated := columns[r]; repeated {
			return l, fmt.Errorf("columns %d and %d are both %q", j+1, i+1, header.Cell(i))
		}
		if columns[r] = i; r.name == "constraint" {
			constraints[r.index] = i
		}
	}
	column := func(r role) int {
		if i, ok := columns[r]; ok {
			return i
		}
		return -1
	}
	l.state, l.value, l.cause = column(role{name: "state"}), column(role{name: "value"}), column(role{name: "error"})
	for _, n := range slices.Sorted(maps.Keys(constraints)) {
		l.constraints = append(l.constraints, constraints[n])
	}
	var missing []string
	if l.value < 0 {
		missing = append(missing, "value")
	}
	for i := range t.schema.Params {
		f := &t.schema.Params[i]
		if l.params = append(l.params, column(role{"param", i})); l.params[i] < 0 && !f.Conditional() {
			missing = append(missing, columnTitle(f.Name))
		}
	}
	if missing != nil {
		return l, fmt.Errorf("the header has no column %s; it has %s", space.QuoteList(missing, 20), space.QuoteList(header.Cells, 20))
	}
	return l, nil
}
