package journal

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bopro-go/bopro/internal/study/trial"
)

// Labels say what a study's numbers are measurements of. Once recorded they cannot change, since
// the earlier results would then mean something else.
type Labels struct {
	Goal   string            `json:"goal,omitempty"`   // the name of the one objective, or nothing
	Limits []Limit           `json:"limits,omitempty"` // by constraint
	Units  map[string]string `json:"units,omitempty"`
}

// A Limit makes a constraint of a measured number: the number less Bound or, if AtLeast, the reverse.
type Limit struct {
	Name    string  `json:"name"`
	Bound   float64 `json:"bound"` // finite
	AtLeast bool    `json:"at_least,omitempty"`
}

// UnmarshalJSON matches members exactly.
func (l *Labels) UnmarshalJSON(text []byte) error {
	return unmarshalMembers(text, map[string]any{"goal": &l.Goal, "limits": &l.Limits, "units": &l.Units})
}

// UnmarshalJSON matches members exactly.
func (l *Limit) UnmarshalJSON(text []byte) error {
	return unmarshalMembers(text, map[string]any{"name": &l.Name, "bound": &l.Bound, "at_least": &l.AtLeast})
}

// after returns the labels of a study that has results under the recorded ones, or says how they
// contradict those. Either may be nil.
func (l *Labels) after(recorded *Labels) (*Labels, error) {
	switch {
	case l == nil || recorded == nil:
		return cmp.Or(l, recorded), nil
	case l.Goal != recorded.Goal:
		return nil, fmt.Errorf("the journal's goal is %.100q, but the goal is now %q", recorded.Goal, l.Goal)
	case !slices.Equal(l.Limits, recorded.Limits):
		return nil, fmt.Errorf("the journal's limits are %.100q, but the limits are now %q", recorded.study().Limits, l.study().Limits)
	}
	both, err := recorded.study().WithUnits(l.Units)
	return recordLabels(both), err
}

func recordLabels(l *trial.Labels) *Labels {
	if l == nil {
		return nil
	}
	recorded := &Labels{Goal: l.Goal, Units: l.Units}
	for _, limit := range l.Limits {
		recorded.Limits = append(recorded.Limits, Limit(limit))
	}
	return recorded
}

// study is the inverse of recordLabels.
func (l *Labels) study() *trial.Labels {
	if l == nil {
		return nil
	}
	labels := &trial.Labels{Goal: l.Goal, Units: l.Units}
	for _, limit := range l.Limits {
		labels.Limits = append(labels.Limits, trial.Limit(limit))
	}
	return labels
}
