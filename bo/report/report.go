// Package report writes a study as one HTML page: the answer and how it compares with the default,
// what the model makes of it, progress or the front, learning curves, each parameter against the value, the model's view of which
// parameters matter and how, constraints, failures and the trials.
//
// The page holds no script and refers to no other file. Its size and the number of predictions
// behind it do not grow with the study: counts and the best-so-far line use every trial, while
// scatter plots and tables show a selection and say so.
package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/explain"
	"github.com/bopro-go/bopro/internal/chart"
)

// Options adjust a report. The zero value works.
type Options struct {
	Title string // the page's heading; empty means "Optimisation report"

	// Running says that the study goes on and the page will be written again, so a browser reloads it
	// every few seconds. Leave it unset for the last one.
	Running bool
}

// Write writes a report on the study as it stands. The study may still be running, or be a snapshot
// from [bo.Read].
//
// Write asks the optimizer for some thousands of predictions, which may make it fit its model.
// If the optimizer cannot predict, the page gives the reason in place of the model's charts.
// If ctx ends first, Write returns its error and has written nothing.
func Write(ctx context.Context, w io.Writer, o *bo.Optimizer, opts Options) error {
	if o == nil {
		return errors.New("report: the optimizer is nil")
	}
	s := newStudy(o)
	p := &chart.Page{Title: cmp.Or(opts.Title, "Optimisation report")}
	if opts.Running {
		p.Refresh = 5
	}
	answer := s.answer(ctx, o)
	s.addOverview(p, answer)
	e, _ := explain.Study(ctx, o) // the context's error is returned below
	if c, ok := o.Comparison(); ok {
		s.addComparison(p, c, e.Claim)
		e.Claim = ""
	} else {
		s.addDefault(ctx, p, answer)
	}
	addExplanation(p, e)
	if s.several() {
		s.addFront(p, answer)
	} else if s.finished() > 0 {
		s.addProgress(p, answer)
	}
	s.addCurves(p)
	for _, g := range s.goals {
		effects, modelErr := g.effects(ctx, g.predict)
		if err := ctx.Err(); err != nil {
			return err
		}
		if s.finished() > 0 {
			g.addParameters(p, effects)
		}
		if len(s.done) > 0 {
			g.addModel(p, effects, modelErr)
		}
	}
	s.addConstraints(p)
	s.addFailures(p)
	s.addTrials(p)
	if err := p.WriteHTML(w); err != nil {
		return fmt.Errorf("report: %w", err)
	}
	return nil
}
