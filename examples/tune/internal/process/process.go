// Package process runs a command as a group of processes that ends as one, and
// measures what it used.
package process

import (
	"context"
	"io"
	"os"
	"os/exec"
	"runtime"
	"time"
)

// poll is how often a group that is ending is looked at.
const poll = 10 * time.Millisecond

// A Command is a program to run.
type Command struct {
	Args           []string
	Env            []string // nil for this process's own
	Stdout, Stderr io.Writer
	Grace          time.Duration // between asking the group to end and killing it
	WantRSS        bool          // take the trouble to get Result.RSS right
}

// A Result says how a command ended. CPU and RSS cover the command and those of
// its descendants that were waited for.
type Result struct {
	Stopped     bool   // it was told to end
	Status      string // as in "exit status 3" or "signal: killed"
	Code        int    // the exit status, or -1 after a signal
	FromOutside bool   // it ended as it does when someone asks it to
	Wall, CPU   time.Duration
	RSS         int64 // bytes in memory at the peak of the largest process
}

// Run runs the command until it exits or ctx ends, and then ends whatever it
// started. The error is not nil only if the command could not be run.
func (c Command) Run(ctx context.Context) (Result, error) {
	if ctx.Err() != nil {
		return Result{Stopped: true}, nil
	}
	stdout, err := newStream(c.Stdout)
	if err != nil {
		return Result{}, err
	}
	defer stdout.finish()
	stderr, err := newStream(c.Stderr)
	if err != nil {
		return Result{}, err
	}
	defer stderr.finish()

	// Linux signals a child when the thread that started it ends, so this one
	// must outlive the child.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()

	cmd := exec.Command(c.Args[0], c.Args[1:]...)
	cmd.Env, cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = c.Env, stdout.in, stderr.in, ownGroup()
	launch := start
	if c.WantRSS {
		launch = startApart
	}
	wait, err := launch(cmd)
	stdout.in.Close()
	stderr.in.Close()
	if err != nil {
		return Result{}, err
	}
	defer cmd.Process.Release()
	var result Result
	exited := make(chan struct{})
	go func() {
		defer close(exited)
		result, err = wait()
	}()

	g, stopped := group{cmd.Process}, false
	select {
	case <-exited:
		patience := g.spareFilters(c.Grace)
		await(patience, func() bool { return closed(stdout.done) && closed(stderr.done) || g.empty() })
	case <-ctx.Done():
		stopped = true
		g.stop()
		await(c.Grace, func() bool { return closed(exited) && g.empty() })
	}
	g.kill()
	<-exited
	result.Stopped = stopped
	return result, err
}

// A group is a command and everything that it starts.
type group struct{ leader *os.Process }

func await(limit time.Duration, done func() bool) {
	for deadline := time.Now().Add(limit); !done() && time.Now().Before(deadline); {
		time.Sleep(poll)
	}
}

func closed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}
