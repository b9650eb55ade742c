package main

import (
	"errors"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

const cancelled = "slurmstepd-n1: error: *** STEP 7.0 ON n1 CANCELLED AT 2026-01-05T09:00:00"

func TestSlurmVerdict(t *testing.T) {
	for line, want := range map[string]string{
		cancelled + " ***":                                     "lost",
		"srun: Job allocation 7 has been revoked":              "lost",
		"srun: error: Node failure on n1":                      "lost",
		cancelled + " DUE TO TIME LIMIT ***":                   "failed",
		"srun: error: n1: task 0: Out Of Memory":               "failed",
		"srun: error: n1: task 0: Exited with exit code 3":     "none",
		"the program's own words: Out Of Memory, CANCELLED AT": "none",

		"srun: error: Unable to allocate resources: Requested node configuration is not available": "failed",
	} {
		got := "none"
		if err := slurmVerdict(line); errors.Is(err, bo.ErrLost) {
			got = "lost"
		} else if err != nil {
			got = "failed"
		}
		wantEqual(t, line, got, want)
	}
}

// say returns once tune has read the line, as what follows it overflows a pipe.
func (p *puppet) say(line string) { p.do(order{Stderr: line + strings.Repeat("\n", 1<<18)}) }

func TestACancelledJobIsLostWhateverItPrints(t *testing.T) {
	s := newStage(t)
	wait, _ := s.evaluate()
	srun := s.next()
	srun.say(cancelled + " ***\nsrun: Terminating StepId=7.0")
	srun.finish("-1")
	if err := wait(); !errors.Is(err, bo.ErrLost) {
		t.Errorf("got %v, want a lost run", err)
	}
}

func TestTheTimeOutWaitsForAQueuedJob(t *testing.T) {
	s := newStage(t)
	wait, timer := s.evaluate()
	srun := s.next()
	srun.say("srun: job 7 queued and waiting for resources")
	wantEqual(t, "the timer runs in the queue", timer.Stop(), false)
	srun.say("srun: job 7 has been allocated resources")
	wantEqual(t, "the timer runs after it", timer.Reset(0), true)
	wantText(t, wait(), "timed out")
}
