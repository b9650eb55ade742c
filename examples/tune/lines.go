package main

import (
	"bytes"
	"slices"
	"strings"
)

const (
	maxLine = 1 << 20
	overlap = 1 << 10
	maxTail = 4 << 10
)

// A lineWriter counts bytes, and passes on each line that is not blank, trimmed.
// A carriage return ends a line too, as progress bars use it. A program may print
// any amount: a line longer than maxLine comes in pieces, which overlap so that
// one of them has each name together with its number.
type lineWriter struct {
	each    func(line string) // nil to count only
	size    int64
	partial []byte
	tail    []byte // the last bytes, up to maxTail
}

func (w *lineWriter) Write(p []byte) (int, error) {
	w.size += int64(len(p))
	w.tail = append(w.tail, p[max(len(p)-maxTail, 0):]...)
	w.tail = slices.Delete(w.tail, 0, max(len(w.tail)-maxTail, 0))
	if w.each == nil {
		return len(p), nil
	}
	for _, b := range p {
		if b == '\n' || b == '\r' {
			w.flush()
			continue
		}
		if len(w.partial) == maxLine {
			tail := w.partial[maxLine-overlap:]
			w.flush()
			w.partial = append(w.partial, tail[bytes.IndexAny(tail[:overlap/2], " \t,")+1:]...)
		}
		w.partial = append(w.partial, b)
	}
	return len(p), nil
}

func (w *lineWriter) flush() {
	if line := strings.TrimSpace(string(w.partial)); line != "" {
		w.each(line)
	}
	w.partial = w.partial[:0]
}

// isBinary tells data from text. Text in a legacy encoding has few bytes that are not UTF-8.
func isBinary(line string) bool {
	return strings.Contains(line, "\x00") || 4*len(strings.ToValidUTF8(line, "")) < 3*len(line)
}
