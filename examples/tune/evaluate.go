package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"log/slog"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/examples/tune/internal/process"
	"github.com/bopro-go/bopro/examples/tune/internal/reading"
)

// exitTryAgain is EX_TEMPFAIL of sysexits.h. A program exits with it to say that
// its run was lost.
const exitTryAgain = 75

// An evaluator is a [bo.Evaluator] that runs a command.
type evaluator struct {
	command  template
	measures measures
	timeout  time.Duration  // 0 for none
	cutoff   func() float64 // in seconds; nil for none
	grace    time.Duration  // between asking a command to end and killing it
	verbose  bool
	watch    watch
	running  atomic.Int64
	unpaired sync.Once // warns that -step has no effect

	afterFunc func(time.Duration, func()) *time.Timer // time.AfterFunc, except in tests
}

// An execution is what one run of the command left behind.
type execution struct {
	process.Result
	stdout, stderr *reading.Log
	stdoutBytes    int64
	tails          []byte   // the end of each stream
	lastLine       string   // of its standard output
	complaints     []string // the last lines of its standard error
	panicked       string   // the first line of a Go program's crash, whose last lines say little
	cutoff         float64  // the seconds after which it was to be cut off, or 0
	slurm          slurmWatch
	progress       progress
}

// last returns a name's last reading. The two streams have no order
// between them, so standard error counts only where standard output is silent.
func (x *execution) last(name string) (reading.Reading, bool) {
	if r, ok := x.stdout.Last(inOutput(name)); ok {
		return r, true
	}
	return x.stderr.Last(inOutput(name))
}

func (e *evaluator) Evaluate(ctx context.Context, p bo.Point) (bo.Outcome, error) {
	values, constraints, err := e.evaluate(ctx, p)
	if err != nil {
		return bo.Outcome{}, err
	}
	return bo.Outcome{Value: values[0], Constraints: constraints}, nil
}

func (e *evaluator) evaluate(ctx context.Context, p bo.Point) (values, constraints []float64, err error) {
	e.running.Add(1)
	defer e.running.Add(-1)
	for {
		x, err := e.execute(ctx, p)
		switch {
		case err != nil && e.command.fixedProgram: // the point did not keep it from starting
			return nil, nil, fmt.Errorf("%w: %w", bo.ErrLost, err)
		case err != nil:
			return nil, nil, err
		case x.progress.err != nil:
			return nil, nil, x.progress.err
		case x.Stopped && ctx.Err() != nil:
			return nil, nil, ctx.Err()
		case !x.Stopped || !x.slurm.wasWaiting: // or its time ran out in a queue, which it joins again
			values, constraints, err = e.judge(ctx, x)
			return values, constraints, e.watch.see(err)
		}
	}
}

// execute runs the command, and ends whatever that started. The error is not nil
// only if the command could not be run.
func (e *evaluator) execute(trial context.Context, p bo.Point) (*execution, error) {
	call := e.command.fill(p)
	if err := e.command.checkBatch(call.args[0], p); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(trial)
	defer cancel()
	limit, cutoff := cmp.Or(e.timeout, math.MaxInt64), 0.0
	if e.cutoff != nil {
		if cutoff = e.cutoff(); cutoff > 0 && cutoff < min(limit.Seconds(), 1e9) {
			limit = time.Duration(cutoff * float64(time.Second))
		} else {
			cutoff = 0
		}
	}
	timer := e.afterFunc(limit, cancel)
	defer timer.Stop()

	printed := e.measures.printed()
	x := &execution{
		cutoff: cutoff, stdout: reading.NewLog(printed), stderr: reading.NewLog(printed),
		slurm: slurmWatch{timer: timer, limit: limit, waitingSince: time.Now()},
	}
	follow := func(found map[string]reading.Reading) {
		if m := &e.measures; m.step != "" && !x.progress.report(trial, m, found) {
			cancel()
		}
	}
	stdout := new(lineWriter)
	if e.verbose || len(printed) > 0 || len(e.measures.goals) == 0 {
		stdout.each = func(line string) {
			e.show("  ", line)
			x.lastLine = line
			follow(x.stdout.Add(line))
		}
	}
	stderr := &lineWriter{each: func(line string) {
		e.show("  ", line)
		x.slurm.read(line)
		x.complaints = append(x.complaints[max(len(x.complaints)-2, 0):], line)
		if x.panicked == "" && (strings.HasPrefix(line, "panic: ") || strings.HasPrefix(line, "fatal error: ")) {
			x.panicked = line
		}
		follow(x.stderr.Add(line))
	}}

	env := call.environ()
	if e.measures.step != "" { // Python would hold its progress back until it exits
		env = slices.Insert(env, 0, "PYTHONUNBUFFERED=1")
	}
	e.show("$ ", call.String())
	var err error
	x.Result, err = process.Command{
		Args: call.args, Env: env, Stdout: stdout, Stderr: stderr,
		Grace: e.grace, WantRSS: slices.Contains(e.measures.names(), "rss"),
	}.Run(ctx)
	stdout.flush()
	stderr.flush()
	x.stdoutBytes, x.tails = stdout.size, slices.Concat(stdout.tail, []byte("\n"), stderr.tail)
	return x, err
}

// show prints a line under -verbose, unless it is binary data.
func (e *evaluator) show(prefix, line string) {
	if e.verbose && !isBinary(line) {
		log.Print(prefix, line)
	}
}

// judge tells a result from a bad point, which is a plain error, and from a lost
// run, whose error wraps [bo.ErrLost].
func (e *evaluator) judge(ctx context.Context, x *execution) (values, constraints []float64, err error) {
	switch {
	case x.Stopped && x.cutoff > 0:
		return nil, nil, bo.Censored(x.cutoff)
	case x.Stopped:
		err = fmt.Errorf("timed out after %v", e.timeout)
	case x.slurm.verdict != nil:
		return nil, nil, x.slurm.verdict
	case x.Code == exitTryAgain || x.FromOutside:
		err = fmt.Errorf("%w: %s", bo.ErrLost, x.Status)
	case x.Code != 0:
		err = errors.New(x.Status)
	default:
		values, constraints, err = e.measures.result(ctx, x)
	}
	if err == nil && e.measures.step != "" && !x.progress.begun {
		e.unpaired.Do(func() { slog.Warn("the goal never follows -step in the output, so no command can be ended early") })
	}
	if err != nil {
		err = fmt.Errorf("%w%s", err, x.lastWords())
	}
	return values, constraints, err
}

// lastWords returns what the command said that may explain an error.
func (x *execution) lastWords() string {
	switch {
	case x.panicked != "" && x.Code != 0:
		return fmt.Sprintf("; standard error has %#.200q", x.panicked)
	case len(x.complaints) > 0:
		return "; standard error ended with " + strings.Trim(fmt.Sprintf("%#.200q", x.complaints), "[]")
	case x.Code != 0 && x.lastLine != "" && !isBinary(x.lastLine):
		return fmt.Sprintf("; the output ended with %#.200q", x.lastLine)
	}
	return ""
}
