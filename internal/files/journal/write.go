package journal

import (
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"time"
)

// A Disk is what writing needs of a file.
type Disk interface {
	io.WriterAt
	Truncate(size int64) error
	Sync() error
}

// Append writes record(0) to record(n-1). They then outlive the process, and after the next Sync
// the machine. After an error the file is as it was, and Append may be called again. If tied is
// set, a crash too leaves all of the records or none; otherwise it can leave the first few.
func (j *Journal) Append(n int, tied bool, record func(i int) Record) error {
	if n == 0 {
		return nil
	}
	return j.named(j.write(n, tied, record, statAfresh))
}

// Note is like Append for a record that no Sync need follow. There may be millions, so it checks
// the file without going to a network file system's server.
func (j *Journal) Note(r Record) error {
	return j.named(j.write(1, false, func(int) Record { return r }, os.Stat))
}

func (j *Journal) named(err error) error {
	if err != nil {
		return fmt.Errorf("journal %s: %w", j.file.Name(), err)
	}
	return nil
}

// A statFunc describes the file at a path.
type statFunc func(path string) (os.FileInfo, error)

func (j *Journal) write(n int, tied bool, record func(i int) Record, stat statFunc) error {
	if err := j.trim(stat); err != nil {
		return err
	}
	size, b := j.written.size, j.buf[:0]
	var study []byte
	if j.written.edition != j.edition {
		study = j.study.json()
	}
	if j.written.unended {
		b = append(b, '\n')
	}
	b = append(b, j.written.owed...)
	const chunk = 256 << 10
	for i, now := 0, time.Now(); i < n || len(b) > 0; i++ {
		if i < n {
			b, study = j.encoder.appendLine(b, record(i), study, now, tied && i+1 < n), nil
		}
		if len(b) < chunk && i+1 < n {
			continue
		}
		_, err := j.Disk.WriteAt(b, size)
		if size, b = size+int64(len(b)), b[:0]; err != nil {
			j.litter = size
			_ = j.trim(statAfresh) // if this fails too, the next write tries again first
			return err
		}
	}
	j.written, j.buf = tail{size: size, edition: j.edition}, b
	return nil
}

// Sync returns once the records that were appended before the call are on disk. The caller holds
// mu, the lock that guards the journal. Sync releases it while it waits, so that others can append,
// though not sync or close. After an error, every record since the last Sync is gone from the file,
// those of the others too.
func (j *Journal) Sync(mu sync.Locker) error {
	upTo := j.written
	mu.Unlock()
	err := j.Disk.Sync()
	mu.Lock()
	return j.named(j.settle(upTo, err))
}

// settle takes note of how a sync of the file as far as upTo ended, and returns its error.
func (j *Journal) settle(upTo tail, err error) error {
	if err == nil {
		j.synced = upTo
		return nil
	}
	j.written, j.litter = j.synced, max(j.litter, j.written.size)
	_ = j.trim(statAfresh) // if this fails too, the next write tries again first
	return err
}

// trim checks that the file is still this journal's alone, and cuts it back to its whole records.
func (j *Journal) trim(stat statFunc) error {
	if err := j.verify(stat); err != nil {
		return err
	}
	if j.litter > j.written.size {
		if err := j.Disk.Truncate(j.written.size); err != nil {
			return err
		}
	}
	j.litter = 0
	return nil
}

// verify returns an error if the file has lost its name or changed its length behind the lock's
// back. An editor that saves by renaming does the first, and a host that does not see the lock the second.
func (j *Journal) verify(stat statFunc) error {
	now, err := stat(j.path)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return errors.New("the file was moved or deleted while it was open: put it back, or start again")
	case err != nil:
		return err
	case !j.is(now):
		return errors.New("the file was replaced by another while it was open: close the study and open it again")
	case now.Size() < j.written.size || now.Size() > max(j.written.size, j.litter):
		return fmt.Errorf("the file was changed by something else, such as a second host that does not see the lock: "+
			"it has %d bytes, not %d; close the study and open it again", now.Size(), j.written.size)
	}
	return nil
}

// is reports whether a file is the journal's own. On some disks, such as exFAT under macOS, a file's
// identity changes when it stops being empty, so the open file is asked again.
func (j *Journal) is(file os.FileInfo) bool {
	if !os.SameFile(file, j.opened) {
		if own, err := j.file.Stat(); err == nil {
			j.opened = own
		}
	}
	return os.SameFile(file, j.opened)
}

// statAfresh is os.Stat, but opens the file if it can. That makes a network file system ask its
// server, where os.Stat may be answered from a cache.
func statAfresh(path string) (os.FileInfo, error) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return info, err
	}
	file, err := os.Open(path)
	if err != nil {
		return info, nil
	}
	defer file.Close()
	return file.Stat()
}
