package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"runtime"
	"strconv"
	"time"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/examples/tune/internal/rule"
)

const usage = `Usage: tune [flags] [--] command [argument ...]

Tune runs the command many times to find the values at which the last line of
its output is the lowest number. No shell is involved. In an argument, {NAME}
becomes a parameter's value, and {NAME?TEXT} becomes TEXT if the parameter is
active and not false. Otherwise the whole argument is left out.

  tune -float rate=1e-5:1:log -int depth=1:12 -bool cache -workers 4 \
      -- ./train --rate={rate} --depth={depth} '{cache?--cache}'

Flags:
`

// A config is what the command line asks for.
type config struct {
	space       bo.Space
	options     bo.Options
	evaluator   evaluator
	imports     []string
	csv, report string
}

// parseFlags reads the command line. If that asks for help, it writes the usage
// to help and returns [flag.ErrHelp].
func parseFlags(args []string, help io.Writer) (*config, error) {
	c := &config{evaluator: evaluator{grace: 5 * time.Second, afterFunc: time.AfterFunc}}
	c.evaluator.command.windows = runtime.GOOS == "windows"
	var params declarations
	var rules []string
	m := &c.evaluator.measures
	set := flag.NewFlagSet("tune", flag.ContinueOnError)
	set.SetOutput(io.Discard)

	set.Func("float", "a real parameter: `NAME=LOW:HIGH`, then optionally :log or :STEP", params.addFloat)
	set.Func("int", "an integer parameter: `NAME=LOW:HIGH`, then optionally :log or :STEP", params.addInt)
	set.Func("levels", "a parameter that takes one of some numbers: `NAME=1,2,4`", params.addLevels)
	set.Func("choice", "a parameter that takes one of some texts: `NAME=A,B,C`", params.addChoice)
	set.Func("bool", "the `NAME` of a parameter that is false or true", params.addBool)
	set.Func("when", "make a parameter active only for some options of an earlier choice or bool: `NAME:PARENT=A,B`", params.addCondition)
	set.Func("default", "today's setting, which is tried first and compared with the best: `NAME=VALUE`", collect(&params.defaults))
	set.Func("rule", "a Go `expression` that the parameters must keep, such as 'lc+lp<=4'", collect(&rules))
	set.Func("env", "set an environment variable: `NAME=TEMPLATE`, such as GOGC={gc}", c.evaluator.command.addVariable)

	set.Func("goal", "the `NAME` of the number to lower, or NAME:max to raise it; repeat it for a trade-off", m.addGoal)
	set.Func("limit", "a constraint on a measured number: `'NAME<=X'` or 'NAME>=X'", m.addLimit)

	o := &c.options
	set.BoolVar(&o.Maximize, "maximize", false, "seek the highest number instead")
	set.IntVar(&m.constraints, "constraints", 0, "expect `N` more numbers after the value; a trial is feasible if none is above 0")
	set.IntVar(&o.Budget, "budget", 100, "stop at `N` results, earlier ones included; 0 for no limit")
	set.IntVar(&o.Patience, "patience", 0, "stop after `N` trials in a row without a new best")
	set.Func("target", "stop at a value at least as good as this `number`", func(s string) error {
		target, err := parseNumber(s)
		o.Target = &target
		return err
	})
	set.Uint64Var(&o.Seed, "seed", 0, "the `number` that fixes the search's randomness")
	set.IntVar(&o.Workers, "workers", 1, "run `N` commands at once")
	set.Func("timeout", "fail a trial that runs for longer than this `duration`, such as 90s or 2h", func(s string) (err error) {
		if c.evaluator.timeout, err = time.ParseDuration(s); err != nil {
			return errors.New("want a number and a unit, such as 90s, 15m or 1h30m")
		}
		return nil
	})
	set.BoolVar(&c.evaluator.verbose, "verbose", false, "show each command and its output")

	set.StringVar(&o.Journal, "journal", "", "record the study in this `file`, and resume it if it exists")
	set.Func("import", "start from the results in this CSV `file`", collect(&c.imports))
	set.StringVar(&c.csv, "csv", "", "write the trials to this CSV `file` at the end")
	set.StringVar(&c.report, "report", "", "write a report to this HTML `file` at the end")

	err := set.Parse(args)
	if errors.Is(err, flag.ErrHelp) {
		fmt.Fprint(help, usage)
		set.SetOutput(help)
		set.PrintDefaults()
	}
	if err != nil {
		return nil, err
	}
	if err := c.checkRanges(); err != nil {
		return nil, err
	}
	if c.space, err = params.space(); err != nil {
		return nil, err
	}
	if err := rule.Apply(rules, c.space, o); err != nil {
		return nil, fmt.Errorf("-rule: %w", err)
	}
	if len(m.goals) == 1 {
		o.Maximize = o.Maximize || m.goals[0].maximize
	}
	if err := c.evaluator.command.prepare(set.Args(), c.space); err != nil {
		return nil, err
	}
	return c, nil
}

func (c *config) checkRanges() error {
	switch {
	case c.options.Workers < 1:
		return errors.New("-workers must be at least 1")
	case c.options.Budget < 0:
		return errors.New("-budget must not be negative")
	case c.options.Patience < 0:
		return errors.New("-patience must not be negative")
	case c.evaluator.timeout < 0:
		return errors.New("-timeout must not be negative")
	}
	return c.evaluator.measures.check()
}

// collect returns the function of a flag that may be repeated.
func collect(list *[]string) func(string) error {
	return func(s string) error {
		*list = append(*list, s)
		return nil
	}
}

func parseNumber(s string) (float64, error) {
	v, err := strconv.ParseFloat(s, 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, fmt.Errorf("%#.40q is not a finite number", s)
	}
	return v, nil
}
