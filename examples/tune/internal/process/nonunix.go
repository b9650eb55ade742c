//go:build !unix

package process

import (
	"os/exec"
	"time"
)

// HasRSS reports whether this system gives Result.RSS.
const HasRSS = false

// start starts a command, and returns a function that waits for it.
func start(cmd *exec.Cmd) (wait func() (Result, error), err error) {
	began := time.Now()
	return func() (Result, error) {
		err := cmd.Wait()
		state := cmd.ProcessState
		if state == nil {
			return Result{}, err
		}
		return Result{
			Status: state.String(), Code: state.ExitCode(), FromOutside: endedFromOutside(state),
			Wall: time.Since(began), CPU: state.UserTime() + state.SystemTime(),
		}, nil
	}, cmd.Start()
}

// Without process groups, only the command itself can be seen and killed.

func (group) empty() bool { return true }
func (g group) kill()     { _ = g.leader.Kill() }
