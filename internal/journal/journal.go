// Package journal keeps a study in an append-only file of JSON Lines: a header, and then a record
// for each change of a trial. It makes writes durable and atomic, and reads past what a crash or
// an editor leaves behind. What the records mean is its caller's business. docs/journal.md
// describes the format.
package journal

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/bopro-go/bopro/internal/filelock"
)

// storage is what writing needs of a file.
type storage interface {
	io.WriterAt
	Truncate(size int64) error
	Sync() error
}

// A Journal is an open, locked file. It is not safe for concurrent use.
type Journal struct {
	file    *os.File
	locked  bool
	store   storage
	encoder *Encoder
	whole   extent
	dirty   bool // the file may have bytes past whole
	buf     []byte
}

// Open locks the file at path, which it creates if need be, and passes its records to replay in
// order. A record's Params are valid only during the call. If the file is not a journal like h, is
// damaged, or has a record that replay refuses, Open returns an error and leaves it untouched.
// Otherwise it removes what an interrupted write has left, and tells the logger.
func Open(path string, h Header, logger *slog.Logger, replay func(Record) error) (*Journal, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, fmt.Errorf("journal: %w", err)
	}
	j := &Journal{file: file, store: file, encoder: NewEncoder(h.Params)}
	if err := j.load(h, logger, replay); err != nil {
		return nil, errors.Join(fmt.Errorf("journal %s: %w", path, err), j.Close())
	}
	return j, nil
}

func (j *Journal) load(h Header, logger *slog.Logger, replay func(Record) error) error {
	path := j.file.Name()
	info, err := j.file.Stat()
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		return errors.New("it is not a regular file")
	}
	switch err := filelock.Lock(j.file); {
	case errors.Is(err, filelock.ErrLocked):
		return fmt.Errorf("it is in use by another process, or by an Optimizer that is not closed: %w", err)
	case errors.Is(err, errors.ErrUnsupported):
		logger.Warn("the journal cannot be locked here, so make sure that nothing else opens it", "path", path, "err", err)
	case err != nil:
		return fmt.Errorf("cannot lock it: %w", err)
	default:
		j.locked = true
	}
	if j.whole, err = read(j.file, h, replay); err != nil {
		return err
	}
	j.dirty = true
	if j.whole.dropped > 0 {
		logger.Warn("removing an interrupted write from the end of the journal", "path", path, "line", j.whole.dropped)
		if err := j.trim(); err != nil {
			return err
		}
	}
	if j.whole.hasHeader {
		return nil
	}
	if err := j.write(func(b []byte) ([]byte, bool) { return append(b, h.line()...), false }); err != nil {
		return err
	}
	syncDir(filepath.Dir(path))
	return nil
}

// syncDir makes a new file's name durable, where the system can sync a directory.
func syncDir(path string) {
	if dir, err := os.Open(path); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
}

// Append writes record(0) to record(n-1), and returns once they are on disk. After an error the
// file is as it was, and Append may be called again. If tied is set, a crash too leaves all of
// the records or none; otherwise it can leave the first few.
func (j *Journal) Append(n int, tied bool, record func(i int) Record) error {
	if n == 0 {
		return nil
	}
	now, i := time.Now(), 0
	err := j.write(func(b []byte) ([]byte, bool) {
		i++
		return j.encoder.appendLine(b, record(i-1), now, tied && i < n), i < n
	})
	if err != nil {
		return fmt.Errorf("journal: %w", err)
	}
	return nil
}

// write appends the lines that next adds to its argument, until it reports that there are no more.
func (j *Journal) write(next func([]byte) (_ []byte, more bool)) (err error) {
	if err := j.trim(); err != nil {
		return err
	}
	j.dirty = true
	defer func() {
		if err != nil {
			_ = j.trim() // if this fails too, the next write tries again first
		}
	}()
	size, b := j.whole.size, j.buf[:0]
	if j.whole.unended {
		b = append(b, '\n')
	}
	const chunk = 256 << 10
	for more := true; more; {
		if b, more = next(b); len(b) >= chunk || !more {
			if _, err := j.store.WriteAt(b, size); err != nil {
				return err
			}
			size, b = size+int64(len(b)), b[:0]
		}
	}
	if err := j.store.Sync(); err != nil {
		return err
	}
	j.whole, j.dirty, j.buf = extent{size: size, hasHeader: true}, false, b
	return nil
}

// trim cuts the file back to its whole records.
func (j *Journal) trim() error {
	if !j.dirty {
		return nil
	}
	err := j.store.Truncate(j.whole.size)
	j.dirty = err != nil
	return err
}

// Close unlocks and closes the file.
func (j *Journal) Close() error {
	if j.locked {
		_ = filelock.Unlock(j.file) // closing releases the lock anyway
	}
	return j.file.Close()
}
