package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/bopro-go/bopro/bo"
)

// exitTryAgain is EX_TEMPFAIL of sysexits.h. A program exits with it to say that
// its run was lost.
const exitTryAgain = 75

// An evaluator is a [bo.Evaluator] that runs a command.
type evaluator struct {
	command     template
	constraints int           // numbers that follow the value
	timeout     time.Duration // 0 for none
	grace       time.Duration // between asking a command to end and killing it
	verbose     bool

	afterFunc func(time.Duration, func()) *time.Timer // time.AfterFunc, except in tests
}

// An execution is what one run of the command left behind.
type execution struct {
	state      *os.ProcessState
	stopped    bool     // it was told to end, by the time-out or an interrupt
	lastLine   string   // of its standard output
	complaints []string // the last lines of its standard error
	slurm      error    // why Slurm ended the job, if it did
}

func (e *evaluator) Evaluate(ctx context.Context, p bo.Point) (bo.Outcome, error) {
	x, err := e.execute(ctx, e.command.fill(p))
	switch {
	case err != nil && e.command.fixedProgram: // the point did not keep it from starting
		return bo.Outcome{}, fmt.Errorf("%w: %w", bo.ErrLost, err)
	case err != nil:
		return bo.Outcome{}, err
	case x.stopped && ctx.Err() != nil:
		return bo.Outcome{}, ctx.Err()
	}
	return e.judge(x)
}

// execute runs a command, and ends whatever that started. The error is not nil
// only if the command could not be run.
func (e *evaluator) execute(ctx context.Context, args []string) (*execution, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	limit := cmp.Or(e.timeout, math.MaxInt64)
	timer := e.afterFunc(limit, cancel)
	defer timer.Stop()

	x := new(execution)
	stdout := &lineWriter{each: func(line string) {
		e.show("  ", line)
		x.lastLine = line
	}}
	stderr := &lineWriter{each: func(line string) {
		e.show("  ", line)
		switch { // time in a queue is no fault of the point
		case slurmQueued.MatchString(line):
			timer.Stop()
		case slurmStarted.MatchString(line):
			timer.Reset(limit)
		case x.slurm == nil: // the first reason is the cause of any others
			x.slurm = slurmVerdict(line)
		}
		x.complaints = append(x.complaints[max(len(x.complaints)-2, 0):], fmt.Sprintf("%#.200q", line))
	}}

	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Stdout, cmd.Stderr = stdout, stderr
	cmd.SysProcAttr = ownGroup()
	cmd.WaitDelay = e.grace
	cmd.Cancel = func() error {
		x.stopped = true
		return stopGroup(cmd.Process)
	}
	// Linux signals a child when the thread that started it ends, so this one
	// must outlive the child.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()

	e.show("$ ", quote(args))
	if err := cmd.Start(); errors.Is(err, context.Canceled) {
		return &execution{stopped: true}, nil
	} else if err != nil {
		return nil, err
	}
	err := cmd.Wait()
	killGroup(cmd.Process)
	if x.state = cmd.ProcessState; x.state == nil {
		return nil, err
	}
	stdout.flush()
	stderr.flush()
	return x, nil
}

func (e *evaluator) show(prefix, line string) {
	if e.verbose {
		log.Print(prefix, line)
	}
}

// judge tells a result from a bad point, which is a plain error, and from a lost
// run, whose error wraps [bo.ErrLost].
func (e *evaluator) judge(x *execution) (outcome bo.Outcome, err error) {
	switch {
	case x.stopped:
		err = fmt.Errorf("timed out after %v", e.timeout)
	case x.slurm != nil:
		return outcome, x.slurm
	case x.state.ExitCode() == exitTryAgain || endedFromOutside(x.state):
		err = fmt.Errorf("%w: %v", bo.ErrLost, x.state)
	case !x.state.Success():
		err = errors.New(x.state.String())
	default:
		outcome, err = parseResult(x.lastLine, e.constraints)
	}
	if err != nil && len(x.complaints) > 0 {
		err = fmt.Errorf("%w; standard error ended with %s", err, strings.Join(x.complaints, " "))
	}
	return outcome, err
}

func parseResult(line string, constraints int) (bo.Outcome, error) {
	fields := strings.Fields(line)
	switch {
	case len(fields) == 0:
		return bo.Outcome{}, errors.New("the command printed no result")
	case len(fields) != 1 && constraints == 0:
		return bo.Outcome{}, fmt.Errorf("the last line of output is %#.80q; want one number", line)
	case len(fields) != 1+constraints:
		return bo.Outcome{}, fmt.Errorf("the last line of output is %#.80q; want %d numbers", line, 1+constraints)
	}
	numbers := make([]float64, len(fields))
	for i, field := range fields {
		var err error
		if numbers[i], err = parseNumber(field); err != nil {
			return bo.Outcome{}, fmt.Errorf("in the last line of output, %w", err)
		}
	}
	return bo.Outcome{Value: numbers[0], Constraints: numbers[1:]}, nil
}
