package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/examples/tune/internal/process"
	"github.com/bopro-go/bopro/examples/tune/internal/reading"
)

// exitTryAgain is EX_TEMPFAIL of sysexits.h. A program exits with it to say that
// its run was lost.
const exitTryAgain = 75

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

// run runs a command to its end. The error is a plain one if the point is to blame, and wraps [bo.ErrLost] if the run was lost.
// With nil measures the run is not measured: its output is not read, and it is never cut off.
func (e *evaluator) run(ctx context.Context, t *template, p bo.Point, m *measures) (*execution, error) {
	for {
		x, err := e.execute(ctx, t, p, m)
		switch {
		case err != nil && t.fixedProgram: // the point did not keep it from starting
			return nil, fmt.Errorf("%w: %w", bo.ErrLost, err)
		case err != nil:
			return nil, err
		case x.progress.err != nil:
			return nil, x.progress.err
		case x.Stopped && ctx.Err() != nil:
			return nil, ctx.Err()
		case !x.Stopped || !x.slurm.wasWaiting: // or its time ran out in a queue, which it joins again
			return x, e.judge(x)
		}
	}
}

// execute runs the command, and ends whatever that started. The error is not nil
// only if the command could not be run.
func (e *evaluator) execute(trial context.Context, t *template, p bo.Point, m *measures) (*execution, error) {
	call := t.fill(p)
	if err := t.checkBatch(call.args[0], p); err != nil {
		return nil, err
	}
	measured := m != nil
	m = cmp.Or(m, new(measures))
	ctx, cancel := context.WithCancel(trial)
	defer cancel()
	limit, cutoff := cmp.Or(e.timeout, math.MaxInt64), 0.0
	if e.cutoff != nil && measured {
		if cutoff = e.cutoff(); cutoff > 0 && cutoff < min(limit.Seconds(), 1e9) {
			limit = time.Duration(cutoff * float64(time.Second))
		} else {
			cutoff = 0
		}
	}
	timer := e.afterFunc(limit, cancel)
	defer timer.Stop()

	printed := m.printed()
	x := &execution{
		cutoff: cutoff, stdout: reading.NewLog(printed, m.patterns), stderr: reading.NewLog(printed, m.patterns),
		slurm: slurmWatch{timer: timer, limit: limit, waitingSince: time.Now()},
	}
	read := func(g *reading.Log, line string) {
		if e.show("  ", line); len(printed) == 0 {
			return
		}
		if found := g.Add(line); m.step != "" && !x.progress.report(trial, m, found) {
			cancel()
		}
	}
	stdout, stderr := new(lineWriter), new(lineWriter)
	if e.verbose || len(printed) > 0 {
		stderr.each = func(line string) { read(x.stderr, line) }
	}
	if stderr.each != nil || len(m.goals) == 0 {
		stdout.each = func(line string) {
			x.lastLine = line
			read(x.stdout, line)
		}
	}
	events := &lineWriter{each: x.noteEvent}
	env := call.environ()
	if m.step != "" { // Python would hold its progress back until it exits
		env = slices.Insert(env, 0, "PYTHONUNBUFFERED=1")
	}
	var backlogs []*backlog
	timed := slices.Contains(m.names(), "wall")
	unhurried := func(w *lineWriter, live bool) io.Writer { // a timed command must not wait for its lines to be read
		if !timed || w.each == nil {
			return w
		}
		backlogs = append(backlogs, newBacklog(w, live))
		return backlogs[len(backlogs)-1]
	}
	live := e.verbose || m.step != ""
	c := process.Command{
		Args: call.args, Env: env, Stdout: unhurried(stdout, live), Stderr: io.MultiWriter(unhurried(events, true), unhurried(stderr, live)),
		Grace: e.grace, WantRSS: slices.Contains(m.names(), "rss"),
	}

	e.show("$ ", call.String())
	var err error
	x.Result, err = c.Run(ctx)
	for _, b := range backlogs {
		b.finish()
	}
	for _, w := range []*lineWriter{stdout, stderr, events} {
		w.flush()
	}
	x.stdoutBytes, x.tails = stdout.size, slices.Concat(stdout.tail, []byte("\n"), stderr.tail)
	return x, err
}

// noteEvent takes a line of standard error, for what it may say of how the command fares.
func (x *execution) noteEvent(line string) {
	x.slurm.read(line)
	x.complaints = append(x.complaints[max(len(x.complaints)-2, 0):], line)
	if x.panicked == "" && (strings.HasPrefix(line, "panic: ") || strings.HasPrefix(line, "fatal error: ")) {
		x.panicked = line
	}
}

// show prints a line under -verbose, unless it is binary data.
func (e *evaluator) show(prefix, line string) {
	if e.verbose && !isBinary(line) {
		log.Print(prefix, line)
	}
}

// judge returns why a command did not end well, or nil.
func (e *evaluator) judge(x *execution) error {
	switch {
	case x.Stopped && x.cutoff > 0:
		return bo.Censored(x.cutoff)
	case x.Stopped:
		return fmt.Errorf("timed out after %v%s", e.timeout, x.lastWords())
	case x.slurm.verdict != nil:
		return x.slurm.verdict
	case x.Code == exitTryAgain || x.FromOutside:
		return fmt.Errorf("%w: %s%s", bo.ErrLost, x.Status, x.lastWords())
	case x.Code != 0:
		return errors.New(x.Status + x.lastWords())
	}
	return nil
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
