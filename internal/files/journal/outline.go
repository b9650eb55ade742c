package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"
)

// An outline is what must be known of a file before its records can be read: how much of it is
// whole, and what study it holds. Finding it first means that no record has to be held back, however
// long an import is.
type outline struct {
	size    int64 // of the part that holds whole records
	unended bool  // that part's last line lacks a line feed
	dropped int   // the first line past it that is not blank, or 0
	holed   bool  // there are zeros past it

	headerLine int        // its number, or 0 if there is no header yet
	header     Header     // with the parameters that were added since
	additions  []addedSet // oldest first
	latest     Study      // the last description
}

// An addedSet holds parameters that the records before a line lack.
type addedSet struct {
	line   int
	params []Param
}

// A surveyor makes an outline. It decodes few lines, and leaves most damage for replay to find.
type surveyor struct {
	whole  outline // as of the last line that does not wait for another
	before outline // as of the one before, in case that line is torn
	last   line    // that line

	latest Study // as of the current line
	torn   error // the fault of a header that is forgiven if nothing follows it
}

// errHole ends a survey.
var errHole = errors.New("the line has zeros")

func survey(file io.ReaderAt, length int64) (outline, error) {
	var s surveyor
	if err := eachLine(io.NewSectionReader(file, 0, length), s.take); err != nil && err != errHole {
		return outline{}, err
	}
	if s.whole.dropped == 0 && s.last.number > 0 && torn(s.last) {
		s.whole = s.before
		s.leave(s.last)
	}
	return s.whole, nil
}

func (s *surveyor) take(l line) error {
	if s.whole.headerLine == 0 {
		return s.takeHeader(l)
	}
	// A file system shows zeros for blocks that never reached the disk. Later blocks may have.
	if bytes.IndexByte(l.text, 0) >= 0 || s.whole.holed && bytes.HasPrefix(l.text, []byte(progressStart)) {
		s.whole.holed = true
		if s.leave(l); lostBlock(l) {
			return errHole
		}
		return nil // a stray zero is damage like any other, if a record follows it
	}
	n := glance(l.text)
	if n.study.Params != nil {
		s.latest = n.study
	}
	if n.more {
		s.leave(l)
		return nil
	}
	s.before = s.whole
	s.last = line{append(s.last.text[:0], l.text...), l.number, l.end, l.ended}
	w := &s.whole
	w.size, w.unended, w.dropped, w.latest, w.holed = l.end, !l.ended, 0, s.latest, false
	if n.added != nil {
		w.additions = append(w.additions, addedSet{l.number, n.added})
		w.header.Params = slices.Concat(w.header.Params, n.added)
	}
	return nil
}

func (s *surveyor) takeHeader(l line) error {
	if s.torn != nil {
		return s.torn
	}
	h, err := parseHeader(l.text)
	text := string(l.text)
	switch {
	case err == nil:
		s.whole = outline{size: l.end, unended: !l.ended, headerLine: l.number, header: h, latest: h.Study}
		s.latest = h.Study
	// A torn first line must be the start of a header, so that no other kind of file is ever cut.
	case (strings.HasPrefix(headerStart, text) && !l.ended || strings.HasPrefix(text, headerStart)) && cutShort(l.text):
		s.torn = atLine(l.number, err)
		s.leave(l)
	default:
		return atLine(l.number, err)
	}
	return nil
}

// lostBlock reports whether a line's zeros look like a block that was never written: they are many, or end
// where a sector does.
func lostBlock(l line) bool {
	const many, sector = 16, 512
	last := bytes.LastIndexByte(l.text, 0)
	return bytes.Contains(l.text, make([]byte, many)) || last >= 0 && (l.end-int64(len(l.text)-last))%sector == 0
}

// leave puts a line past the whole part, unless a later one completes it.
func (s *surveyor) leave(l line) {
	if s.whole.dropped == 0 {
		s.whole.dropped = l.number
	}
}

// A note is what a line says beside its record.
type note struct {
	more  bool
	study Study
	added []Param
}

// glance reads a line's note. It finds none in a line that is damaged.
func glance(text []byte) note {
	rest, more := bytes.CutSuffix(text, []byte(tiedEnd))
	has := func(s string) bool { return bytes.Contains(rest, []byte(s)) }
	// These are the ends of "more", "study" and "add", since rare first letters are found fastest. An addition has no ID.
	if !has(`ore"`) && (bytes.IndexByte(rest, 'y') < 0 || !has(`udy"`)) && !has(`\u`) && (bytes.HasPrefix(rest, []byte(`{"id":`)) || !has(`dd"`)) {
		return note{more: more}
	}
	if !json.Valid(text) {
		return note{}
	}
	var n note
	var id json.RawMessage
	var event Event
	var study json.RawMessage
	// A member of another type is someone else's.
	_ = unmarshalMembers(text, map[string]any{"more": &n.more, "study": &study, "id": &id, "event": &event, "space": &n.added})
	if json.Unmarshal(study, &n.study) != nil {
		n.study = Study{}
	}
	if id != nil || event != addition {
		n.added = nil
	}
	return n
}

// torn reports whether an interrupted write could have left the line.
func torn(l line) bool { return cutShort(l.text) || !l.ended && firstValue(l.text) != nil }

func cutShort(text []byte) bool { return errors.Is(firstValue(text), io.ErrUnexpectedEOF) }

func firstValue(text []byte) error {
	return json.NewDecoder(bytes.NewReader(text)).Decode(new(json.RawMessage))
}
