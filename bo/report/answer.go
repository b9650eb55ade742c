package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/chart"
)

// z95 is how many standard deviations a 95% interval reaches either side.
const z95 = 1.96

// An estimate is a goal's value at a point: a reading, or the model's median with its interval.
type estimate struct {
	value, margin float64
	modelled      bool
}

func (e estimate) interval() string {
	low, high := max(e.value-e.margin, -math.MaxFloat64), min(e.value+e.margin, math.MaxFloat64)
	return "95% interval " + e.format(low) + " to " + e.format(high)
}

// format writes a number near the estimate, with enough digits to show the interval's width.
func (e estimate) format(v float64) string {
	if e.margin > 0 && math.Abs(e.value) > 100*e.margin {
		return fmt.Sprintf("%.*g", int(min(3+math.Log10(math.Abs(e.value)/e.margin), 15)), v)
	}
	return chart.Number(v)
}

func (e estimate) String() string {
	if e.modelled {
		return e.format(e.value) + " (" + e.interval() + ")"
	}
	return chart.Number(e.value)
}

// An answer is the trial that a study stands by.
type answer struct {
	trial     *bo.Trial // nil if there is none
	label     string
	estimates []estimate // by goal
	compared  bool       // a comparison with the default chose it
	modelErr  error      // why a noisy study has readings in place of the model's values
}

// answer returns the best trial or, if readings vary, the recommended one.
func (s *study) answer(ctx context.Context, o *bo.Optimizer) answer {
	a := answer{trial: s.best, label: "Best"}
	if s.several() {
		a.label = "Compromise"
	}
	if s.noisy && len(s.done) > 0 {
		t, err := o.Recommend(ctx)
		if err == nil {
			a.estimates, err = s.modelled(ctx, t.Point)
		}
		if a.modelErr = err; err == nil {
			a.trial, a.label = &t, "Recommended"
			_, a.compared = o.Comparison()
			return a
		}
	}
	if a.trial != nil {
		a.estimates = s.measured([]*bo.Trial{a.trial})
	}
	return a
}

// modelled returns the model's value for each goal at a point.
func (s *study) modelled(ctx context.Context, p bo.Point) (all []estimate, err error) {
	for _, g := range s.goals {
		mean, stddev, err := g.predict(ctx, p)
		if err == nil && !(math.Abs(mean) <= math.MaxFloat64 && stddev >= 0) {
			err = errNotFinite
		}
		if err != nil {
			return nil, err
		}
		all = append(all, estimate{mean, z95 * stddev, true})
	}
	return all, nil
}

// measured returns each goal's mean over some done trials.
func (s *study) measured(trials []*bo.Trial) (all []estimate) {
	for _, g := range s.goals {
		mean := g.reading(trials[0]) / float64(len(trials))
		for _, t := range trials[1:] {
			mean += g.reading(t) / float64(len(trials))
		}
		all = append(all, estimate{value: mean})
	}
	return all
}

// recommended returns the trial that the model chose, if it did.
func (a answer) recommended() *bo.Trial {
	if a.trial == nil || !a.estimates[0].modelled {
		return nil
	}
	return a.trial
}

func (s *study) answerFacts(a answer) (facts []chart.Fact) {
	if a.trial == nil {
		none := chart.Fact{Label: "Best value", Value: "none", Detail: "no trial has a value yet"}
		if len(s.done) > 0 {
			none.Detail = "no trial is feasible"
		}
		return []chart.Fact{none}
	}
	for i, e := range a.estimates {
		f := chart.Fact{Label: a.label + " " + s.name, Value: e.format(e.value), Detail: fmt.Sprintf("trial %d", a.trial.ID)}
		if s.several() {
			f.Label = a.label + ": " + s.goals[i].name
		}
		if e.modelled {
			f.Detail = e.interval()
		}
		facts = append(facts, f)
	}
	return facts
}

// introduce opens the section that gives the answer's settings.
func (s *study) introduce(p *chart.Page, a answer) {
	if a.trial == nil {
		p.Section("Space")
		return
	}
	var values []string
	for i, e := range a.estimates {
		name, value := "the value", exact(e.value)
		if g := s.goals[i]; g.title() == g.name {
			name = g.name
		}
		if e.modelled {
			value = e.String()
		}
		values = append(values, name+" "+value)
	}
	text := fmt.Sprintf("Trial %d, with %s.", a.trial.ID, strings.Join(values, ", "))
	switch {
	case a.estimates[0].modelled:
		p.Section("Recommended trial")
		choice := " Readings vary, so this is the model's choice and its estimate without noise."
		if a.compared {
			choice = " The comparison with the default chose it, and the value is the model's estimate without noise."
		}
		text += choice + " The point has " + counted(s.countAt(s.done, a.trial.Point), "reading") + "." + s.passedOver(a)
	case s.several():
		p.Section("Best compromise")
		text += " With each goal scaled to the range of the front, this is the trial whose worst goal is best."
	default:
		p.Section("Best trial")
	}
	if a.modelErr != nil {
		text += " Readings vary, and this one may be lucky. The model has no recommendation: " + chart.Shorten(a.modelErr.Error(), maxCause) + "."
	}
	p.Text(text)
}

// passedOver says why the trial with the best reading is not the answer, if that is for its failures.
func (s *study) passedOver(a answer) string {
	if s.best == nil || s.countAt([]*bo.Trial{a.trial}, s.best.Point) > 0 {
		return ""
	}
	readings, failures := s.countAt(s.done, s.best.Point), s.countAt(s.failed, s.best.Point)
	if failures <= readings {
		return ""
	}
	return fmt.Sprintf(" Trial %d reads better, but its point failed in %d of %d trials.", s.best.ID, failures, failures+readings)
}

// countAt returns how many of the trials are at a point.
func (s *study) countAt(trials []*bo.Trial, at bo.Point) (n int) {
	for _, t := range trials {
		if !slices.ContainsFunc(s.params, func(p param) bool { return p.text(t.Point) != p.text(at) }) {
			n++
		}
	}
	return n
}
