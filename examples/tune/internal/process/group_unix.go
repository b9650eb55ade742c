//go:build unix

package process

import (
	"os"
	"syscall"
)

// HasRSS reports whether this system gives Result.RSS.
const HasRSS = true

// StopSignals lists what should end a caller cleanly. Commands run outside the
// terminal's process group, so they would not notice these for themselves.
func StopSignals() []os.Signal {
	return []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGPIPE}
}

// ownGroup makes a command the leader of a process group, through which one
// signal reaches everything it starts.
func ownGroup() *syscall.SysProcAttr {
	attr := &syscall.SysProcAttr{Setpgid: true}
	endWithParent(attr)
	return attr
}

// signal reports whether the group had anyone to receive it.
func (g group) signal(sig syscall.Signal) bool { return syscall.Kill(-g.leader.Pid, sig) == nil }

func (g group) stop() {
	g.signal(syscall.SIGTERM)
	g.signal(syscall.SIGCONT) // a suspended process could not act on it
}

func (g group) kill() {
	g.signal(syscall.SIGKILL)
	_ = g.leader.Kill() // in case it has moved to another group
}
