package main

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"slices"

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
	o, err := bo.New(c.space, *opts)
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
	recorded, skipped, err := o.MergeCSV(f)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	slog.Info("results imported", "file", path, "rows", recorded+skipped, "new", recorded)
	return nil
}

// matchJournal settles the units, with any that the journal has. It looks at the journal only if a flag depends on it.
func (c *config) matchJournal() error {
	m := &c.evaluator.measures
	var recorded map[string]string
	var resumed bool
	if c.options.Journal != "" && (m.limits != nil || m.unitFlags != nil || m.target != nil) {
		if o, err := bo.Read(c.options.Journal); err == nil { // bo.New explains any other
			labels := o.Options().Labels
			if labels == nil && m.limits != nil && slices.ContainsFunc(o.Trials(), func(t bo.Trial) bool { return t.Constraints != nil }) {
				return errors.New("the journal's results have constraints without names, which -limit cannot stand for: use -constraints, or a new journal")
			}
			recorded, resumed = labelsOf(o.Options()).Units, tally(o)[bo.Done] > 0
		}
	}
	return m.fixUnits(&c.options, recorded, resumed)
}
