package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math"
	"os"
	"slices"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/inside"
)

// openStudy starts or resumes the study, with all that its files hold.
func openStudy(c *config) (*bo.Optimizer, error) {
	opts := &c.options
	for _, path := range c.pools {
		points, err := readPool(c, path)
		if err != nil {
			return nil, fmt.Errorf("-pool %s: %w", path, err)
		}
		opts.Pool = append(opts.Pool, points...)
	}
	for _, path := range c.related {
		trials, err := readRelated(c, path)
		if err != nil {
			return nil, fmt.Errorf("-related %s: %w", path, err)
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
	n, err := inside.ImportNew(o, f)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	slog.Info("results imported", "file", path, "rows", n.Added+n.Finished+n.Held, "new", n.Added+n.Finished)
	return nil
}

// readEither reads a file with the function for its kind.
func readEither[T any](path string, journal func(*bo.Optimizer) ([]T, error), csv func(io.Reader) (any, error)) ([]T, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	r := bufio.NewReader(f)
	if head, _ := r.Peek(r.Size()); bytes.HasPrefix(bytes.TrimLeft(head, "\ufeff \t\r\n"), []byte("{")) {
		o, err := bo.Read(path)
		if err != nil {
			return nil, err
		}
		return journal(o)
	}
	rows, err := csv(r)
	if err != nil {
		return nil, err
	}
	return rows.([]T), nil
}

func readPool(c *config, path string) ([]bo.Point, error) {
	points, err := readEither(path, func(o *bo.Optimizer) (points []bo.Point, err error) {
		for _, t := range o.Trials() {
			p, err := c.space.Point(t.Point.Values())
			if err != nil {
				return nil, fmt.Errorf("trial %d: %w", t.ID, err)
			}
			points = append(points, p)
		}
		return points, nil
	}, func(r io.Reader) (any, error) { return inside.ReadPool(c.space, r) })
	if err == nil && len(points) == 0 {
		err = errors.New("it lists no point")
	}
	return points, err
}

func readRelated(c *config, path string) ([]bo.Trial, error) {
	scratch, err := c.scratchStudy()
	if err != nil {
		return nil, err
	}
	defer scratch.Close()
	return readEither(path,
		func(o *bo.Optimizer) ([]bo.Trial, error) { return restate(o, goalsOf(scratch)) },
		func(r io.Reader) (any, error) { return inside.ReadRelated(scratch, r) })
}

// restate returns a study's trials with values for other goals, matched by name
// unless each side has only one. What was best there stays best.
func restate(o *bo.Optimizer, goals []goal) ([]bo.Trial, error) {
	theirs := goalsOf(o)
	columns := make([]int, len(goals))
	for i, g := range goals {
		if len(goals) == 1 && len(theirs) == 1 {
			break
		}
		if columns[i] = slices.IndexFunc(theirs, func(t goal) bool { return t.name == g.name }); columns[i] < 0 {
			return nil, fmt.Errorf("it has no goal %q; it has %q", g.name, goalNames(theirs))
		}
	}
	trials := slices.DeleteFunc(o.Trials(), func(t bo.Trial) bool { return t.State != bo.Done && t.State != bo.Failed })
	for i, t := range trials {
		if t.State != bo.Done {
			continue
		}
		values := make([]float64, len(goals))
		for j, column := range columns {
			if values[j] = valuesOf(t)[column]; theirs[column].maximize != goals[j].maximize {
				values[j] = -values[j]
			}
		}
		if trials[i].Value, trials[i].Values = values[0], values; len(goals) == 1 {
			trials[i].Values = nil
		}
	}
	// A result that lacks every one of these goals is no failure.
	return slices.DeleteFunc(trials, func(t bo.Trial) bool {
		return t.State == bo.Done && !slices.ContainsFunc(valuesOf(t), func(v float64) bool { return !math.IsNaN(v) })
	}), nil
}
