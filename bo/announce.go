package bo

import (
	"context"
	"log/slog"
	"slices"

	"github.com/bopro-go/bopro/internal/study/trial"
)

// announce passes newly finished trials to the logger and OnTrial.
func (o *Optimizer) announce() {
	if o.opts.OnTrial == nil && !o.opts.Logger.Enabled(context.Background(), slog.LevelWarn) {
		o.ledger.Announce(nil)
		return
	}
	o.ledger.Announce(func(t trial.Trial) {
		if o.logTrial(t); o.opts.OnTrial != nil {
			o.opts.OnTrial(o.public(t))
		}
	})
}

func (o *Optimizer) logTrial(t trial.Trial) {
	level, message := slog.LevelInfo, "trial done"
	switch {
	case t.Added:
		level, message = slog.LevelDebug, "result added"
	case t.State == trial.Failed:
		level, message = slog.LevelWarn, "trial failed"
	case t.Censored:
		message = "trial cut off"
	case t.State == trial.Stopped:
		message = "trial stopped"
	}
	ctx := context.Background()
	if !o.opts.Logger.Enabled(ctx, level) {
		return
	}
	attrs := []slog.Attr{slog.Int("id", t.ID)}
	switch {
	case t.State == trial.Failed:
		attrs = append(attrs, slog.Any("err", t.Err))
	case t.Values != nil:
		attrs = append(attrs, slog.Any("values", slices.Clone(t.Values)))
	default:
		attrs = append(attrs, slog.Float64("value", t.Value))
	}
	if len(t.Constraints) > 0 {
		attrs = append(attrs, slog.Bool("feasible", t.Feasible()))
	}
	o.opts.Logger.LogAttrs(ctx, level, message, append(attrs, o.standingAttr(), slog.String("point", o.space.Format(t.Point)))...)
}

// standingAttr returns the best value or, with goals, the size of the front.
func (o *Optimizer) standingAttr() slog.Attr {
	if o.goals.Several() {
		return slog.Int("front", o.ledger.Tally().Front)
	}
	if best, ok := o.ledger.Best(); ok {
		return slog.Float64("best", best.Value)
	}
	return slog.Attr{} // which a handler ignores
}
