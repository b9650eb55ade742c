package main

import "strings"

const maxLine = 64 << 10

// A lineWriter passes on each line that is not blank, trimmed and cut to maxLine
// bytes, so that a program may print any amount. A carriage return ends a line
// too, as progress bars use it.
type lineWriter struct {
	each    func(line string)
	partial []byte
}

func (w *lineWriter) Write(p []byte) (int, error) {
	for _, b := range p {
		if b == '\n' || b == '\r' {
			w.flush()
		} else if len(w.partial) < maxLine {
			w.partial = append(w.partial, b)
		}
	}
	return len(p), nil
}

func (w *lineWriter) flush() {
	if line := strings.TrimSpace(string(w.partial)); line != "" {
		w.each(line)
	}
	w.partial = w.partial[:0]
}
