package main

import (
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/bopro-go/bopro/bo"
)

// A meter words the live line.
type meter struct {
	c       *config
	o       *bo.Optimizer
	goals   []goal
	began   time.Time
	earlier int // trials that had finished by then

	mu       sync.Mutex
	finished int // since then
	latest   time.Time
}

func newMeter(c *config, o *bo.Optimizer) *meter {
	n := tally(o)
	return &meter{c: c, o: o, goals: goalsOf(o), began: time.Now(), earlier: n[bo.Done] + n[bo.Failed] + n[bo.Stopped]}
}

// count notes that a trial has finished.
func (m *meter) count() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.finished, m.latest = m.finished+1, time.Now()
}

func (m *meter) line(interrupted bool) string {
	best := "no best yet"
	if t, ok := m.o.Best(); ok {
		best = "best " + withNames(valuesOf(t), m.goals, brief)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	budget, trials := m.c.options.Budget, fmt.Sprint(m.earlier+m.finished)
	if budget > 0 {
		trials += fmt.Sprint("/", budget)
	}
	parts := []string{trials + " trials", fmt.Sprint(m.c.evaluator.running.Load(), " running"), best}
	switch {
	case interrupted:
		parts = append(parts, "stopping")
	case budget > 0 && m.finished > 0:
		parts = append(parts, clock(m.left(time.Now()))+" left")
	default:
		parts = append(parts, clock(time.Since(m.began))+" so far")
	}
	return strings.Join(parts, " | ")
}

// left estimates the time until the budget is spent, from the pace so far.
func (m *meter) left(now time.Time) time.Duration {
	workers, remaining := m.c.options.Workers, m.c.options.Budget-m.earlier-m.finished
	// When the first trial ends, the other workers' trials are taken to be about to.
	pace := m.latest.Sub(m.began).Seconds() / float64(max(m.finished, workers))
	left := pace*float64(remaining) - min(now.Sub(m.latest).Seconds(), pace*float64(workers))
	const century = 100 * 365 * 24 * 3600
	return time.Duration(min(max(left, 0), century) * float64(time.Second))
}

// clock writes a duration as 45s, 3m05s or 2h10m.
func clock(d time.Duration) string {
	switch s := int64(d.Round(time.Second).Seconds()); {
	case s < 60:
		return fmt.Sprintf("%ds", s)
	case s < 3600:
		return fmt.Sprintf("%dm%02ds", s/60, s%60)
	default:
		return fmt.Sprintf("%dh%02dm", s/3600, s/60%60)
	}
}
