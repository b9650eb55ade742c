package bo

import (
	"context"
	"log/slog"
)

// announce passes newly finished trials to the logger and OnTrial. If another call is doing so,
// whether on another goroutine or further up this one's stack, it leaves them to that call.
func (o *Optimizer) announce() {
	for o.announceNext() {
	}
}

func (o *Optimizer) announceNext() bool {
	o.mu.Lock()
	if o.announcing || o.announced == len(o.history.finished) {
		o.mu.Unlock()
		return false
	}
	e := o.history.entries[o.history.finished[o.announced]]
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
	}
	ctx := context.Background()
	if !o.opts.Logger.Enabled(ctx, level) {
		return
	}
	attrs := []slog.Attr{slog.Int("id", e.ID)}
	if e.State == Failed {
		attrs = append(attrs, slog.Any("err", e.Err))
	} else {
		attrs = append(attrs, slog.Float64("value", e.Value))
	}
	if len(e.Constraints) > 0 {
		attrs = append(attrs, slog.Bool("feasible", e.feasible()))
	}
	if best, ok := o.Best(); ok {
		attrs = append(attrs, slog.Float64("best", best.Value))
	}
	o.opts.Logger.LogAttrs(ctx, level, message, append(attrs, slog.String("point", e.Point.String()))...)
}
