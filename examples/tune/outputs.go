package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/report"
)

// checkOutputs finds out before the study, rather than after it, that an output
// cannot be written or would replace another of its files.
func checkOutputs(c *config) error {
	taken := slices.Concat([]string{c.options.Journal}, c.imports, c.related, c.pools)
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

func writeOutputs(ctx context.Context, c *config, o *bo.Optimizer) error {
	return errors.Join(writeFile(c.csv, o.WriteCSV, false), writeFile(c.report, reportOf(ctx, c, o, false), false))
}

func reportOf(ctx context.Context, c *config, o *bo.Optimizer, running bool) func(io.Writer) error {
	opts := report.Options{Running: running}
	if args := c.evaluator.command.args; args != nil {
		opts.Title = "Tuning " + filepath.Base(args[0])
	} else if c.options.Journal != "" {
		opts.Title = filepath.Base(c.options.Journal)
	}
	return func(w io.Writer) error { return report.Write(ctx, w, o, opts) }
}

// writeFile leaves an earlier file alone until the new content is complete, and
// then replaces it in one step. Where that cannot be done, as with a pipe, a
// draft is left out and the final content is written in place.
func writeFile(path string, write func(io.Writer) error, draft bool) error {
	if path == "" {
		return nil
	}
	var content bytes.Buffer
	if err := write(&content); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	old, _ := os.Stat(path)
	if stream := streamAt(path, old); stream != nil && draft {
		return nil
	} else if stream != nil {
		_, err := stream.Write(content.Bytes())
		return err
	}
	if old == nil || old.Mode().IsRegular() {
		if err := replace(path, old, content.Bytes()); !errors.Is(err, errCannotReplace) {
			return err
		}
	}
	if draft {
		return nil
	}
	return os.WriteFile(path, content.Bytes(), 0o666)
}

// streamAt returns standard output or standard error if a path, whose description may be nil, leads to it.
// The names count too, since on macOS /dev/fd/1 is not the same file as the stream by its description.
func streamAt(path string, file fs.FileInfo) *os.File {
	switch filepath.ToSlash(filepath.Clean(path)) {
	case "/dev/stdout", "/dev/fd/1":
		return os.Stdout
	case "/dev/stderr", "/dev/fd/2":
		return os.Stderr
	}
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && os.SameFile(file, info) {
			return stream
		}
	}
	return nil
}

var errCannotReplace = errors.New("the file can only be written in place")

// replace renames a new file over the one at path, whose description old may be nil.
func replace(path string, old fs.FileInfo, content []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	name := filepath.Join(filepath.Dir(path), fmt.Sprintf(".tune-%016x", rand.Uint64()))
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrPermission) {
		return errCannotReplace
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	defer os.Remove(name)
	if old != nil {
		_ = f.Chmod(old.Mode().Perm()) // not every file system has permissions
	}
	_, err = f.Write(content)
	if err := errors.Join(err, f.Close()); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if os.Rename(name, path) != nil { // it may be a mount point or, on Windows, open
		return errCannotReplace
	}
	return nil
}

// A refresher rewrites the report during a run. It does so as a trial ends, so
// that with one worker it never competes with a command that is being timed.
type refresher struct {
	c   *config
	o   *bo.Optimizer
	due time.Time
}

func (r *refresher) tick(ctx context.Context) {
	const pause, share = 2 * time.Second, 20 // it takes at most one part in share of the time
	began := time.Now()
	if began.Before(r.due) {
		return
	}
	if err := writeFile(r.c.report, reportOf(ctx, r.c, r.o, true), true); err != nil && ctx.Err() == nil {
		slog.Warn("the report was not rewritten", "err", err)
	}
	r.due = time.Now().Add(max(pause, share*time.Since(began)))
}
