package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// A store is a directory with a file for each finished run. A file's name holds every setting that
// the command line can change about the search, and the file appears whole or not at all.
type store string

func openStore(out string) (store, error) {
	dir := filepath.Join(out, "runs")
	return store(dir), os.MkdirAll(dir, 0o777)
}

func (s store) path(j job) string {
	return filepath.Join(string(s), fmt.Sprintf("%s_%s_%d.json", j.variant, j.function.Name, j.seed))
}

func (s store) save(j job, r run) error {
	return replaceFile(s.path(j), func(w io.Writer) error { return json.NewEncoder(w).Encode(r) })
}

func (s store) load(j job) (r run, found bool, err error) {
	data, err := os.ReadFile(s.path(j))
	if errors.Is(err, fs.ErrNotExist) {
		return r, false, nil
	} else if err != nil {
		return r, false, err
	}
	want := protocolFor(j.function.Dim())
	switch err = json.Unmarshal(data, &r); {
	case err != nil:
	case r.Protocol != want:
		err = fmt.Errorf("its protocol is %+v, not %+v", r.Protocol, want)
	case len(r.Overhead) != want.iterations() || len(r.Regret) != want.iterations()+1:
		err = fmt.Errorf("it does not hold %d iterations", want.iterations())
	default:
		return r, true, nil
	}
	return r, false, fmt.Errorf("cannot use %s: %w; remove the file to repeat that run, or choose another -out", s.path(j), err)
}

// replaceFile writes a file under another name first, so that a kill leaves no part of it at path.
func replaceFile(path string, write func(io.Writer) error) error {
	partial := fmt.Sprintf("%s.%d.partial", path, os.Getpid())
	f, err := os.Create(partial)
	if err != nil {
		return err
	}
	if err = errors.Join(write(f), f.Sync(), f.Close()); err == nil {
		err = os.Rename(partial, path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(partial))
	}
	return nil
}
