//go:build unix

package process

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

// Scripts sleep for an hour and have an hour's grace, so any needless wait hangs the test.

// script returns a command that runs text in a shell, in a folder of its own.
func script(t *testing.T, shell, text string) (Command, *bytes.Buffer) {
	t.Helper()
	if _, err := exec.LookPath(shell); err != nil || testing.Short() {
		t.Skip("needs child processes and ", shell)
	}
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	t.Chdir(t.TempDir())
	stdout := new(bytes.Buffer)
	return Command{Args: []string{shell, "-c", text}, Stdout: stdout, Stderr: new(bytes.Buffer), Grace: time.Hour}, stdout
}

func run(t *testing.T, ctx context.Context, c Command) Result {
	t.Helper()
	result, err := c.Run(ctx)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// untilWritten returns a context that ends when the command writes to standard error.
func untilWritten(t *testing.T, c *Command) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	c.Stderr = trigger(cancel)
	return ctx
}

type trigger func()

func (f trigger) Write(p []byte) (int, error) {
	if len(p) > 0 {
		f()
	}
	return len(p), nil
}

func TestTheWholeGroupGetsItsGrace(t *testing.T) {
	for _, wantRSS := range []bool{false, true} {
		// The outer shell dies at once, and the program holds neither of its pipes.
		c, _ := script(t, "sh", `sh -c 'trap "sleep 0.2; echo saved; exit" TERM; echo ready >&2; exec 2>&-; while :; do sleep 0.05; done' >log; tail -1 log`)
		c.WantRSS = wantRSS
		result := run(t, untilWritten(t, &c), c)
		if log, _ := os.ReadFile("log"); !result.Stopped || string(log) != "saved\n" {
			t.Errorf("got %+v and the log %q, want a stopped program that saved its work", result, log)
		}
	}
}

func TestWhatOutstaysItsGraceIsKilled(t *testing.T) {
	c, _ := script(t, "sh", `trap "" TERM; echo ready >&2; sleep 3600`)
	c.Grace = 20 * time.Millisecond
	if result := run(t, untilWritten(t, &c), c); result.Status != "signal: killed" {
		t.Errorf("got %+v, want a killed command", result)
	}
}

func TestBackgroundJobsAreNeitherAwaitedNorHeard(t *testing.T) {
	for _, text := range []string{
		`(sleep 3600; echo 999) & echo 1`,
		`(trap "echo 999" TERM; sleep 3600; echo 999) & echo 1`,
		`(sleep 3600; echo 999) | cat & sleep 0.1; echo 1`,
	} {
		c, stdout := script(t, "sh", text)
		if run(t, t.Context(), c); stdout.String() != "1\n" {
			t.Errorf("%s: got %q, want 1", text, stdout)
		}
	}
}

func TestAProcessThatLeftTheGroupIsNotAwaited(t *testing.T) {
	c, stdout := script(t, "bash", `mkfifo gate; set -m; cat gate & echo 1`)
	if run(t, t.Context(), c); stdout.String() != "1\n" {
		t.Errorf("got %q, want 1", stdout)
	}
	if err := os.WriteFile("gate", nil, 0); err != nil { // lets it end
		t.Error(err)
	}
}

func TestFilteredOutputIsReadWhole(t *testing.T) {
	texts := []string{`seq 50000 | tee log`, `exec > >(tee log); seq 50000`}
	if runtime.GOOS == "linux" {
		texts = append(texts, `exec > >(sleep 0.4; cat); echo 50000`, `exec > >(tail -1); sleep 3600 & seq 50000`)
	}
	for _, text := range texts {
		c, stdout := script(t, "bash", text)
		if run(t, t.Context(), c); !strings.HasSuffix(stdout.String(), "50000\n") {
			t.Errorf("%s: the output's %d bytes do not end with 50000", text, stdout.Len())
		}
	}
}

func TestPeakMemoryIsTheCommandsOwn(t *testing.T) {
	const size = 96 << 20
	small, _ := script(t, "sh", "exit 3")
	large, _ := script(t, "sh", "dd if=/dev/zero of=/dev/null bs=100663296 count=1; exit 3")
	ballast := bytes.Repeat([]byte{1}, size)
	small.WantRSS, large.WantRSS = true, true
	if r := run(t, t.Context(), small); r.RSS <= 0 || r.RSS >= size || r.Code != 3 {
		t.Errorf("got %+v for a shell alone, want status 3 and less memory than its caller has", r)
	}
	if r := run(t, t.Context(), large); r.RSS < size || r.RSS > 2*size || r.CPU <= 0 || r.Wall <= 0 {
		t.Errorf("got %+v, want about %d bytes and some time", r, size)
	}
	runtime.KeepAlive(ballast)
}

func TestAProgramThatCannotStartIsAnError(t *testing.T) {
	c, _ := script(t, "sh", "")
	for _, c.WantRSS = range []bool{false, true} {
		for _, name := range []string{"no-such-program", filepath.Join(t.TempDir(), "no-such-program")} {
			c.Args = []string{name}
			if _, err := c.Run(t.Context()); err == nil || !strings.Contains(err.Error(), name) {
				t.Errorf("got %v, want an error that names %s", err, name)
			}
		}
	}
}
