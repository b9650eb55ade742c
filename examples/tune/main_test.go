package main

import (
	"strings"
	"testing"
)

func TestValuesReachArgumentsWithoutAShell(t *testing.T) {
	s := newStage(t)
	tune := s.tune(`-choice c=$HOME;*|{n}'>x -int n=7:7 -bool b`, "{c}", "two words {n}", "", "{b?--on}")
	got := map[string]bool{}
	for range 2 {
		p := s.next()
		got[strings.Join(p.Args, "¦")] = true
		p.finish("1")
	}
	tune.wantExit(0)
	const want = `$HOME;*|{n}'>x¦two words 7¦`
	if !got[want] || !got[want+"¦--on"] {
		t.Errorf("the arguments were %v, want %s with and without --on", got, want)
	}
	wantText(t, &tune.stderr, "space exhausted")
}

func TestTheBestIsPrintedAndFilesAreWritten(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-float x=0:1 -maximize -constraints 1 -budget 4 -csv out.csv -report out.html", "{x}")
	s.next().finish("1 0")
	best := s.next()
	best.do(order{Stdout: "99 0\n10%\r100%\r 2.5 -1\r\n\n", Stderr: "98 0\n", Exit: true})
	s.next().finish("3 0.1")
	s.next().do(order{Stdout: "4 0\n", Stderr: "diverged", Exit: true, Status: 3})
	tune.wantExit(0)

	x := best.Args[0]
	wantText(t, &tune.stdout, "value:   2.5\npoint:   x="+x+"\ncommand: ", " "+x+"\n")
	wantText(t, &tune.stderr, "feasible=false", "exit status 3", "budget spent")
	wantEqual(t, "mentions of the failure", strings.Count(tune.stderr.String(), "diverged"), 1)
	wantEqual(t, "results", s.results(), "done:1 done:2.5 done:3 failed:")
	wantText(t, s.read("out.html"), "Tuning ", "<svg", "diverged", "</html>")
}

func TestWorkersDoNotWaitForEachOther(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-float x=0:1 -workers 3 -budget 5 -csv out.csv", "{x}")
	slow := []*puppet{s.next(), s.next()}
	for range 3 {
		s.next().finish("1")
	}
	for _, p := range slow {
		p.finish("1")
	}
	tune.wantExit(0)
	wantEqual(t, "results", s.results(), "done:1 done:1 done:1 done:1 done:1")
}

func TestALostRunCostsNoBudget(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-float x=0:1 -budget 1 -csv out.csv", "{x}")
	s.next().do(order{Exit: true, Status: exitTryAgain})
	s.next().finish("1")
	tune.wantExit(0)
	wantEqual(t, "results", s.results(), "abandoned: done:1")
}

func TestATrialThatTimesOutFails(t *testing.T) {
	s := newStage(t)
	for _, timeout := range []string{"1ns", "50ms"} {
		tune := s.tune("-float x=0:1 -budget 1 -csv out.csv -timeout "+timeout, "{x}")
		tune.wantExit(exitFailure)
		wantText(t, &tune.stderr, "timed out after "+timeout)
		wantEqual(t, "results", s.results(), "failed:")
	}
}

func TestAKilledStudyResumes(t *testing.T) {
	s := newStage(t)
	const flags = "-float x=0:1 -budget 3 -journal study.jsonl -csv out.csv"
	tune := s.tune(flags, "{x}")
	s.next().finish("1")
	pending := s.next()
	check(t, tune.cmd.Process.Kill())
	wantEqual(t, "tune finished the study", tune.cmd.Wait() == nil, false)

	tune = s.tune(flags, "{x}")
	again := s.next()
	wantEqual(t, "the first point after resuming", again.Args[0], pending.Args[0])
	again.finish("2")
	s.next().finish("3")
	tune.wantExit(0)
	wantEqual(t, "results", s.results(), "done:1 done:2 done:3")
}

func TestImportingAgainAddsOnlyNewRows(t *testing.T) {
	s := newStage(t)
	const flags = "-float x=0:1 -budget 2 -journal study.jsonl -import old.csv -csv out.csv"
	const old = "x,value,note\n0.5,1,\n0.25,NaN,\n"
	s.write("old.csv", old)
	tune := s.tune(flags, "{x}")
	tune.wantExit(0)
	wantText(t, &tune.stderr, "ignoring unknown columns", "note")
	s.write("old.csv", old+"0.5,1,measured twice\n")
	s.tune(flags, "{x}").wantExit(0)
	wantEqual(t, "results", s.results(), "done:1 failed: done:1")
}

func TestAStudyWithoutASuccessFails(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-float x=0:1 -budget 1 -csv out.csv -verbose", "{x}")
	s.next().finish("starting\nloss: 3")
	tune.wantExit(exitFailure)
	wantText(t, &tune.stderr, "$ ", "  starting\n", "`loss: 3`; want one number")
	wantEqual(t, "output", tune.stdout.String(), "")
	wantEqual(t, "results", s.results(), "failed:")
}

func TestMistakesAreReportedBeforeAnyTrial(t *testing.T) {
	s := newStage(t)
	const old = "x,value\n0.5,high\n"
	s.write("old.csv", old)
	for _, test := range []struct {
		flags  string
		status int
		want   string
	}{
		{"-workers 0", exitUsage, "-workers"},
		{"-report missing/out.html", exitFailure, "out.html"},
		{"-journal same -csv ./same", exitFailure, "would replace same"},
		{"-import old.csv -csv old.csv", exitFailure, "would replace old.csv"},
		{"-import old.csv", exitFailure, "old.csv: bo: cannot import: row 2"},
		{"-journal old.csv", exitFailure, "line 1"},
	} {
		tune := s.tune("-float x=0:1 "+test.flags, "{x}")
		tune.wantExit(test.status)
		wantText(t, &tune.stderr, test.want)
	}
	wantEqual(t, "old.csv", s.read("old.csv"), old)
}
