//go:build unix

package main

import (
	"errors"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func TestATimeOutKillsTheWholeGroup(t *testing.T) {
	s := newStage(t)
	wait, timer := s.evaluate()
	child := s.next()
	child.do(order{Spawn: true})
	grandchild := s.next()
	child.do(order{IgnoreTerm: true})
	grandchild.do(order{IgnoreTerm: true})
	timer.Reset(0)
	wantText(t, wait(), "timed out")
	child.wantEnded()
	grandchild.wantEnded()
}

func TestWhatACommandLeavesBehindIsKilled(t *testing.T) {
	s := newStage(t)
	wait, _ := s.evaluate()
	child := s.next()
	child.do(order{Spawn: true})
	grandchild := s.next()
	child.do(order{Exit: true, Status: 3})
	wantText(t, wait(), "exit status 3")
	grandchild.wantEnded()
}

func TestSignalsTellLostRunsFromBadPoints(t *testing.T) {
	s := newStage(t)
	for sig, lost := range map[syscall.Signal]bool{syscall.SIGTERM: true, syscall.SIGKILL: false} {
		wait, _ := s.evaluate()
		check(t, syscall.Kill(s.next().PID, sig))
		err := wait()
		wantText(t, err, sig.String())
		wantEqual(t, "lost after "+sig.String(), errors.Is(err, bo.ErrLost), lost)

		wait, _ = s.evaluate()
		s.next().do(order{Exit: true, Status: 128 + int(sig)})
		wantEqual(t, "lost after a shell's status for "+sig.String(), errors.Is(wait(), bo.ErrLost), lost)
	}
}

func TestAnInterruptLeavesNoChildAndLosesNoResult(t *testing.T) {
	for _, sig := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		t.Run(sig.String(), func(t *testing.T) {
			s := newStage(t)
			// A child inherits a signal's being ignored, as in a background job, unless it is caught here.
			caught := make(chan os.Signal, 1)
			signal.Notify(caught, sig)
			const flags = "-float x=0:1 -budget 3 -workers 2 -journal study.jsonl -csv out.csv -report out.html"
			tune := s.tune(flags, "{x}")
			signal.Stop(caught)

			first, second := s.next(), s.next()
			first.finish("1")
			third := s.next()
			third.do(order{Stdout: "-1\n", Spawn: true})
			grandchild := s.next()
			check(t, tune.cmd.Process.Signal(sig))
			tune.wantExit(exitInterrupted)
			for _, p := range []*puppet{second, third, grandchild} {
				p.wantEnded()
			}
			wantText(t, &tune.stdout, "value:   1\n")
			wantText(t, &tune.stderr, "the same command resumes")
			wantText(t, s.read("out.html"), "</html>")
			before := s.results()
			if before != "done:1 abandoned: abandoned:" && before != "abandoned: done:1 abandoned:" {
				t.Errorf("the results are %q, want one done and two abandoned", before)
			}

			tune = s.tune(flags, "{x}")
			s.next().finish("2")
			s.next().finish("2")
			tune.wantExit(0)
			wantEqual(t, "results after resuming", s.results(), before+" done:2 done:2")
		})
	}
}

func TestACommandEndsWithAKilledTune(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux signals orphans")
	}
	s := newStage(t)
	tune := s.tune("-float x=0:1", "{x}")
	child := s.next()
	check(t, tune.cmd.Process.Kill())
	child.wantEnded()
}
