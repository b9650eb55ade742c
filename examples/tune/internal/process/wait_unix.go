//go:build unix

package process

import (
	"fmt"
	"os/exec"
	"runtime"
	"syscall"
	"time"
)

// start starts a command, and returns a function that waits for it. Unlike that of package exec, it
// also sees the system suspend a command for using the terminal from the background, and then ends it.
func start(cmd *exec.Cmd) (wait func() (Result, error), err error) {
	began := time.Now()
	return func() (Result, error) {
		for {
			var status syscall.WaitStatus
			var usage syscall.Rusage
			switch _, err := syscall.Wait4(cmd.Process.Pid, &status, syscall.WUNTRACED, &usage); {
			case err == syscall.EINTR:
			case err != nil:
				return Result{}, err
			case status.Exited() || status.Signaled():
				return resultOf(status, &usage, time.Since(began)), nil
			case status.StopSignal() == syscall.SIGTTIN || status.StopSignal() == syscall.SIGTTOU:
				group{cmd.Process}.kill()
				go syscall.Wait4(cmd.Process.Pid, nil, 0, nil) // it may belong to another user by now, and live on
				return Result{Code: -1, Status: "it asked for input at the terminal, which it cannot have: give it a key or a password beforehand"}, nil
			}
		}
	}, cmd.Start()
}

func resultOf(status syscall.WaitStatus, usage *syscall.Rusage, wall time.Duration) Result {
	r := Result{
		Status: fmt.Sprint("exit status ", status.ExitStatus()), Code: status.ExitStatus(),
		Wall: wall, CPU: time.Duration(usage.Utime.Nano() + usage.Stime.Nano()), RSS: int64(usage.Maxrss),
	}
	if runtime.GOOS != "darwin" && runtime.GOOS != "ios" {
		r.RSS <<= 10
	}
	// Shells and srun pass on a child's signal as the exit status 128 + n. SIGKILL is no request from
	// outside: it is how a program that takes too much memory ends.
	sig := syscall.Signal(r.Code - 128)
	if status.Signaled() {
		sig, r.Status = status.Signal(), "signal: "+status.Signal().String()
	}
	r.FromOutside = sig == syscall.SIGTERM || sig == syscall.SIGINT || sig == syscall.SIGHUP
	return r
}
