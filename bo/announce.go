package bo

import (
	"context"
	"log/slog"
	"slices"
)

// announce passes newly finished trials to the logger and OnTrial. If another call is doing so,
// whether on another goroutine or further up this one's stack, it leaves them to that call.
func (o *Optimizer) announce() {
	for o.announceNext() {
	}
}

func (o *Optimizer) announceNext() bool {
	heard := o.opts.OnTrial != nil || o.opts.Logger.Enabled(context.Background(), slog.LevelWarn)
	o.mu.Lock()
	endings := o.history.endings
	for o.announced < len(endings) && (!heard || endings[o.announced] < 0) {
		o.announced++
	}
	if o.announcing || o.announced == len(endings) {
		o.mu.Unlock()
		return false
	}
	e := o.history.at(int(endings[o.announced]))
	o.announced++
	o.announcing = true
	o.mu.Unlock()

	defer func() {
		o.mu.Lock()
		defer o.mu.Unlock()
		o.announcing = false
	}()
	o.logTrial(e)
	if o.opts.OnTrial != nil {
		o.opts.OnTrial(e.detached())
	}
	return true
}

func (o *Optimizer) logTrial(e entry) {
	level, message := slog.LevelInfo, "trial done"
	switch {
	case e.added:
		level, message = slog.LevelDebug, "result added"
	case e.State == Failed:
		level, message = slog.LevelWarn, "trial failed"
	case e.State == Stopped:
		message = "trial stopped"
	}
	ctx := context.Background()
	if !o.opts.Logger.Enabled(ctx, level) {
		return
	}
	attrs := []slog.Attr{slog.Int("id", e.ID)}
	switch {
	case e.State == Failed:
		attrs = append(attrs, slog.Any("err", e.Err))
	case e.Values != nil:
		attrs = append(attrs, slog.Any("values", slices.Clone(e.Values)))
	default:
		attrs = append(attrs, slog.Float64("value", e.Value))
	}
	if len(e.Constraints) > 0 {
		attrs = append(attrs, slog.Bool("feasible", e.feasible()))
	}
	o.opts.Logger.LogAttrs(ctx, level, message, append(attrs, o.standingAttr(), slog.String("point", e.Point.String()))...)
}

// standingAttr returns the best value or, with goals, the size of the front.
func (o *Optimizer) standingAttr() slog.Attr {
	o.mu.Lock()
	defer o.mu.Unlock()
	s := &o.history.standing
	if o.goals.several() {
		return slog.Int("front", s.front.Len())
	}
	if id, ok := s.best(); ok {
		return slog.Float64("best", o.history.at(id).Value)
	}
	return slog.Attr{} // which a handler ignores
}
