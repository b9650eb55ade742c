//go:build unix

package process

import (
	"os"
	"runtime"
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

// endedFromOutside reports whether someone asked the command to end. Shells and
// srun pass on a child's signal as the exit status 128 + n. SIGKILL is not such
// a request: it is how a program that takes too much memory ends.
func endedFromOutside(state *os.ProcessState) bool {
	sig := syscall.Signal(state.ExitCode() - 128)
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		sig = status.Signal()
	}
	return sig == syscall.SIGTERM || sig == syscall.SIGINT || sig == syscall.SIGHUP
}

func peakRSS(state *os.ProcessState) int64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	switch {
	case !ok:
		return 0
	case runtime.GOOS == "darwin" || runtime.GOOS == "ios":
		return int64(usage.Maxrss)
	}
	return int64(usage.Maxrss) << 10
}
