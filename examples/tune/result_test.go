package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/bopro-go/bopro/bo"
)

func TestUnitsAreConvertedAcrossAResume(t *testing.T) {
	s := newStage(t)
	const flags = "-float x=0:1 -goal time -limit heap<=1GiB -journal j -csv out.csv -budget "
	tune := s.tune(flags+"2", "{x}")
	s.next().finish("time: 57.0 ms heap=512MiB")
	s.next().finish("time: 695.00us heap=2GiB")
	tune.wantExit(0)
	wantText(t, &tune.stderr, `read name=time value=57 unit=ms line="time: 57.0 ms heap=512MiB"`)
	wantEqual(t, "times that it says so", strings.Count(tune.stderr.String(), "read name=time"), 1)

	tune = s.tune(flags+"4 -target 0.05s", "{x}")
	s.next().finish("time: 1.058 s heap=0")
	s.next().finish("time: 1m30s heap=1GB")
	tune.wantExit(0)
	wantEqual(t, "results", s.results(), "done:57 done:0.695 done:1058 done:90000")
	wantText(t, &tune.stdout, "value:   57 ms time\nlimits:  0.5 GiB heap (at most 1)")
}

func TestTheLastLineMayHaveAUnit(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-float x=0:1 -budget 2 -csv out.csv", "{x}")
	s.next().finish("1.058 s")
	s.next().finish("57.0 ms")
	tune.wantExit(0)
	wantEqual(t, "results", s.results(), "done:1.058 done:0.057")
}

func TestEarlierResultsWithoutAUnitKeepTheirMeaning(t *testing.T) {
	s := newStage(t)
	s.write("j", `{"journal":"bopro","version":1,"direction":"minimize","labels":{"goal":"time"},"space":[{"name":"x","kind":"float"}]}
{"id":0,"state":"done","params":{"x":0.5},"value":57}
`)
	const flags = "-float x=0:1 -goal time -journal j -csv out.csv -budget "
	tune := s.tune(flags+"9", "{x}")
	s.next().finish("time=1.058s")
	tune.wantExit(exitFailure)
	wantText(t, &tune.stderr, "-unit time=UNIT")

	tune = s.tune(flags+"2 -unit time=ms", "{x}")
	s.next().finish("time=1.058s")
	tune.wantExit(0)
	wantEqual(t, "results", s.results(), "done:57 abandoned: done:1058")

	s.write("old.csv", "x,time\n0.5,57\n0.7,1058\n")
	tune = s.tune("-float x=0:1 -goal time -import old.csv -budget 3", "{x}")
	s.next().finish("time=60ms")
	tune.wantExit(0)
	wantText(t, &tune.stderr, "the earlier results have no unit")
}

func TestAMisspeltGoalEndsTheRunAndLeavesNoMark(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-float x=0:1 -goal los -journal j", "{x}")
	s.next().finish("los=nan") // which is the point's fault
	for range maxUnreadable {
		s.next().finish("loss=1")
	}
	tune.wantExit(exitFailure)
	wantText(t, &tune.stderr, "3 runs ended well", "it has loss")

	tune = s.tune("-float x=0:1 -goal loss -journal j -budget 2 -csv out.csv", "{x}")
	s.next().finish("loss=1")
	tune.wantExit(0)
	wantEqual(t, "results", s.results(), "failed: abandoned: abandoned: abandoned: done:1")
}

func TestSeveralBenchmarksEndTheRunAtOnce(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-float x=0:1 -goal ns/op", "{x}")
	s.next().finish("BenchmarkA 1 5 ns/op\nBenchmarkB 1 6 ns/op")
	tune.wantExit(exitFailure)
	wantText(t, &tune.stderr, "for 5, write 'BenchmarkA ns/op'", "for 6, write 'BenchmarkB ns/op'")
}

func TestANameThatIsItsUnitIsShownOnce(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-float x=0:1 -goal MB/s -read MB/s=,(.*) -budget 1", "{x}")
	s.next().finish("5 MB/s, 7 MB/s")
	tune.wantExit(0)
	wantText(t, &tune.stdout, "7 MB/s\n")
}

func TestAPrintedNumberWithABuiltInName(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-float x=0:1 -goal cpu -budget 1", "{x}")
	s.next().finish("cpu=123")
	tune.wantExit(0)
	wantText(t, &tune.stderr, "write printed.cpu")

	tune = s.tune("-float x=0:1 -goal printed.cpu -budget 1 -csv out.csv", "{x}")
	s.next().finish("cpu=123")
	tune.wantExit(0)
	wantEqual(t, "results", s.results(), "done:123")
}

func TestAStepMayComeOnAnEarlierLine(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-float x=0:1 -goal val_loss -step Epoch -budget 1 -journal j", "{x}")
	s.next().finish("Epoch 1/3\n9/9 - 1s - loss: 4 - val_loss: 3\nEpoch 2/3\n9/9 - 1s - val_loss: 2\n\rEpoch 3: 100%|#| 9/9 [00:01<00:00, 9it/s, val_loss=1.0]")
	tune.wantExit(0)
	o, err := bo.Read(filepath.Join(s.dir, "j"))
	check(t, err)
	wantEqual(t, "curve", fmt.Sprint(o.Trials()[0].Curve), "[{1 3} {2 2} {3 1}]")
}

func TestTheReportReloadsOnlyWhileTheStudyRuns(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-float x=0:1 -budget 2 -report r.html", "{x}")
	s.next().finish("1")
	last := s.next()
	wantText(t, s.read("r.html"), `http-equiv="refresh"`)
	last.finish("2")
	tune.wantExit(0)
	wantEqual(t, "the last page reloads", strings.Contains(s.read("r.html"), "refresh"), false)
}

func TestASlowCommandIsCutOffAndTimeRunsOut(t *testing.T) {
	s := newStage(t)
	s.write("old.csv", "x,wall,cost\n0.5,0.5,3599.7\n")
	tune := s.tune("-float x=0:1 -goal wall -cutoff -time 1h -import old.csv -csv out.csv", "{x}")
	tune.wantExit(0) // the puppet waits for orders until it is ended
	wantEqual(t, "results", s.results(), "done:0.5 stopped:0.55")
	wantText(t, &tune.stderr, "trial cut off", "allowance spent")
}

func TestTimeLeftIsSharedAmongWorkers(t *testing.T) {
	m := meter{c: &config{allowance: time.Hour, options: bo.Options{Workers: 4}}, began: time.Now(), spentBefore: 1200}
	wantEqual(t, "time left", clock(m.allowanceLeft(m.began.Add(time.Minute))), "9m00s")
}
