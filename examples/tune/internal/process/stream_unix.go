//go:build unix

package process

import (
	"syscall"
	"time"
)

// maxBacklog is the most that a pipe can hold. Anything past it, once the group
// has ended, comes from a process that has left the group.
const maxBacklog = 1 << 20

// drain interrupts the copying, and empties the pipe without blocking.
func (s *stream) drain() {
	_ = s.out.SetReadDeadline(time.Now()) // a pipe always takes one
	<-s.done
	raw, err := s.out.SyscallConn()
	if err != nil {
		return
	}
	_ = raw.Control(func(fd uintptr) {
		buffer := make([]byte, 64<<10)
		for total := 0; total < maxBacklog; {
			n, err := syscall.Read(int(fd), buffer)
			if n > 0 {
				_, _ = s.to.Write(buffer[:n])
				total += n
			} else if err != syscall.EINTR {
				return
			}
		}
	})
}
