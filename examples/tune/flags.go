package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"math"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/examples/tune/internal/rule"
)

const usage = `Usage: tune [flags] [--] command [argument ...]
       tune [flags] -journal FILE [-import SHEET] [-suggest N]
       tune -journal FILE [-report FILE] [-csv FILE]

Tune runs the command many times to find the values at which it does best. No
shell is involved. In an argument, {NAME} becomes a parameter's value, and
{NAME?TEXT} becomes TEXT if the parameter is active and not false. Otherwise the
whole argument is left out.

A -goal or a -limit names a number that the command prints as NAME=1.5,
NAME: 1.5, NAME 1.5, 1.5 NAME or in a line of JSON, or one that tune measures: wall and
cpu in seconds, rss in bytes, and stdout_bytes. Without -goal, the last line of
output is the number to lower. -read finds a number in any other format.

  tune -int level=0:9 -goal stdout_bytes -goal wall -- xz -{level} -c big.tar
  tune -float rate=1e-5:1:log -bool cache -goal accuracy:max -workers 4 \
      -- ./train --rate={rate} '{cache?--cache}'

The second form plans trials for work by hand, and the third reports on a study.
Once a journal exists, the flags that declare its parameters can be left out.

Flags:
`

// A config is what the command line asks for.
type config struct {
	task                    func(context.Context, *config) error
	space                   bo.Space
	options                 bo.Options
	evaluator               evaluator
	suggest                 int
	allowance               time.Duration
	patience                time.Duration // with a journal that another process holds
	cutoff                  bool
	imports, related, pools []string
	csv, report             string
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

	set.Func("float", "a real parameter: `NAME=LOW:HIGH`, then optionally :log or :STEP", params.declare(bo.KindFloat))
	set.Func("int", "an integer parameter: `NAME=LOW:HIGH`, then optionally :log or :STEP", params.declare(bo.KindInt))
	set.Func("levels", "a parameter that takes one of some numbers: `NAME=1,2,4`", params.declare(bo.KindLevels))
	set.Func("choice", "a parameter that takes one of some texts: `NAME=A,B,C`", params.declare(bo.KindChoice))
	set.Func("bool", "the `NAME` of a parameter that is false or true", params.addBool)
	set.Func("when", "make a parameter active only for some options of an earlier choice or bool: `NAME:PARENT=A,B`", params.addCondition)
	set.Func("default", "today's setting, which is tried first and compared with the best: `NAME=VALUE`", collect(&params.defaults))
	set.Func("rule", "a Go `expression` that the parameters must keep, such as 'lc+lp<=4'", collect(&rules))
	set.Func("env", "set an environment variable: `NAME=TEMPLATE`, such as GOGC={gc}", c.evaluator.command.addVariable)
	set.Func("prepare", "a `command` in quotes, such as a build, that runs before each trial and is not measured; {dir} is the trial's own folder", c.evaluator.setPrepare)
	set.Func("each", "run the command for each of some inputs, as {NAME}, and take the geometric mean: `NAME=A,B,C`", c.evaluator.each.set)
	set.IntVar(&c.evaluator.warmups, "warmup", 0, "begin with `N` runs of the first trial that do not count")

	set.Func("goal", "the `NAME` of the number to lower, or NAME:max to raise it; repeat it for a trade-off", m.addGoal)
	set.Func("limit", "a constraint on a measured number: `'NAME<=X'` or 'NAME>=X'", m.addLimit)
	set.Func("read", "read a number, with any unit, from the first group of the last line that matches: `'NAME=REGEXP'`", collect(&m.reads))
	set.Func("unit", "the unit to convert a number's readings to, and that of earlier results without one: `NAME=UNIT`", collect(&m.unitFlags))
	set.Func("step", "the `NAME` of a rising number, such as the epoch, that is printed with the first goal; hopeless commands are ended early", m.setStep)

	o := &c.options
	set.BoolVar(&o.Maximize, "maximize", false, "seek the highest number instead")
	set.IntVar(&m.constraints, "constraints", 0, "expect `N` more numbers after the value; a trial is feasible if none is above 0")
	set.BoolVar(&o.Noisy, "noisy", false, "readings vary, so measure good points again, and check the answer against the -default")
	set.IntVar(&o.Budget, "budget", 100, "stop at `N` results, earlier ones included; 0 for no limit")
	set.IntVar(&o.Patience, "patience", 0, "stop after `N` trials in a row without a new best")
	set.Func("target", "stop at a value at least as good as this `number`", m.setTarget)
	set.Uint64Var(&o.Seed, "seed", 0, "the `number` that fixes the search's randomness")
	set.IntVar(&o.Workers, "workers", 1, "run `N` commands at once")
	set.Func("timeout", "fail a trial that runs for longer than this `duration`, such as 90s or 2h", duration(&c.evaluator.timeout))
	set.Func("time", "stop once the commands have run for this `duration` in all, earlier ones included; -budget is then unlimited unless given", duration(&c.allowance))
	set.BoolVar(&c.cutoff, "cutoff", false, "with -goal wall: end a command once it is clearly slower than the best")
	set.BoolVar(&c.evaluator.verbose, "verbose", false, "show each command and its output")

	set.StringVar(&o.Journal, "journal", "", "record the study in this `file`, and resume it if it exists")
	set.Func("import", "take the results in this CSV `file`", collect(&c.imports))
	set.Func("related", "take hints from a similar study in this journal or CSV `file`", collect(&c.related))
	set.Func("pool", "try only the points in this CSV `file` or journal", collect(&c.pools))
	set.IntVar(&c.suggest, "suggest", 0, "with no command: print `N` new trials as CSV, to be filled in and given to -import")
	set.StringVar(&c.csv, "csv", "", "write the trials to this CSV `file` at the end")
	set.StringVar(&c.report, "report", "", "write a report to this HTML `file`, now and then and at the end")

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
	var given []string
	set.Visit(func(f *flag.Flag) { given = append(given, f.Name) })
	if o.Allowance = c.allowance.Seconds(); c.allowance > 0 && !slices.Contains(given, "budget") {
		o.Budget = 0
	}
	readsOnly := !slices.ContainsFunc(given, func(name string) bool {
		return !slices.Contains([]string{"journal", "report", "csv", "verbose"}, name)
	})
	if readsOnly && o.Journal != "" && set.NArg() == 0 {
		c.task = inspect
		return c, nil
	}

	snapshot := sync.OnceValues(func() (*bo.Optimizer, error) { return bo.Read(o.Journal) })
	if params.empty() && o.Journal != "" {
		if err := c.followJournal(snapshot); err != nil {
			return nil, err
		}
		if rules == nil && c.pools == nil && (c.suggest > 0 || set.NArg() > 0) {
			slog.Warn("the space is the journal's, which keeps no -rule or -pool: give those again if the study has any")
		}
	} else if c.space, err = params.space(); err != nil {
		return nil, err
	}
	if err := rule.Apply(rules, c.space, o); err != nil {
		return nil, fmt.Errorf("-rule: %w", err)
	}
	if err := errors.Join(m.compile(), m.describe(o)); err != nil {
		return nil, err
	}
	if err := c.matchJournal(snapshot); err != nil {
		return nil, err
	}
	scratch, err := c.scratchStudy()
	if err != nil {
		return nil, err
	}
	defer scratch.Close()
	switch suggests := slices.Contains(given, "suggest"); {
	case suggests && set.NArg() > 0:
		return nil, errors.New("-suggest is for work by hand, so it takes no command")
	case set.NArg() == 0 && (suggests || c.imports != nil || o.Journal != "" && c.report+c.csv != ""):
		c.task, c.patience = workByHand, 30*time.Second
		return c, nil
	}
	c.task = runCommand
	if err := c.evaluator.bind(set.Args(), c.space); err != nil {
		return nil, err
	}
	return c, nil
}

