package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bopro-go/bopro/bo"
)

// An evaluator is a [bo.Evaluator] that runs a command.
type evaluator struct {
	command  template
	setup    *setup // nil for none
	each     inputs
	warmups  int
	measures measures
	timeout  time.Duration  // 0 for none
	cutoff   func() float64 // in seconds; nil for none
	grace    time.Duration  // between asking a command to end and killing it
	verbose  bool
	watch    watch
	running  atomic.Int64
	warm     sync.Once
	unpaired sync.Once // warns that -step has no effect

	afterFunc func(time.Duration, func()) *time.Timer // time.AfterFunc, except in tests
}

func (e *evaluator) Evaluate(ctx context.Context, p bo.Point) (bo.Outcome, error) {
	values, constraints, err := e.evaluate(ctx, p)
	if err != nil {
		return bo.Outcome{}, err
	}
	return bo.Outcome{Value: values[0], Constraints: constraints}, nil
}

// evaluate carries out a trial: it prepares, warms up if this is the first, and measures the command on each input.
func (e *evaluator) evaluate(ctx context.Context, p bo.Point) (values, constraints []float64, err error) {
	e.running.Add(1)
	defer e.running.Add(-1)
	command := &e.command
	if e.setup != nil {
		dir, err := os.MkdirTemp("", "tune-")
		if err != nil {
			return nil, nil, fmt.Errorf("%w: no folder for -prepare: %w", bo.ErrLost, err)
		}
		defer os.RemoveAll(dir)
		if _, err := e.run(ctx, e.setup.with(dirName, dir), p, nil); err != nil {
			return nil, nil, fmt.Errorf("-prepare: %w", err)
		}
		command = command.with(dirName, dir)
	}
	commands := e.each.commands(command)
	e.warm.Do(func() { // the other workers wait
		for n := 0; n < e.warmups && ctx.Err() == nil; n++ {
			for _, c := range commands {
				_, _ = e.run(ctx, c, p, nil) // a failure that lasts will show in the run that counts
			}
		}
	})
	if e.each.name == "" {
		values, constraints, err = e.measure(ctx, command, p)
	} else {
		values, constraints, err = e.measureEach(ctx, commands, p)
	}
	if errors.Is(err, bo.ErrStopped) || ctx.Err() != nil && err != nil {
		return nil, nil, err
	}
	return values, constraints, e.watch.see(err)
}

// measure runs the command once, and reads its result.
func (e *evaluator) measure(ctx context.Context, command *template, p bo.Point) (values, constraints []float64, err error) {
	x, err := e.run(ctx, command, p, &e.measures)
	if err != nil {
		return nil, nil, err
	}
	if values, constraints, err = e.measures.result(ctx, x); err != nil {
		return nil, nil, fmt.Errorf("%w%s", err, x.lastWords())
	}
	if e.measures.step != "" && !x.progress.begun {
		e.unpaired.Do(func() { slog.Warn("the goal never follows -step in the output, so no command can be ended early") })
	}
	return values, constraints, nil
}
