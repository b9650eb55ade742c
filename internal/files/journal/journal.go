// Package journal keeps a study in an append-only file of JSON Lines: a header, and then a record
// for each change. It makes writes durable and atomic, and reads past what a crash or an editor
// leaves behind. What the records mean is its caller's business. docs/reference/journal.md has the format.
package journal

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/bopro-go/bopro/internal/files/filelock"
	"github.com/bopro-go/bopro/internal/study/trial"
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
	study   Study // as the file is to describe it
	edition int   // counts the changes of study
	buf     []byte

	written, synced tail
	litter          int64 // a failed write may have left bytes from written.size up to here
}

// A tail is the end of a file's whole records, and what the next write must begin with.
type tail struct {
	size    int64
	unended bool   // the last line lacks a line feed
	owed    []byte // a line: the header, or one that adds parameters
	edition int    // of the description that the file has
}

// Open locks the file at path, which it creates if need be, and passes its records to replay in
// order. A record's slices are valid only during the call. If a study like h cannot go on from the
// file, or it is damaged, or has a record that replay refuses, Open returns an error and leaves it
// untouched. Otherwise it removes what an interrupted write has left, tells the logger, and syncs. What is
// new in h is recorded with the next Append.
func Open(path string, h Header, logger *slog.Logger, replay func(*Record) error) (*Journal, error) {
	return open(path, h, logger, replay, func(d Disk) Disk { return d })
}

func open(path string, h Header, logger *slog.Logger, replay func(*Record) error, wrap func(Disk) Disk) (*Journal, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, fmt.Errorf("journal: %w", err)
	}
	j := &Journal{Disk: wrap(file), file: file, encoder: NewEncoder(h.Study)}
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
		holder := cmp.Or(filelock.Holder(j.opened), "another process")
		return fmt.Errorf("it is in use by %s, or by an Optimizer that is not closed: %w", holder, err)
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

func (j *Journal) load(h Header, logger *slog.Logger, replay func(*Record) error) error {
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
		measured := false // until then the labels are free, so that a misspelt one can be put right
		err = o.replay(j.file, h.Study, added, func(r *Record) error {
			measured = measured || r.HasValue || r.Values != nil || r.Event == Progress
			return replay(r)
		})
		if h.Labels = cmp.Or(h.Labels, o.latest.Labels); err == nil && measured {
			h.Labels, err = h.Labels.after(o.latest.Labels)
		}
		if err != nil {
			return err
		}
		if measured && o.latest.Labels == nil && h.Labels != nil && (h.Labels.Goal != "" || h.Labels.Limits != nil) {
			logger.Warn("the journal does not say what its results measure: their values are taken to be the goal's, and a limit that they lack as unmeasured", "path", j.file.Name())
		}
		j.written.owed = nil
		if study := h.json(); added != nil {
			j.written.owed = additionLine(added, study)
		} else if !bytes.Equal(study, o.latest.json()) {
			j.edition++
		}
	}
	j.study, j.synced, j.litter = h.Study, j.written, info.Size()
	if err := j.repair(&o, logger); err != nil {
		return err
	}
	if o.headerLine == 0 {
		if err := j.write(0, false, nil, statAfresh); err != nil {
			return err
		}
	}
	// A process that was killed may have left whole records that never reached the disk.
	if err := j.settle(j.written, j.Disk.Sync()); err != nil {
		return err
	}
	syncDir(filepath.Dir(j.path))
	return nil
}

// repair removes what is past the file's whole records. If that has zeros, records that were acknowledged
// may lie beyond them, so it is first saved beside the file.
func (j *Journal) repair(o *outline, logger *slog.Logger) error {
	if o.dropped == 0 {
		return nil
	}
	details := []any{"path", j.file.Name(), "line", o.dropped}
	if o.holed {
		kept, err := j.save(io.NewSectionReader(j.file, o.size, j.litter-o.size))
		if err != nil {
			return fmt.Errorf("line %d: the file is damaged from here on, and that part cannot be saved: %w", o.dropped, err)
		}
		details = append(details, "cause", "it has zeros, as after a power cut", "kept", kept)
	}
	logger.Warn("removing an interrupted write from the end of the journal", details...)
	return j.trim(statAfresh)
}

// save writes a new file beside the journal, and returns its name.
func (j *Journal) save(content io.Reader) (string, error) {
	for n := 1; ; n++ {
		name := fmt.Sprintf("%s.cut%d", j.path, n)
		file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, j.opened.Mode().Perm())
		if errors.Is(err, os.ErrExist) {
			continue
		} else if err != nil {
			return "", err
		}
		_, err = io.Copy(file, content)
		err = errors.Join(err, file.Sync(), file.Close())
		syncDir(filepath.Dir(name))
		return name, err
	}
}

// Labels returns the study's, with the units that the file has. They may be nil.
func (j *Journal) Labels() *trial.Labels { return j.study.Labels.study() }

// Relabel has the next record describe the study with other labels.
func (j *Journal) Relabel(l *trial.Labels) {
	j.study.Labels = recordLabels(l)
	j.edition++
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
