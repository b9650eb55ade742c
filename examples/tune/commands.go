package main

import (
	"errors"
	"fmt"
	"os/exec"

	"github.com/bopro-go/bopro/bo"
)

// dirName is the placeholder of a trial's own folder, which it has with -prepare.
const dirName = "dir"

// A setup is the command of -prepare.
type setup struct {
	template
	special      string // the characters that a shell would have acted on
	sharesFolder bool   // neither it nor the command uses the trial's own
}

func (e *evaluator) setPrepare(line string) error {
	if e.setup != nil {
		return errors.New("it may be given only once: for several steps, use make or a script")
	}
	args, special, err := splitWords(line)
	e.setup = &setup{template: template{args: args}, special: special}
	return err
}

// bind gives the evaluator its command, and checks that and the one of -prepare against the space.
func (e *evaluator) bind(args []string, space bo.Space) error {
	if len(args) == 0 {
		return errors.New("no command to run: give it after the flags, or use -suggest for work by hand")
	}
	c := &e.command
	c.args, c.params, c.extras = args, map[string]bo.ParamInfo{}, map[string][]string{}
	used := map[string]bool{}
	for _, p := range space {
		info := p.Info()
		c.params[info.Name] = info
		used[info.Parent] = true // it acts through the parameters that it switches on
	}
	name := e.each.name
	if _, taken := c.params[name]; taken || name == dirName && e.setup != nil {
		return fmt.Errorf("-each: {%s} already stands for something else", name)
	} else if name != "" {
		c.extras[name] = e.each.values
	}
	if e.setup != nil {
		if _, taken := c.params[dirName]; !taken {
			c.extras[dirName] = nil
		}
		e.setup.params, e.setup.extras, e.setup.windows = c.params, c.extras, c.windows
		if err := e.setup.check(used); err != nil {
			return fmt.Errorf("-prepare: %w", err)
		}
		if name != "" && used[name] {
			return fmt.Errorf("-prepare runs once for all the inputs of -each, so it cannot use {%s}", name)
		}
		e.setup.env = c.env
		if err := e.setup.findProgram(); err != nil {
			return fmt.Errorf("-prepare: %w", err)
		}
	}
	if err := c.check(used); err != nil {
		return err
	}
	for _, p := range space {
		if name := p.Info().Name; !used[name] {
			return fmt.Errorf("the command does not use the parameter %s: put {%s} in an argument, in -prepare or in -env", name, name)
		}
	}
	if name != "" && !used[name] {
		return fmt.Errorf("the command does not use the input of -each: put {%s} in an argument or in -env", name)
	}
	if e.setup != nil {
		e.setup.sharesFolder, c.fixedProgram = !used[dirName], false // the program may not have been built yet
	}
	return c.findProgram()
}

// findProgram reports a program that can never be run, as far as that is known before a trial.
func (t *template) findProgram() error {
	if !t.fixedProgram {
		return nil
	}
	if err := t.checkBatchOptions(t.args[0], func(info bo.ParamInfo) []string { return info.Options }); err != nil {
		return err
	}
	_, err := exec.LookPath(t.args[0])
	return err
}
