package journal

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"
	"time"
)

// A Snapshot is a journal as it stood when it was opened, less any write that was under way. It
// neither writes nor locks.
type Snapshot struct {
	// Header is the study as it was last described. A file may give no more of a parameter than
	// its name and kind.
	Header Header

	file    *os.File
	outline outline
}

// View passes a snapshot of the journal at path to use, and returns its error. A writer whose sync fails
// cuts the file back, so View begins again if the bytes have changed meanwhile.
func View(path string, use func(*Snapshot) error) error {
	info, err := os.Stat(path) // before opening, which would wait for a pipe's writer
	if err != nil {
		return fmt.Errorf("journal: %w", err)
	}
	if !info.Mode().IsRegular() {
		return fmt.Errorf("journal %s: %w", path, errIrregular)
	}
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("journal: %w", err)
	}
	defer file.Close()
	const patience = 40
	var last error
	for try := 0; ; try++ {
		if info, err = file.Stat(); err != nil {
			return fmt.Errorf("journal: %w", err)
		}
		size := info.Size()
		if try >= 3 { // the end is too restless: leave out what is being written
			size = min(size, steady(file))
		}
		before := checksum(file, size)
		s, err := newSnapshot(file, size)
		if err == nil {
			err = use(s)
		}
		// An error is tried again too, since the bytes may have changed and changed back.
		same := before == checksum(file, size) && before.size == size
		if repeated := try > 0 && fmt.Sprint(err) == fmt.Sprint(last); same && (err == nil || repeated && steady(file) >= size) {
			return err
		} else if try == patience {
			return fmt.Errorf("journal %s: it keeps being rewritten", path)
		}
		last = err
	}
}

// steady returns the least size that a file is seen to have, over a moment.
func steady(file *os.File) int64 {
	least := int64(math.MaxInt64)
	for range 20 {
		if info, err := file.Stat(); err == nil {
			least = min(least, info.Size())
		}
		time.Sleep(time.Millisecond)
	}
	return least
}

type digest struct {
	size int64
	sum  uint32
}

// checksum digests as much of a file's first bytes as it can read.
func checksum(file io.ReaderAt, size int64) digest {
	h := crc32.NewIEEE()
	n, _ := io.Copy(h, io.NewSectionReader(file, 0, size))
	return digest{n, h.Sum32()}
}

func newSnapshot(file *os.File, size int64) (*Snapshot, error) {
	o, err := survey(file, size)
	if err == nil && o.headerLine == 0 {
		err = errors.New("it has no header yet")
	}
	if err != nil {
		return nil, fmt.Errorf("journal %s: %w", file.Name(), err)
	}
	s := &Snapshot{Header: Header{o.header.Maximize, o.latest}, file: file, outline: o}
	if added, err := s.Header.continues(o.header); err != nil || added != nil {
		s.Header.Study = o.header.bare() // a later description was too long to record
	}
	return s, nil
}

// Replay passes the records to visit in order. Their slices are valid only during the call.
func (s *Snapshot) Replay(visit func(*Record) error) error {
	if err := s.outline.replay(s.file, s.Header.Study, nil, visit); err != nil {
		return fmt.Errorf("journal %s: %w", s.file.Name(), err)
	}
	return nil
}
