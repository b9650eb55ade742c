package journal

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
)

// replay passes the whole records of a file to visit, with their values in the order of s. The
// parameters of s that the file lacks are in added.
func (o *outline) replay(file io.ReaderAt, s Study, added []Param, visit func(Record) error) error {
	type assumption struct {
		param, until int // the line from which records have the parameter
		value        Value
	}
	var assumed []assumption
	d := newDecoder(s)
	for _, set := range append(slices.Clip(o.additions), addedSet{math.MaxInt, added}) {
		for _, p := range set.params {
			if i, ok := d.index[p.Name]; ok {
				p.Default.Assumed = true
				assumed = append(assumed, assumption{i, set.line, p.Default})
			}
		}
	}
	return eachLine(io.NewSectionReader(file, 0, o.size), func(l line) error {
		if l.number == o.headerLine {
			return nil
		}
		r, err := d.decode(l.text)
		if err == nil && r.Event != addition {
			for _, a := range assumed {
				if l.number < a.until && r.Params[a.param].Type == Absent {
					r.Params[a.param] = a.value
				}
			}
			err = visit(r)
		}
		if err != nil {
			return atLine(l.number, err)
		}
		return nil
	})
}

// A Snapshot is a journal as it stood when it was opened, less any write that was under way. It
// neither writes nor locks.
type Snapshot struct {
	// Header is the study as it was last described. A file may give no more of a parameter than
	// its name and kind.
	Header Header

	file    *os.File
	outline outline
}

// OpenSnapshot opens the journal at path for reading.
func OpenSnapshot(path string) (*Snapshot, error) {
	info, err := os.Stat(path) // before opening, which would wait for a pipe's writer
	if err != nil {
		return nil, fmt.Errorf("journal: %w", err)
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("journal %s: %w", path, errIrregular)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("journal: %w", err)
	}
	o, err := survey(file, info.Size())
	if err == nil && o.headerLine == 0 {
		err = errors.New("it has no header yet")
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("journal %s: %w", path, err), file.Close())
	}
	s := &Snapshot{Header: Header{o.header.Maximize, o.latest}, file: file, outline: o}
	if added, err := s.Header.continues(o.header); err != nil || added != nil {
		s.Header.Study = o.header.bare() // a later description was too long to record
	}
	return s, nil
}

// Replay passes the records to visit in order. Their slices are valid only during the call.
func (s *Snapshot) Replay(visit func(Record) error) error {
	if err := s.outline.replay(s.file, s.Header.Study, nil, visit); err != nil {
		return fmt.Errorf("journal %s: %w", s.file.Name(), err)
	}
	return nil
}

// Close closes the file.
func (s *Snapshot) Close() error { return s.file.Close() }
