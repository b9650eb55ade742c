package main

import (
	"context"
	"errors"
	"log"
	"log/slog"
	"os"
	"os/signal"
	"runtime"
	"slices"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/files"
	"github.com/bopro-go/bopro/examples/tune/internal/process"
)

// runCommand carries out a study. However it ends, what was found is written out.
func runCommand(ctx context.Context, c *config) (err error) {
	for _, warning := range c.warnings(runtime.NumCPU()) {
		slog.Warn(warning)
	}
	screen := newConsole(os.Stderr)
	log.SetOutput(screen)
	c.options.Logger = slog.New(trialLines{slog.Default().Handler(), c.evaluator.measures.goals, screen.live && !c.evaluator.verbose})
	var onTrial func() // set once the imports are in
	c.options.OnTrial = func(bo.Trial) {
		if onTrial != nil {
			onTrial()
		}
	}
	o, err := openStudy(c)
	if err != nil {
		return err
	}

	// Signals are caught until the last child has ended, so a second Ctrl-C
	// cannot orphan one. A signal that is ignored, as under nohup, stays so.
	running, stop := signal.NotifyContext(ctx, slices.DeleteFunc(process.StopSignals(), signal.Ignored)...)
	watched, end := context.WithCancel(running)
	defer end()
	watch := &c.evaluator.watch
	watch.end, watch.proven = end, tally(o)[bo.Done] > 0
	if c.evaluator.measures.units.resume(o); c.cutoff {
		c.evaluator.cutoff = o.Cutoff
	}
	meter, refresh := newMeter(c, o), refresher{c: c, o: o}
	onTrial = func() {
		meter.count()
		refresh.tick(running)
	}
	hide := screen.show(func() string { return meter.line(running.Err() != nil) })
	var evaluator bo.Evaluator = &c.evaluator
	if c.options.Goals != nil {
		evaluator = bo.Objectives(c.evaluator.evaluate)
	}
	_, err = o.Run(watched, evaluator)
	hide()
	stop()
	if watch.cause != nil {
		err = errors.Join(watch.cause, watch.excuse(o))
	}
	interrupted := errors.Is(err, context.Canceled)
	if interrupted {
		err = nil
	}

	err = errors.Join(err, writeOutputs(ctx, c, o), summarize(ctx, os.Stdout, o, &c.evaluator), o.Close())
	if err == nil && interrupted {
		return errInterrupted
	}
	return err
}

// workByHand takes in a filled sheet, and prints a new one.
func workByHand(ctx context.Context, c *config) (err error) {
	c.options.Logger = slog.New(trialLines{slog.Default().Handler(), c.evaluator.measures.goals, true})
	o, err := openStudy(c)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, o.Close()) }()
	summary := os.Stdout
	if c.suggest > 0 {
		if c.options.Journal == "" {
			slog.Info("without -journal nothing is remembered: give every filled sheet to -import next time")
		}
		summary, err = os.Stderr, printSheet(ctx, o, c.suggest)
	}
	return errors.Join(err, writeOutputs(ctx, c, o), summarize(ctx, summary, o, nil))
}

func printSheet(ctx context.Context, o *bo.Optimizer, n int) error {
	if waiting := tally(o)[bo.Pending]; waiting > 0 {
		slog.Info("earlier trials still wait for their results; -csv lists them", "pending", waiting)
	}
	trials, err := o.AskBatch(ctx, n)
	if err != nil {
		return err
	}
	if len(trials) < n {
		slog.Warn("the space has no more points", "suggested", len(trials))
	}
	return files.WriteSheet(os.Stdout, o, trials)
}

// inspect reports on the study in a journal, which may be running.
func inspect(ctx context.Context, c *config) error {
	o, err := bo.Read(c.options.Journal)
	if err != nil {
		return err
	}
	n := tally(o)
	log.Printf("%d done, %d failed, %d stopped early, %d pending, %d lost", n[bo.Done], n[bo.Failed], n[bo.Stopped], n[bo.Pending], n[bo.Abandoned])
	return errors.Join(writeOutputs(ctx, c, o), summarize(ctx, os.Stdout, o, nil))
}

func tally(o *bo.Optimizer) map[bo.State]int {
	counts := map[bo.State]int{}
	for _, t := range o.Trials() {
		counts[t.State]++
	}
	return counts
}
