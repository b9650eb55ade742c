// Package journal keeps a study in an append-only file of JSON Lines: a header, and then a record
// for each change. It makes writes durable and atomic, and reads past what a crash or an editor
// leaves behind. What the records mean is its caller's business. docs/journal.md describes the format.
package journal

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/bopro-go/bopro/internal/files/filelock"
)

var errIrregular = errors.New("it is not a regular file")

// A Journal is an open, locked file. It is not safe for concurrent use, but see [Journal.Sync].
type Journal struct {
	Disk Disk // the file; a test may wrap it

	file    *os.File
	path    string      // absolute, since the program may change its directory
	opened  os.FileInfo // tells the file from one that has taken its name
	locked  bool
	encoder *Encoder
	buf     []byte

	written, synced tail
	litter          int64 // a failed write may have left bytes from written.size up to here
}

// A tail is the end of a file's whole records, and what the next write must begin with.
type tail struct {
	size    int64
	unended bool   // the last line lacks a line feed
	owed    []byte // a line: the header, or one that adds parameters
	study   []byte // a description that differs from the file's last
}

// Open locks the file at path, which it creates if need be, and passes its records to replay in
// order. A record's slices are valid only during the call. If a study like h cannot go on from the
// file, or it is damaged, or has a record that replay refuses, Open returns an error and leaves it
// untouched. Otherwise it removes what an interrupted write has left, and tells the logger. What is
// new in h is recorded with the next Append.
func Open(path string, h Header, logger *slog.Logger, replay func(Record) error) (*Journal, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, fmt.Errorf("journal: %w", err)
	}
	j := &Journal{Disk: file, file: file, encoder: NewEncoder(h.Study)}
	if err = j.acquire(logger); err == nil {
		err = j.load(h, logger, replay)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("journal %s: %w", path, err), j.Close())
	}
	return j, nil
}

func (j *Journal) acquire(logger *slog.Logger) (err error) {
	if j.path, err = absolute(j.file.Name()); err != nil {
		return err
	}
	if j.opened, err = j.file.Stat(); err != nil {
		return err
	}
	if !j.opened.Mode().IsRegular() {
		return errIrregular
	}
	switch err := filelock.Lock(j.file); {
	case errors.Is(err, filelock.ErrLocked):
		return fmt.Errorf("it is in use by another process, or by an Optimizer that is not closed: %w", err)
	case errors.Is(err, errors.ErrUnsupported):
		logger.Warn("the journal cannot be locked here, so make sure that nothing else opens it", "path", j.file.Name(), "err", err)
	case err != nil:
		return fmt.Errorf("cannot lock it: %w", err)
	default:
		j.locked = true
	}
	return nil
}

// absolute returns a path to the same file that does not depend on the working directory. Unlike
// filepath.Abs it keeps any "..", which after a symbolic link does not undo the name before it.
func absolute(path string) (string, error) {
	if filepath.IsAbs(path) {
		return path, nil
	}
	if filepath.Separator != '/' { // Windows does undo it
		return filepath.Abs(path)
	}
	dir, err := os.Getwd()
	return dir + "/" + path, err
}

func (j *Journal) load(h Header, logger *slog.Logger, replay func(Record) error) error {
	info, err := j.file.Stat() // again, now that it is locked
	if err != nil {
		return err
	}
	o, err := survey(j.file, info.Size())
	if err != nil {
		return err
	}
	j.written = tail{size: o.size, unended: o.unended, owed: h.line()}
	if o.headerLine > 0 {
		added, err := h.continues(o.header)
		if err != nil {
			return atLine(o.headerLine, err)
		}
		if err := h.Labels.continues(o.latest.Labels); err != nil {
			return err
		}
		h.Labels = cmp.Or(h.Labels, o.latest.Labels)
		if err := o.replay(j.file, h.Study, added, replay); err != nil {
			return err
		}
		j.written.owed = nil
		if study := h.json(); added != nil {
			j.written.owed = additionLine(added, study)
		} else if !bytes.Equal(study, o.latest.json()) {
			j.written.study = study
		}
	}
	j.synced, j.litter = j.written, info.Size()
	if o.dropped > 0 {
		logger.Warn("removing an interrupted write from the end of the journal", "path", j.file.Name(), "line", o.dropped)
		if err := j.trim(statAfresh); err != nil {
			return err
		}
	}
	if o.headerLine > 0 {
		return nil
	}
	if err := j.write(0, false, nil, statAfresh); err != nil {
		return err
	}
	if err := j.settle(j.written, j.Disk.Sync()); err != nil {
		return err
	}
	syncDir(filepath.Dir(j.path))
	return nil
}

// additionLine has the description of the study, unless that is nil, since a reader may see it
// without the record that follows.
func additionLine(added []Param, study []byte) []byte {
	params, _ := json.Marshal(added) // its numbers are finite
	return append(appendStudy(fmt.Appendf(nil, `{"event":%q,"space":%s`, addition, params), study), "}\n"...)
}

// syncDir makes a new file's name durable, where the system can sync a directory.
func syncDir(path string) {
	if dir, err := os.Open(path); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
}

// Close syncs what is not yet on disk, and unlocks and closes the file.
func (j *Journal) Close() error {
	var err error
	if j.written.size > j.synced.size {
		err = j.Disk.Sync()
	}
	if j.locked {
		_ = filelock.Unlock(j.file) // closing releases the lock anyway
	}
	return cmp.Or(err, j.file.Close())
}
