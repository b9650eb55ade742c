package process

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
)

// Linux starts a new program's peak memory at that of the process that started
// it, and a study grows. So a command whose memory matters is started by a
// go-between: a fresh copy of this program, which takes only a few megabytes.

const (
	goBetween = "tune-go-between" // its argument 0, followed by the command's path and arguments
	accountFD = 3
)

// An account is what the go-between sends back.
type account struct {
	Result
	Error string
}

func init() {
	if len(os.Args) < 3 || os.Args[0] != goBetween {
		return
	}
	// The command gets the group's signals too, and its answer to them must be
	// reported. Signals that are caught here have their usual effect there.
	for _, sig := range StopSignals() {
		if !signal.Ignored(sig) {
			signal.Notify(make(chan os.Signal, 1), sig)
		}
	}
	syscall.CloseOnExec(accountFD)
	cmd := &exec.Cmd{Path: os.Args[1], Args: os.Args[2:], Stdout: os.Stdout, Stderr: os.Stderr, SysProcAttr: new(syscall.SysProcAttr)}
	endWithParent(cmd.SysProcAttr)
	var a account
	wait, err := start(cmd)
	if err == nil {
		a.Result, err = wait()
	}
	if err != nil {
		a.Error = err.Error()
	}
	if json.NewEncoder(os.NewFile(accountFD, "account")).Encode(a) != nil {
		os.Exit(1)
	}
	os.Exit(0)
}

// startApart is like start, through a go-between.
func startApart(cmd *exec.Cmd) (func() (Result, error), error) {
	out, in, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer in.Close()
	cmd.Path, cmd.Args = "/proc/self/exe", append([]string{goBetween, cmd.Path}, cmd.Args...)
	cmd.ExtraFiles = []*os.File{in}
	cmd.SysProcAttr.Pdeathsig = syscall.SIGKILL // and its death asks the command to end
	wait, err := start(cmd)
	if err != nil {
		out.Close()
		return nil, err
	}
	return func() (Result, error) {
		defer out.Close()
		own, err := wait()
		var a account
		switch {
		case err != nil || json.NewDecoder(out).Decode(&a) != nil: // it was killed, with the group
			return own, err
		case a.Error != "":
			return Result{}, errors.New(a.Error)
		}
		return a.Result, nil
	}, nil
}
