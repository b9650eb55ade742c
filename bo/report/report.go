// Package report writes a study as one HTML page: the best value so far, each parameter against the
// value, the model's view of which parameters matter and how, constraints, failures and the trials.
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
	"github.com/bopro-go/bopro/internal/chart"
)

// Options adjust a report. The zero value works.
type Options struct {
	Title string // the page's heading; empty means "Optimisation report"
}

// Write writes a report on the study as it stands. The study may still be running.
//
// Write asks the optimizer for some thousands of predictions, which may make it fit its model.
// If the optimizer cannot predict, the page gives the reason in place of the model's charts.
// If ctx ends first, Write returns its error and has written nothing.
func Write(ctx context.Context, w io.Writer, o *bo.Optimizer, opts Options) error {
	if o == nil {
		return errors.New("report: the optimizer is nil")
	}
	s := newStudy(o)
	effects, modelErr := s.effects(ctx, o.Predict)
	if err := ctx.Err(); err != nil {
		return err
	}

	p := &chart.Page{Title: cmp.Or(opts.Title, "Optimisation report")}
	s.addOverview(p)
	if len(s.done)+len(s.failed) > 0 {
		s.addProgress(p)
		s.addParameters(p, effects)
	}
	if len(s.done) > 0 {
		s.addModel(p, effects, modelErr)
	}
	s.addConstraints(p)
	s.addFailures(p)
	s.addTrials(p)
	if err := p.WriteHTML(w); err != nil {
		return fmt.Errorf("report: %w", err)
	}
	return nil
}
