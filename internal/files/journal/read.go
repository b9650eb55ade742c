package journal

import (
	"errors"
	"io"
	"math"
	"slices"
)

// A batch holds some records on their way from the file to whoever replays them.
type batch struct {
	records []Record // those beyond its length keep their memory
	lines   []int
	err     error // what comes after them
}

// batchBytes is how much of a file makes a batch.
const batchBytes = 256 << 10

var errUnwanted = errors.New("no more records are wanted")

// replay passes the whole records of a file to visit, with their values in the order of s. The
// parameters of s that the file lacks are in added. Another goroutine decodes them meanwhile.
func (o *outline) replay(file io.ReaderAt, s Study, added []Param, visit func(*Record) error) error {
	const batches = 4
	empty, full := make(chan *batch, batches), make(chan *batch, batches)
	for range batches {
		empty <- new(batch)
	}
	go o.decodeAll(file, s, added, empty, full)
	defer func() {
		close(empty)
		for range full {
		}
	}()
	for b := range full {
		for i := range b.records {
			if err := visit(&b.records[i]); err != nil {
				return atLine(b.lines[i], err)
			}
		}
		if b.err != nil {
			return b.err
		}
		b.records, b.lines = b.records[:0], b.lines[:0]
		empty <- b
	}
	return nil
}

// decodeAll fills batches until the file ends or there are no more, and then closes full.
func (o *outline) decodeAll(file io.ReaderAt, s Study, added []Param, empty <-chan *batch, full chan<- *batch) {
	defer close(full)
	d, b, sent := newDecoder(s), <-empty, int64(0)
	assumed := o.assumptions(d, added)
	err := eachLine(io.NewSectionReader(file, 0, o.size), func(l line) error {
		if l.number == o.headerLine {
			return nil
		}
		n := len(b.records)
		b.records = slices.Grow(b.records, 1)
		r := &b.records[:n+1][n]
		if err := d.decode(r, l.text); err != nil {
			return atLine(l.number, err)
		} else if r.Event == addition {
			return nil
		}
		for _, a := range assumed {
			if l.number < a.until && r.Params[a.param].Type == Absent {
				r.Params[a.param] = a.value
			}
		}
		// Short lines of progress have as many values as long ones.
		if b.records, b.lines = b.records[:n+1], append(b.lines, l.number); l.end-sent > batchBytes || n*len(r.Params) > batchBytes/16 {
			full <- b
			if b, sent = <-empty, l.end; b == nil {
				return errUnwanted
			}
		}
		return nil
	})
	if b != nil {
		b.err = err
		full <- b
	}
}

// An assumption is the value of a parameter in the records from before it was added.
type assumption struct {
	param, until int // the line from which records have the parameter
	value        Value
}

func (o *outline) assumptions(d *decoder, added []Param) (assumed []assumption) {
	for _, set := range append(slices.Clip(o.additions), addedSet{math.MaxInt, added}) {
		for _, p := range set.params {
			if i, ok := d.index[p.Name]; ok {
				p.Default.Assumed = true
				assumed = append(assumed, assumption{i, set.line, p.Default})
			}
		}
	}
	return assumed
}
