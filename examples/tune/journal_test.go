package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/bopro-go/bopro/bo"
)

func TestPlannersWaitTheirTurn(t *testing.T) {
	s := newStage(t)
	s.alone("-float x=0:1 -goal yield:max -limit cost<=2 -journal j -suggest 1")
	var planners []*coordinator
	for range 4 {
		planners = append(planners, s.start(strings.Fields("-journal j -suggest 1")))
	}
	ids := map[string]bool{}
	for _, p := range planners {
		p.wantExit(0)
		header, row, _ := strings.Cut(p.stdout.String(), "\n")
		wantEqual(t, "the header", header, "id,x,yield,cost")
		ids[row[:2]] = true
	}
	wantEqual(t, "different trials", len(ids), 4)
	s.write("filled.csv", "id,yield,cost\n1,3,1\n2,9,1\n3,20,5\n")
	wantText(t, &s.alone("-journal j -import filled.csv").stdout, "value:   9 yield")
}

func TestAPlannerGivesUpAndSaysWhoHoldsTheJournal(t *testing.T) {
	newStage(t) // which skips systems without locks
	c := config{space: bo.Space{bo.Bool("b")}, options: bo.Options{Journal: filepath.Join(t.TempDir(), "j")}, patience: time.Millisecond}
	holder, err := c.awaitJournal()
	check(t, err)
	defer holder.Close()
	_, err = c.awaitJournal()
	wantText(t, err, "gave up after 1ms", "in use by")
	if locks, _ := os.ReadFile("/proc/locks"); runtime.GOOS == "linux" && len(locks) > 0 {
		wantText(t, err, fmt.Sprint("process ", os.Getpid()))
	}
}

func TestOurOwnCSVIsConvertedToTheStudysUnits(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-float x=0:1 -goal time -limit mem<=1GB -budget 2 -csv e.csv", "{x}")
	s.next().finish("time=1s mem=400MB")
	s.next().finish("time=2s mem=200MB")
	tune.wantExit(0)
	wantText(t, &s.alone("-float x=0:1 -goal time -limit mem<=250MB -import e.csv").stdout, "value:   2 s time\nlimits:  200 MB mem")
}

func TestReadChoosesTheNumber(t *testing.T) {
	const output = "Time: 54.1 ms ± 2.2 ms [User: 1.0 ms]\nRange: 51.7 ms … 1.5 s"
	s := newStage(t)
	tune := s.tune("-float x=0:1 -goal ms", "{x}")
	s.next().finish(output)
	tune.wantExit(exitFailure)
	wantText(t, &tune.stderr, "several numbers", "for `1.0 ms` in", "-read 'ms=^Time:")

	for flags, want := range map[string]string{`-goal top -read top=….(.*)`: "done:1.5", `-read value=User:.([^]]*)`: "done:1", `-goal a -read a=b(c)`: "failed:"} {
		tune = s.tune("-float x=0:1 -budget 1 -csv out.csv "+flags, "{x}")
		s.next().finish(output)
		tune.cmd.Wait()
		wantEqual(t, flags, s.results(), want)
	}
	for flags, want := range map[string]string{
		"-goal a -read b=(1)": "name of a -goal", "-goal a -read a=1": "parentheses", "-goal a -read a=(": "missing closing",
		"-goal wall -read wall=(1)": "printed.wall", "-read value=(1) -read value=(2)": "twice",
	} {
		_, err := parseFlags(strings.Fields(flags+" -bool b {b}"), nil)
		wantText(t, err, want)
	}
}

func TestASubBenchmarkCanBeNamed(t *testing.T) {
	c, err := parseFlags([]string{"-goal", "BenchmarkEnc/size=10:a-2 ns/op", "-goal", "BenchmarkEnc/n=1 MB/s:max", "-bool", "b", "{b}"}, nil)
	check(t, err)
	wantEqual(t, "goals", fmt.Sprint(goalNames(c.options.Goals), c.options.Goals[1].Maximize), "[BenchmarkEnc/size=10:a-2 ns/op BenchmarkEnc/n=1 MB/s] true")
}

func TestAScriptThatCouldBeLeftOutGetsAWarning(t *testing.T) {
	for arg, warns := range map[string]bool{"gcc {b?-march=native} a.c": true, "{b?-a -b}": false, "echo {b}": false} {
		c, err := parseFlags([]string{"-bool", "b", "./{b}", "-c", arg}, nil)
		check(t, err)
		wantEqual(t, arg, strings.Contains(fmt.Sprint(c.warnings(1)), `"$@"`), warns)
	}
}

func TestAStreamIsKnownByItsName(t *testing.T) {
	wantEqual(t, "/dev/stdout", streamAt("/dev/stdout", nil), os.Stdout)
	wantEqual(t, "/dev/fd/2", streamAt("/dev/fd/2", nil), os.Stderr)
	wantEqual(t, "another path", streamAt("stdout", nil), nil)
}
