package journal

import (
	"errors"
	"io"
	"math"
	"slices"
	"sync"
)

// A batch holds some lines on their way from the file to whoever replays them.
type batch struct {
	*decoder
	text  []byte
	lines []batchLine

	decoding sync.WaitGroup
	records  []Record // of the first lines; those beyond its length keep their memory
	err      error    // what comes after them
}

type batchLine struct{ number, end int } // in the file, and in the batch's text

// Limits on a batch. A short line of progress has as many values as a long one.
const batchBytes, batchValues = 256 << 10, 16 << 10

var errUnwanted = errors.New("no more records are wanted")

// replay passes the whole records of a file to visit, with their values in the order of s. The
// parameters of s that the file lacks are in added. Other goroutines read and decode them meanwhile.
func (o *outline) replay(file io.ReaderAt, s Study, added []Param, visit func(*Record) error) error {
	const batches = 6
	empty, full := make(chan *batch, batches), make(chan *batch, batches)
	for range batches {
		empty <- new(batch)
	}
	go o.read(file, s, o.assumptions(s, added), empty, full)
	defer func() {
		close(empty)
		for b := range full {
			b.decoding.Wait()
		}
	}()
	whenChanged := !s.sameConditions(o.latest)
	for b := range full {
		b.decoding.Wait()
		for i := range b.records {
			if b.records[i].Event == addition {
				continue
			}
			b.records[i].WhenChanged = whenChanged
			if err := visit(&b.records[i]); err != nil {
				return atLine(b.lines[i].number, err)
			}
		}
		if b.err != nil {
			return b.err
		}
		b.text, b.lines = b.text[:0], b.lines[:0]
		empty <- b
	}
	return nil
}

// read fills batches until the file ends or there are no more, and then closes full.
func (o *outline) read(file io.ReaderAt, s Study, assumed []assumption, empty <-chan *batch, full chan<- *batch) {
	defer close(full)
	send := func(b *batch) {
		b.decoding.Add(1)
		go b.decodeAll(s, assumed)
		full <- b
	}
	b := <-empty
	err := eachLine(io.NewSectionReader(file, 0, o.size), func(l line) error {
		if l.number == o.headerLine {
			return nil
		}
		b.text = append(b.text, l.text...)
		if b.lines = append(b.lines, batchLine{l.number, len(b.text)}); len(b.text) > batchBytes || len(b.lines)*len(s.Params) > batchValues {
			send(b)
			if b = <-empty; b == nil {
				return errUnwanted
			}
		}
		return nil
	})
	if b != nil {
		b.err = err
		send(b)
	}
}

func (b *batch) decodeAll(s Study, assumed []assumption) {
	defer b.decoding.Done()
	if b.decoder == nil {
		b.decoder = newDecoder(s)
	}
	b.records = slices.Grow(b.records[:0], len(b.lines))
	start := 0
	for i, l := range b.lines {
		r := &b.records[:i+1][i]
		if err := b.decode(r, b.text[start:l.end]); err != nil {
			b.err = atLine(l.number, err)
			return
		}
		for _, a := range assumed {
			if l.number < a.until && r.Params[a.param].Type == Absent {
				r.Params[a.param] = a.value
			}
		}
		b.records, start = b.records[:i+1], l.end
	}
}

// An assumption is the value of a parameter in the records from before it was added.
type assumption struct {
	param, until int // the line from which records have the parameter
	value        Value
}

func (o *outline) assumptions(s Study, added []Param) (assumed []assumption) {
	for _, set := range append(slices.Clip(o.additions), addedSet{math.MaxInt, added}) {
		for _, p := range set.params {
			if i := slices.IndexFunc(s.Params, func(q Param) bool { return q.Name == p.Name }); i >= 0 {
				p.Default.Assumed = true
				assumed = append(assumed, assumption{i, set.line, p.Default})
			}
		}
	}
	return assumed
}
