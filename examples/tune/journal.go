package main

import (
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/bopro-go/bopro/bo"
)

// awaitJournal opens the study. If another process holds its journal, it waits its turn for up to c.patience.
func (c *config) awaitJournal() (*bo.Optimizer, error) {
	const pause, quietTries = 50 * time.Millisecond, 20
	for try, deadline := 0, time.Now().Add(c.patience); ; try++ {
		o, err := bo.New(c.space, c.options)
		var busy interface{ Temporary() bool }
		switch {
		case !errors.As(err, &busy) || !busy.Temporary() || c.patience == 0:
			return o, err
		case time.Now().After(deadline):
			return nil, fmt.Errorf("gave up after %v: %w", c.patience, err)
		case try == quietTries:
			slog.Info("waiting for the journal", "at_most", c.patience, "cause", err)
		}
		time.Sleep(pause)
	}
}

// followJournal takes the space from the journal, for a command line that declares none. It takes the goals
// and the limits too, unless the flags name some.
func (c *config) followJournal(snapshot func() (*bo.Optimizer, error)) error {
	o, err := snapshot()
	if err != nil {
		return fmt.Errorf("nothing to tune: no flag declares a parameter, and the journal has none to give: %w", err)
	}
	recorded, m := o.Options(), &c.evaluator.measures
	c.space, c.options.Noisy = o.Space(), c.options.Noisy || recorded.Noisy
	if goals := goalsOf(o); m.goals == nil && goals[0].Name != "" {
		m.goals = goals
	} else if m.goals == nil {
		c.options.Maximize = c.options.Maximize || recorded.Maximize
	}
	if m.limits == nil {
		m.limits = labelsOf(recorded).Limits
		m.limitUnits = make([]string, len(m.limits))
	}
	return nil
}

// matchJournal settles the units, with any that the journal has. It looks at the journal only if a flag depends on it.
func (c *config) matchJournal(snapshot func() (*bo.Optimizer, error)) error {
	m := &c.evaluator.measures
	var recorded map[string]string
	var resumed bool
	if c.options.Journal != "" && (m.limits != nil || m.unitFlags != nil || m.target != nil) {
		if o, err := snapshot(); err == nil { // bo.New explains any other
			labels := o.Options().Labels
			if labels == nil && m.limits != nil && slices.ContainsFunc(o.Trials(), func(t bo.Trial) bool { return t.Constraints != nil }) {
				return errors.New("the journal's results have constraints without names, which -limit cannot stand for: use -constraints, or a new journal")
			}
			recorded, resumed = labelsOf(o.Options()).Units, tally(o)[bo.Done] > 0
		}
	}
	return m.fixUnits(&c.options, recorded, resumed)
}
