// Package goals lets the packages beside bo treat a study with one objective like one with several.
package goals

import "github.com/bopro-go/bopro/bo"

// All returns a study's goals. A single one may have no name.
func All(opts bo.Options) []bo.Goal {
	switch {
	case len(opts.Goals) > 0:
		return opts.Goals
	case opts.Labels != nil:
		return []bo.Goal{{Name: opts.Labels.Goal, Maximize: opts.Maximize}}
	}
	return []bo.Goal{{Maximize: opts.Maximize}}
}

// Value returns a trial's value for the goal at an index of All.
func Value(t *bo.Trial, index int) float64 {
	if index > 0 {
		return t.Values[index]
	}
	return t.Value
}

// Sign turns a goal's value into one of which less is better, and back.
func Sign(g bo.Goal) float64 {
	if g.Maximize {
		return -1
	}
	return 1
}
