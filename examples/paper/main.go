// Paper repeats the study of Yean Hoon Ong, "Bayesian Optimisation Using Product-of-Experts Gaussian
// Process Models with Uncertainty Calibration".
//
//	go run ./examples/paper -variants pro-bt-ent-c-lcb,glo-lcb,default -functions all -seeds 5 -out results
//	go run ./examples/paper -variants pro-bt-ent-c-lcb -expert-size 100,200 -functions levy-10 -out results
//
// Every variant runs on every function with every seed. The output directory gets:
//
//	runs/        a file for each finished run, from which a later command resumes
//	runs.csv     a row for each run that was asked for
//	report.html  charts, summary statistics and paired t-tests
//	summary.md   the tables in Markdown, with the paper's figures beside them
//
// Commands may share a directory: each reuses the runs it finds and reports on those it names.
// Saved runs know nothing of the code that made them, so use a new directory after changing it.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := command(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "paper:", err)
		os.Exit(1)
	}
}

func command(ctx context.Context, args []string, out io.Writer) error {
	s, err := parseFlags(args, out)
	if err != nil {
		return err
	}
	runs, err := s.complete(ctx, out)
	if err != nil {
		return err
	}
	r, err := newResults(s, runs)
	if err != nil {
		return err
	}
	for _, file := range []struct {
		name  string
		write func(io.Writer) error
	}{{"runs.csv", r.writeCSV}, {"summary.md", r.writeMarkdown}, {"report.html", r.writeHTML}} {
		path := filepath.Join(s.dir, file.name)
		if err := replaceFile(path, file.write); err != nil {
			return err
		}
		fmt.Fprintln(out, "wrote", path)
	}
	return nil
}
