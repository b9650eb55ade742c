package main

import (
	"io"
	"sync"
)

// maxHeld is the most output that a backlog holds. A command that prints more has to wait for the reader.
const maxHeld = 256 << 20

// A backlog takes a command's output at once, and passes it on to a slow writer.
type backlog struct {
	mu       sync.Mutex
	changed  sync.Cond
	chunks   [][]byte
	held     int
	live     bool // it passes the output on as it comes, and not only at the end
	finished bool
	done     chan struct{}
}

func newBacklog(to io.Writer, live bool) *backlog {
	b := &backlog{live: live, done: make(chan struct{})}
	b.changed.L = &b.mu
	go func() {
		defer close(b.done)
		for chunk := b.next(); chunk != nil; chunk = b.next() {
			_, _ = to.Write(chunk) // a lineWriter never fails
		}
	}()
	return b
}

func (b *backlog) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for b.held > maxHeld {
		b.changed.Wait()
	}
	if len(p) > 0 {
		b.chunks, b.held = append(b.chunks, append([]byte(nil), p...)), b.held+len(p)
	}
	if b.live = b.live || b.held > maxHeld; b.live {
		b.changed.Broadcast()
	}
	return len(p), nil
}

// next waits for a chunk to pass on, and returns nil after the last.
func (b *backlog) next() (chunk []byte) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for !b.finished && (!b.live || len(b.chunks) == 0) {
		b.changed.Wait()
	}
	if len(b.chunks) > 0 {
		chunk, b.chunks[0] = b.chunks[0], nil
		b.chunks, b.held = b.chunks[1:], b.held-len(chunk)
		b.changed.Broadcast()
	}
	return chunk
}

// finish returns once everything has been passed on.
func (b *backlog) finish() {
	b.mu.Lock()
	b.finished = true
	b.changed.Broadcast()
	b.mu.Unlock()
	<-b.done
}
