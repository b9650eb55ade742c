package study

import (
	"cmp"
	"errors"

	"github.com/bopro-go/bopro/internal/study/trial"
)

// CurrentLabels returns the study's labels with every unit that it knows, or nil if it has none.
func (l *Ledger) CurrentLabels() *trial.Labels {
	if l.Labels == nil {
		return nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	return &trial.Labels{Goal: l.Labels.Goal, Limits: l.Labels.Limits, Units: l.units}
}

// SetUnit gives a name a unit. A journal records it with the next change.
func (l *Ledger) SetUnit(name, unit string) error {
	l.writing.Lock()
	defer l.writing.Unlock()
	labels := l.CurrentLabels()
	if labels == nil {
		return errors.New("the study has no Options.Labels")
	}
	with, err := labels.WithUnits(map[string]string{name: unit})
	if err == nil {
		err = cmp.Or(with.Check(l.Goals), l.closed)
	}
	if err != nil || len(with.Units) == len(labels.Units) {
		return err
	}
	if l.journal != nil {
		l.journal.Relabel(with)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.units = with.Units
	return nil
}
