// Tune finds the settings at which a program prints the lowest number.
//
//	tune -float rate=1e-5:1:log -int depth=1:12 -- ./train --rate={rate} --depth={depth}
//
// It runs the command once per trial, without a shell, with values in place of
// the names in braces, and reads the result from the last line of its output.
// With srun in front of the command, the trials spread over a Slurm cluster.
// "tune -help" lists the flags, and docs/tune.md is the manual.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"log/slog"
	"os"
	"os/signal"
	"slices"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/examples/tune/internal/process"
)

const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

func main() {
	log.SetFlags(0) // slog's default logger prints through package log

	c, err := parseFlags(os.Args[1:], os.Stdout)
	if errors.Is(err, flag.ErrHelp) {
		return
	} else if err != nil {
		log.Printf("tune: %v\nRun tune -help for usage.", err)
		os.Exit(exitUsage)
	}

	interrupted, err := run(c)
	switch {
	case err != nil:
		log.Print("tune: ", err)
		os.Exit(exitFailure)
	case interrupted && c.options.Journal != "":
		log.Print("tune: interrupted; the same command resumes the study")
		os.Exit(exitInterrupted)
	case interrupted:
		log.Print("tune: interrupted")
		os.Exit(exitInterrupted)
	}
}

// run carries out the study. However it ends, what was found is written out.
func run(c *config) (interrupted bool, err error) {
	if err := checkOutputs(c); err != nil {
		return false, err
	}
	c.options.Logger = slog.Default()
	o, err := bo.New(c.space, c.options)
	if err != nil {
		return false, err
	}
	defer func() { err = errors.Join(err, o.Close()) }()
	for _, path := range c.imports {
		if err := importNew(o, path); err != nil {
			return false, err
		}
	}

	// Signals are caught until the last child has ended, so a second Ctrl-C
	// cannot orphan one. A signal that is ignored, as under nohup, stays so.
	ctx, stop := signal.NotifyContext(context.Background(), slices.DeleteFunc(process.StopSignals(), signal.Ignored)...)
	_, err = o.Run(ctx, &c.evaluator)
	stop()
	if interrupted = errors.Is(err, context.Canceled); interrupted {
		err = nil
	}

	err = errors.Join(err, writeOutputs(c, o))
	if best, ok := o.Best(); ok {
		fmt.Printf("value:   %v\npoint:   %v\ncommand: %s\n", best.Value, best.Point, c.evaluator.command.fill(best.Point))
	}
	return interrupted, err
}
