package process

import (
	"io"
	"os"
	"sync/atomic"
)

// A stream copies what a group writes. Unlike the pipes of package exec, it can
// be finished while some stray process still holds it open.
type stream struct {
	in, out *os.File
	to      io.Writer
	done    chan struct{}
	moves   atomic.Int64 // counts the starts and ends of reads, so it is odd during one
}

func newStream(to io.Writer) (*stream, error) {
	out, in, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	s := &stream{in: in, out: out, to: to, done: make(chan struct{})}
	go s.copy()
	return s, nil
}

func (s *stream) copy() {
	defer close(s.done)
	buffer := make([]byte, 64<<10)
	for {
		s.moves.Add(1)
		n, err := s.out.Read(buffer)
		s.moves.Add(1)
		_, _ = s.to.Write(buffer[:n]) // the command must not block, whatever becomes of its output
		if err != nil {
			return
		}
	}
}

// finish passes on what has been written so far, and waits for no more.
func (s *stream) finish() {
	s.in.Close()
	s.drain()
	s.out.Close()
}
