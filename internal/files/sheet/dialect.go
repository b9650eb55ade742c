package sheet

import (
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/files/table"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// A dialect is how another tool writes a table of trials. Titles and states are as table.Loosen gives
// them, and in a list of titles one that ends in * is a prefix.
type dialect struct {
	name string

	// signs lists sets of titles. A header that has all of one set is this tool's. The parameters' prefix
	// counts only before one of their names.
	signs [][]string

	roles            map[string]roleKind // by title
	paramPrefix      string              // before a parameter's name
	measurePrefixes  []string            // before a measure's
	constraintPrefix string              // before the name of a constraint, which is kept at 0 or less

	// bookkeeping lists the titles of columns that are never taken for a value without being named.
	bookkeeping []string

	// objectives, unless nil, returns the columns that the tool itself optimised, and what to warn of them.
	objectives func(titles []string) (columns []int, warning string)

	// metricsFirst is the title of a column that shows that the metrics come before the parameters.
	metricsFirst string

	// caution is added to the warning that a metric was guessed.
	caution string

	// percent says what to do about a value that is a percentage.
	percent string

	// states has the tool's words for them. A trial that is under way counts as Abandoned, since
	// whatever it has measured so far is not its result.
	states map[string]trial.State
}

var dialects = []*dialect{&optuna, &ax, &sklearn, &ray, &wandb}

// listed reports whether a title is in a list.
func listed(list []string, title string) bool {
	name := table.Loosen(title)
	return slices.ContainsFunc(list, func(pattern string) bool {
		prefix, open := strings.CutSuffix(pattern, "*")
		return name == pattern || open && strings.HasPrefix(name, prefix)
	})
}

// writtenByUs reports whether a header is WriteCSV's, whatever was added since.
func writtenByUs(titles []string) bool {
	return len(titles) > 2 && titles[0] == "id" && titles[1] == "state" && slices.Contains(titles, "error")
}

// dialectOf returns the dialect of a header, or nil. It passes over titles that the study has for itself.
func (c *Columns) dialectOf(titles []string) *dialect {
	if writtenByUs(titles) {
		return nil
	}
	for _, d := range dialects {
		has := func(pattern string) bool {
			return slices.ContainsFunc(titles, func(title string) bool {
				if !listed([]string{pattern}, title) {
					return false
				}
				_, own := c.byTitle.Find(title)
				_, named := d.role(c, table.Trim(clean(title)))
				return !own && (named || pattern != d.paramPrefix+"*")
			})
		}
		for _, set := range d.signs {
			if !slices.ContainsFunc(set, func(pattern string) bool { return !has(pattern) }) {
				return d
			}
		}
	}
	return nil
}

// cutPrefix returns what follows a prefix in a title, whatever its letter case and its gaps.
func cutPrefix(title, prefix string) (string, bool) {
	n := len(prefix)
	if n == 0 || len(title) <= n {
		return "", false
	}
	return title[n:], table.Loosen(title[:n]+"x") == prefix+"x"
}

// role recognises one of the tool's titles.
func (d *dialect) role(c *Columns, title string) (role, bool) {
	if kind, ok := d.roles[table.Loosen(title)]; ok {
		return role{kind: kind}, true
	}
	if name, ok := cutPrefix(title, d.paramPrefix); ok {
		i, ok := c.byParamName.Find(name)
		if !ok { // a nested one
			i, ok = c.byParamName.Find(strings.ReplaceAll(name, "/", "."))
		}
		return role{paramRole, i}, ok
	}
	for _, prefix := range d.measurePrefixes {
		if name, ok := cutPrefix(title, prefix); ok {
			i, ok := c.byMeasureName.Find(name)
			return role{measureRole, i}, ok
		}
	}
	return role{}, false
}

// parseState reads any tool's word for a state, and returns 0 for none.
func parseState(cell string) (trial.State, error) {
	name := table.Loosen(cell)
	word := name[strings.LastIndexByte(name, '.')+1:] // Python may print TrialState.COMPLETE
	if word == "" {
		return 0, nil
	}
	for _, d := range dialects {
		if state, ok := d.states[word]; ok {
			return state, nil
		}
	}
	return trial.ParseState(strings.TrimPrefix(name, "trialstatus."))
}
