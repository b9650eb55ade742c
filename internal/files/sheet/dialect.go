package sheet

import (
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/files/table"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// A dialect is how another tool writes a table of trials. Titles and states are as table.Loosen gives them.
type dialect struct {
	roles map[string]roleKind // by title

	// named, unless nil, recognises a title that is made of a parameter's or a measure's name.
	named func(c *Columns, title string) (role, bool)

	// bookkeeping lists the titles of columns that are never a measure. One that ends in * is a prefix.
	bookkeeping []string

	// states has the tool's words for them. A trial that is under way counts as Abandoned, since
	// whatever it has measured so far is not its result.
	states map[string]trial.State
}

var dialects = []*dialect{&optuna, &ax}

// foreignRole recognises another tool's title.
func (c *Columns) foreignRole(title string) (role, bool) {
	for _, d := range dialects {
		if kind, ok := d.roles[table.Loosen(title)]; ok {
			return role{kind: kind}, true
		}
		if d.named != nil {
			if r, ok := d.named(c, title); ok {
				return r, true
			}
		}
	}
	return role{}, false
}

// bookkeeping reports whether a title is another tool's, and never a measure.
func bookkeeping(title string) bool {
	name := table.Loosen(title)
	matches := func(pattern string) bool {
		prefix, open := strings.CutSuffix(pattern, "*")
		return name == pattern || open && strings.HasPrefix(name, prefix)
	}
	return slices.ContainsFunc(dialects, func(d *dialect) bool { return slices.ContainsFunc(d.bookkeeping, matches) })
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
