package main

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/bopro-go/bopro/bo"
)

const cancelled = "slurmstepd-n1: error: *** STEP 7.0 ON n1 CANCELLED AT 2026-01-05T09:00:00"

func TestSlurmVerdict(t *testing.T) {
	const refused = "srun: error: Unable to allocate resources: "
	const policy = refused + "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
	for want, outputs := range map[string][]string{
		"lost": {
			cancelled + " ***",
			cancelled + " ***\nsrun: Terminating StepId=7.0",
			cancelled + " DUE TO PREEMPTION ***\n" + cancelled + " DUE TO TASK FAILURE ***",
			"srun: Terminating StepId=7.0\nsrun: error: Node failure on n1",
			"srun: Job allocation 7 has been revoked",
			refused + "Unable to contact slurm controller (connect failure)",
			refused + "Socket timed out on send/recv operation",
			refused + "Requested nodes are busy",
			refused + "Required node not available (down, drained or reserved)",
			"srun: error: QOSMaxSubmitJobPerUserLimit\n" + policy,
			"srun: error: Unable to create step for job 7: Job/step already completing or completed",
		},
		"failed": {
			cancelled + " DUE TO TIME LIMIT ***",
			cancelled + " DUE TO TASK FAILURE ***",
			"[2026-01-05T09:00:00.000] error: *** STEP 7.0 ON n1 CANCELLED AT 2026-01-05T09:00:00 DUE TO TASK FAILURE ***",
			"slurmstepd: error: StepId=7.0 exceeded memory limit (9 > 8), being killed\n" + cancelled + " ***",
			"slurmstepd: error: Job 7 exceeded virtual memory limit (9 > 8), being killed\n" + cancelled + " ***",
			cancelled + " ***\nslurmstepd: error: Exceeded job memory limit",
			"srun: error: n1: task 0: Out Of Memory",
			"srun: Terminating StepId=7.0\n" + cancelled + " ***",
			refused + "Requested node configuration is not available",
			refused + "Requested time limit is invalid (missing or exceeds some limit)",
			refused + "Invalid generic resource (gres) specification",
			"srun: error: QOSMaxWallDurationPerJobLimit\n" + policy,
			"srun: error: Unable to create step for job 7: More processors requested than permitted",
		},
		"none": {
			"srun: error: n1: task 0: Exited with exit code 3",
			"salloc: Job allocation 7 has been revoked.",
			"the program's own words: Out Of Memory, CANCELLED AT",
		},
	} {
		for _, output := range outputs {
			var s slurmWatch
			for line := range strings.Lines(output) {
				s.read(line)
			}
			got := "none"
			if errors.Is(s.verdict, bo.ErrLost) {
				got = "lost"
			} else if s.verdict != nil {
				got = "failed"
			}
			wantEqual(t, output, got, want)
		}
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
	for queued, started := range map[string]string{
		"srun: job 7 queued and waiting for resources":                                        "srun: job 7 has been allocated resources",
		"srun: Job 7 step creation temporarily disabled, retrying (Requested nodes are busy)": "srun: Step created for StepId=7.1",
	} {
		wait, timer := s.evaluate()
		srun := s.next()
		srun.say(queued)
		wantEqual(t, "the timer runs in the queue", timer.Stop(), false)
		srun.say(started)
		wantEqual(t, "the timer runs after it", timer.Reset(0), true)
		wantText(t, wait(), "timed out")
	}
}

func TestAStepThatWaitedInSilenceIsStartedAgain(t *testing.T) {
	s := newStage(t)
	wait, timer := s.evaluate()
	s.next().say("srun: Cancelled pending job step with signal 15")
	timer.Reset(0)
	s.next().finish("1")
	check(t, wait())
}

func TestWallLeavesOutTheQueue(t *testing.T) {
	x := execution{slurm: slurmWatch{timer: time.NewTimer(time.Hour), limit: time.Hour, waitingSince: time.Now().Add(-time.Hour)}}
	x.slurm.read("srun: Step created for job 7")
	x.Wall = x.slurm.waited + time.Second
	wantEqual(t, "the wait counts from the start", x.slurm.waited >= time.Hour, true)
	wantEqual(t, "wall", builtIn["wall"].measure(&x), 1)
}
