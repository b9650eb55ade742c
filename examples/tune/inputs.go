package main

import (
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/files"
)

// openStudy starts or resumes the study, with all that its files hold.
func openStudy(c *config) (*bo.Optimizer, error) {
	opts := &c.options
	for _, path := range c.pools {
		points, err := files.Pool(path, c.space)
		if err != nil {
			return nil, fmt.Errorf("-pool %w", err)
		}
		opts.Pool = append(opts.Pool, points...)
	}
	for _, path := range c.related {
		trials, err := files.Related(path, c.space, *opts)
		if err != nil {
			return nil, fmt.Errorf("-related %w", err)
		}
		opts.Related = append(opts.Related, trials)
	}
	o, err := c.awaitJournal()
	if err != nil {
		return nil, err
	}
	for _, path := range c.imports {
		if err := importNew(o, path); err != nil {
			return nil, errors.Join(err, o.Close())
		}
	}
	return o, nil
}

// importNew takes the results in a CSV file that the study does not hold yet, so
// that repeating a command line does not count them twice.
func importNew(o *bo.Optimizer, path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	rows, err := inUnits(f, labelsOf(o.Options()).Units)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	recorded, skipped, err := o.MergeCSV(rows)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	slog.Info("results imported", "file", path, "rows", recorded+skipped, "new", recorded)
	return nil
}
