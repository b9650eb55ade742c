package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/report"
)

// importNew adds the results in a CSV file that the study does not hold yet, so
// that repeating a command line does not count them twice.
func importNew(o *bo.Optimizer, path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	scratch, err := bo.New(o.Space(), bo.Options{Logger: slog.Default()})
	if err != nil {
		return err
	}
	defer scratch.Close()
	rows, err := scratch.ImportCSV(f)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}

	key := func(t bo.Trial) string { return fmt.Sprint(t.Point, t.State, t.Outcome) }
	held := map[string]int{}
	for _, t := range o.Trials() {
		held[key(t)]++
	}
	fresh := slices.DeleteFunc(scratch.Trials(), func(t bo.Trial) bool {
		held[key(t)]--
		return held[key(t)] >= 0
	})
	if err := o.AddAll(fresh); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	slog.Info("results imported", "file", path, "rows", rows, "new", len(fresh))
	return nil
}

// checkOutputs finds out before the study, rather than after it, that an output
// cannot be written or would replace another of its files.
func checkOutputs(c *config) error {
	taken := append([]string{c.options.Journal}, c.imports...)
	for _, path := range []string{c.csv, c.report} {
		if path == "" {
			continue
		}
		if err := checkOutput(path, taken); err != nil {
			return err
		}
		taken = append(taken, path)
	}
	return nil
}

func checkOutput(path string, taken []string) error {
	_, err := os.Lstat(path)
	isNew := errors.Is(err, fs.ErrNotExist)
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	if isNew {
		defer os.Remove(path)
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return err
	}
	for _, other := range taken {
		if otherInfo, err := os.Stat(other); err == nil && os.SameFile(info, otherInfo) {
			return fmt.Errorf("writing %s would replace %s: give each file its own name", path, other)
		}
	}
	return nil
}

func writeOutputs(c *config, o *bo.Optimizer) error {
	return errors.Join(
		writeFile(c.csv, o.WriteCSV),
		writeFile(c.report, func(w io.Writer) error {
			title := "Tuning " + filepath.Base(c.evaluator.command.args[0])
			return report.Write(context.Background(), w, o, report.Options{Title: title})
		}),
	)
}

// writeFile leaves an earlier file alone until the new content is complete.
func writeFile(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	var content bytes.Buffer
	if err := write(&content); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return os.WriteFile(path, content.Bytes(), 0o666)
}
