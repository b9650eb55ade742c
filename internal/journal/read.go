package journal

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// MaxLine is the most bytes that a line may have. The longest line that can be written, with every
// name and option at its limit and made of characters that need escaping, is shorter.
const MaxLine = 16 << 20

// An extent is the part of a file that holds whole records.
type extent struct {
	size      int64
	hasHeader bool
	unended   bool // its last line lacks a line feed
	dropped   int  // the first line past it that is not blank, or 0
}

// A line is a line that is not blank, without the space round it.
type line struct {
	text   []byte
	number int
	end    int64 // the offset of the next line
	ended  bool  // by a line feed
}

// A reader passes the records of a file to a function.
type reader struct {
	header Header
	index  map[string]int
	replay func(Record) error
	values []Value
	group  []held // records that wait for the last of their group
	whole  extent
}

type held struct {
	Record
	number int
}

// read checks that a file is empty or a journal like h, and passes its records to replay.
func read(file io.Reader, h Header, replay func(Record) error) (extent, error) {
	r := &reader{header: h, index: map[string]int{}, replay: replay, values: make([]Value, len(h.Params))}
	for i, p := range h.Params {
		r.index[p.Name] = i
	}
	var tornErr error // the fault of a line that is forgiven if it is the last
	err := eachLine(file, func(l line) error {
		if tornErr != nil {
			return tornErr
		}
		err := r.take(l)
		if err != nil && r.torn(l) {
			r.whole.dropped, tornErr = l.number, err
			return nil
		}
		return err
	})
	if len(r.group) > 0 {
		r.whole.dropped = r.group[0].number
	}
	return r.whole, err
}

func eachLine(file io.Reader, visit func(line) error) error {
	in := bufio.NewReaderSize(file, 64<<10)
	var l line
	var raw []byte
	for {
		l.number++
		raw = raw[:0]
		err := bufio.ErrBufferFull
		for err == bufio.ErrBufferFull {
			var part []byte
			part, err = in.ReadSlice('\n')
			if raw = append(raw, part...); len(raw) > MaxLine {
				return atLine(l.number, fmt.Errorf("it passes the limit of %d bytes", MaxLine))
			}
		}
		if err != nil && err != io.EOF {
			return err
		}
		l.end, l.ended = l.end+int64(len(raw)), err == nil
		if l.text = bytes.TrimSpace(bytes.TrimPrefix(raw, []byte("\ufeff"))); len(l.text) > 0 {
			if err := visit(l); err != nil {
				return err
			}
		}
		if !l.ended {
			return nil
		}
	}
}

func atLine(number int, err error) error { return fmt.Errorf("line %d: %w", number, err) }

func (r *reader) take(l line) error {
	if !r.whole.hasHeader {
		if err := r.header.check(l.text); err != nil {
			return atLine(l.number, err)
		}
	} else {
		record, more, err := decode(l.text, r.index, r.values)
		if err != nil {
			return atLine(l.number, err)
		}
		if more {
			record.Params = slices.Clone(record.Params)
			r.group = append(r.group, held{record, l.number})
			return nil
		}
		for _, h := range append(r.group, held{record, l.number}) {
			if err := r.replay(h.Record); err != nil {
				return atLine(h.number, err)
			}
		}
		r.group = nil
	}
	r.whole = extent{size: l.end, hasHeader: true, unended: !l.ended}
	return nil
}

// torn reports whether an interrupted write could have left the line: it is the start of a record,
// or has the zeros that a file system shows for blocks that never reached the disk. A first line
// must be the start of a header, so that no other kind of file is ever cut.
func (r *reader) torn(l line) bool {
	if !r.whole.hasHeader {
		text := string(l.text)
		return (strings.HasPrefix(headerStart, text) && !l.ended || strings.HasPrefix(text, headerStart)) && cutShort(l.text)
	}
	return bytes.IndexByte(l.text, 0) >= 0 || cutShort(l.text) || !l.ended && !startsWhole(l.text)
}

func cutShort(text []byte) bool { return errors.Is(firstValue(text), io.ErrUnexpectedEOF) }

func startsWhole(text []byte) bool { return firstValue(text) == nil }

func firstValue(text []byte) error {
	return json.NewDecoder(bytes.NewReader(text)).Decode(new(json.RawMessage))
}
