// Tune finds the settings at which a program does best.
//
//	tune -int level=0:9 -goal stdout_bytes -goal wall -- xz -{level} -c big.tar
//	tune -float rate=1e-5:1:log -int depth=1:12 -goal loss -- ./train --rate={rate} --depth={depth}
//
// It runs the command once per trial, without a shell, with values in place of
// the names in braces, and measures it or reads the result from its output.
// With srun in front of the command, the trials spread over a Slurm cluster.
// "tune -help" lists the flags, and docs/reference/tune.md is the manual.
package main

import (
	"context"
	"errors"
	"flag"
	"log"
	"os"
	"regexp"
	"strings"
)

const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

var errInterrupted = errors.New("interrupted")

var (
	linearRule = regexp.MustCompile(`Options\.Linear\[\d+\]`)
	flagNames  = strings.NewReplacer(
		"Options.Allowed and Options.Linear", "-rule", "Options.Allowed", "a -rule", "the list Options.Goals", "-goal",
		"Options.Pool", "-pool", "Options.Budget, Allowance, Target or Patience", "-budget, -time, -target or -patience", "Options.Related", "-related", "its Default", "its -default", "that Default", "that -default",
	)
)

// inFlags words an error of package bo for someone who knows only the flags.
func inFlags(err error) string {
	return flagNames.Replace(linearRule.ReplaceAllString(err.Error(), "a -rule"))
}

func main() {
	log.SetFlags(0) // slog's default logger prints through package log

	c, err := parseFlags(os.Args[1:], os.Stdout)
	if errors.Is(err, flag.ErrHelp) {
		return
	} else if err != nil {
		log.Printf("tune: %s\nRun tune -help for usage.", inFlags(err))
		os.Exit(exitUsage)
	}

	if err = checkOutputs(c); err == nil {
		err = c.task(context.Background(), c)
	}
	switch {
	case err == errInterrupted && c.options.Journal != "":
		log.Print("tune: interrupted; the same command resumes the study")
		os.Exit(exitInterrupted)
	case err == errInterrupted:
		log.Print("tune: interrupted")
		os.Exit(exitInterrupted)
	case err != nil:
		log.Print("tune: ", inFlags(err))
		os.Exit(exitFailure)
	}
}
