package main

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"sync"
	"time"

	"github.com/bopro-go/bopro/bo"
)

// A meter words the live line.
type meter struct {
	c           *config
	o           *bo.Optimizer
	began       time.Time
	earlier     int     // trials that had finished by then
	spentBefore float64 // and the seconds that they had cost
	total       int     // the most that there will be, or 0 if that is not known

	mu       sync.Mutex
	finished int // since then
	latest   time.Time
}

func newMeter(c *config, o *bo.Optimizer) *meter {
	n := tally(o)
	m := &meter{c: c, o: o, began: time.Now(), earlier: n[bo.Done] + n[bo.Failed] + n[bo.Stopped], total: c.options.Budget}
	for _, t := range o.Trials() {
		m.spentBefore += t.Cost
	}
	most := max(combinations(c.space), float64(m.earlier))
	if c.options.Pool != nil {
		most = min(most, float64(m.earlier+len(c.options.Pool)))
	}
	if !c.options.Noisy && most < float64(cmp.Or(m.total, math.MaxInt32)) {
		m.total = int(most)
	}
	return m
}

// combinations returns the number of points in a space, without regard to conditions and rules.
func combinations(space bo.Space) float64 {
	n := 1.0
	for _, p := range space {
		switch info := p.Info(); {
		case info.Kind == bo.KindBool:
			n *= 2
		case info.Kind == bo.KindChoice || info.Kind == bo.KindLevels:
			n *= float64(len(info.Options) + len(info.Levels))
		case info.Kind == bo.KindInt || info.Step != 0:
			n *= 1 + math.Floor((info.High-info.Low)/cmp.Or(info.Step, 1)+1e-9)
		case info.Low < info.High:
			return math.Inf(1)
		}
	}
	return n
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
		best = "best " + withNames(valuesOf(t), shownGoals(m.o), brief)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	trials := fmt.Sprint(m.earlier + m.finished)
	if m.total > 0 {
		trials += fmt.Sprint("/", max(m.total, m.earlier+m.finished))
	}
	parts := []string{trials + " trials", fmt.Sprint(m.c.evaluator.running.Load(), " running")}
	switch {
	case interrupted:
		parts = append(parts, "stopping")
	case m.c.allowance > 0:
		left := m.allowanceLeft(time.Now())
		if m.total > 0 && m.finished > 0 {
			left = min(left, m.left(time.Now()))
		}
		parts = append(parts, clock(left)+" left")
	case m.total > 0 && m.finished > 0:
		parts = append(parts, clock(m.left(time.Now()))+" left")
	default:
		parts = append(parts, clock(time.Since(m.began))+" so far")
	}
	return strings.Join(append(parts, best), " | ")
}

// left estimates the time until the last trial ends, from the pace so far.
func (m *meter) left(now time.Time) time.Duration {
	workers, remaining := m.c.options.Workers, m.total-m.earlier-m.finished
	// When the first trial ends, the other workers' trials are taken to be about to.
	pace := m.latest.Sub(m.began).Seconds() / float64(max(m.finished, workers))
	left := pace*float64(remaining) - min(now.Sub(m.latest).Seconds(), pace*float64(workers))
	const century = 100 * 365 * 24 * 3600
	return time.Duration(min(max(left, 0), century) * float64(time.Second))
}

// allowanceLeft returns the time until -time is spent, while every worker is busy.
func (m *meter) allowanceLeft(now time.Time) time.Duration {
	workers := float64(m.c.options.Workers)
	spent := m.spentBefore + workers*now.Sub(m.began).Seconds()
	return time.Duration(max(m.c.allowance.Seconds()-spent, 0) / workers * float64(time.Second))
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
