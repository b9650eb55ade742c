package journal

import (
	"fmt"
	"slices"

	"github.com/bopro-go/bopro/internal/study/trial"
)

// Labels say what a study's numbers are measurements of. Once recorded they cannot change, since
// the earlier results would then mean something else.
type Labels struct {
	Goal   string  `json:"goal,omitempty"`   // the name of the one objective, or nothing
	Limits []Limit `json:"limits,omitempty"` // by constraint
}

// A Limit makes a constraint of a measured number: the number less Bound or, if AtLeast, the reverse.
type Limit struct {
	Name    string  `json:"name"`
	Bound   float64 `json:"bound"` // finite
	AtLeast bool    `json:"at_least,omitempty"`
}

// UnmarshalJSON matches members exactly.
func (l *Labels) UnmarshalJSON(text []byte) error {
	return unmarshalMembers(text, map[string]any{"goal": &l.Goal, "limits": &l.Limits})
}

// UnmarshalJSON matches members exactly.
func (l *Limit) UnmarshalJSON(text []byte) error {
	return unmarshalMembers(text, map[string]any{"name": &l.Name, "bound": &l.Bound, "at_least": &l.AtLeast})
}

// continues returns an error if l contradicts the recorded labels. Either may be nil.
func (l *Labels) continues(recorded *Labels) error {
	switch {
	case l == nil || recorded == nil:
	case l.Goal != recorded.Goal:
		return fmt.Errorf("the journal's goal is %.100q, but the goal is now %q", recorded.Goal, l.Goal)
	case !slices.Equal(l.Limits, recorded.Limits):
		return fmt.Errorf("the journal's limits are %.100q, but the limits are now %q", recorded.study().Limits, l.study().Limits)
	}
	return nil
}

func recordLabels(l *trial.Labels) *Labels {
	if l == nil {
		return nil
	}
	recorded := &Labels{Goal: l.Goal}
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
	labels := &trial.Labels{Goal: l.Goal}
	for _, limit := range l.Limits {
		labels.Limits = append(labels.Limits, trial.Limit(limit))
	}
	return labels
}
