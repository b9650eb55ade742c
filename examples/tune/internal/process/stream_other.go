//go:build !unix

package process

import "time"

// drain lets the copying go on until the pipe ends or falls silent, since here
// a pipe cannot be read without blocking.
func (s *stream) drain() {
	const patience = 20 // times lag, for a stray process that never falls silent
	for range patience {
		before := s.moves.Load()
		select {
		case <-s.done:
			return
		case <-time.After(lag):
		}
		if before%2 == 1 && s.moves.Load() == before {
			break
		}
	}
	s.out.Close()
	<-s.done
}