// scratchStudy returns an empty study like the one that is asked for, without its files.
func (c *config) scratchStudy() (*bo.Optimizer, error) {
	opts := c.options
	opts.Journal, opts.OnTrial, opts.Pool, opts.Related = "", nil, nil, nil
	return bo.New(c.space, opts)
}

func (c *config) checkRanges() error {
	goals := c.evaluator.measures.goals
	switch {
	case c.options.Workers < 1:
		return errors.New("-workers must be at least 1")
	case c.options.Budget < 0:
		return errors.New("-budget must not be negative")
	case c.options.Patience < 0:
		return errors.New("-patience must not be negative")
	case c.suggest < 0:
		return errors.New("-suggest must not be negative")
	case c.allowance < 0:
		return errors.New("-time must not be negative")
	case c.cutoff && (len(goals) != 1 || goals[0].Name != "wall" || goals[0].Maximize || c.options.Maximize):
		return errors.New("-cutoff needs -goal wall as the only goal, to be lowered: no other number is known while the command runs")
	case c.evaluator.each.name != "" && (c.cutoff || c.evaluator.measures.step != ""):
		return errors.New("-each cannot go with -cutoff or -step: it ends hopeless trials itself, after an input or two")
	case c.evaluator.warmups < 0:
		return errors.New("-warmup must not be negative")
	case c.evaluator.timeout < 0:
		return errors.New("-timeout must not be negative")
	}
	return c.evaluator.measures.check()
}

// duration returns the function of a flag that takes one.
func duration(d *time.Duration) func(string) error {
	return func(s string) (err error) {
		if *d, err = time.ParseDuration(s); err != nil {
			return errors.New("want a number and a unit, such as 90s, 15m or 1h30m")
		}
		return nil
	}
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
