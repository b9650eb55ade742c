package main

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/bopro-go/bopro/bo"
)

func anyOf(patterns ...string) *regexp.Regexp { return regexp.MustCompile(strings.Join(patterns, "|")) }

// srun's exit status does not say why a job ended. It is 1 for a job cancelled
// in the queue, and can be 0 after a node fails, or when a cancelled program
// prints a partial result. Slurm's messages on standard error do say.
var (
	fromSlurm = regexp.MustCompile(`\b(srun|slurmstepd\S*): |error: (\*\*\* (STEP|JOB) |.*StepId=|Exceeded job memory)`)

	slurmQueued  = anyOf(`job \d+ queued and waiting for resources`, `step creation (temporarily|still) disabled`)
	slurmStarted = anyOf(`job \d+ has been allocated resources`, `[Ss]tep created`)

	// Inside an allocation, srun may say that it is waiting only when the wait ends.
	slurmWasWaiting = anyOf(`Cancelled pending (job )?step`)
)

// slurmEnds lists the messages that say why a job ended. The first that matches a line counts.
var slurmEnds = []struct {
	message *regexp.Regexp
	lost    bool // the point is not to blame
	vague   bool // it also accompanies other ends
}{
	{message: anyOf(`DUE TO (TIME LIMIT|TASK FAILURE)`, `Out Of Memory|oom.kill`, `[Ee]xceeded (\w+ )?memory limit`)},
	{lost: true, message: anyOf(`DUE TO (PREEMPTION|NODE FAILURE|JOB REQUEUE)`, `Node failure on`, `UNCORRECTABLE MEMORY ERROR`)},

	// A refusal is the point's fault, unless the same request might pass later.
	{lost: true, message: anyOf(`MaxSubmit|GrpSubmit`, `Unable to confirm allocation`)},
	{lost: true, vague: true, message: regexp.MustCompile(`Unable to (allocate resources|create step).*(?i:` + strings.Join([]string{
		`unable to contact`, `timed out`, `connection`, `communication`, `zero bytes`, `authentication`, `credential`, `standby`,
		`busy`, `temporar`, `try again`, `not available now`, `down|drain`, `disabled`, `immediate`, `already complet`, `interrupted`, `no error|success`,
	}, "|") + `)`)},
	{vague: true, message: anyOf(`Unable to (allocate resources|create step)`)},
	{message: anyOf(`Memory specification can not be satisfied`)},

	{vague: true, message: anyOf(`Terminating (StepId|job step)`)}, // a task failed, so srun cancels the others
	{lost: true, vague: true, message: anyOf(`CANCELLED AT`, `Job has been cancelled`, `allocation \d+ has been revoked`)},
}

// A slurmWatch follows Slurm's messages about one command, and keeps time in a
// queue, which is no fault of the point, off its clock.
type slurmWatch struct {
	timer *time.Timer // of the time-out
	limit time.Duration

	waitingSince time.Time // at first the command's start, since a wait may be announced late
	waited       time.Duration
	wasWaiting   bool // srun was ended before its step began

	verdict error // why the job ended; it wraps [bo.ErrLost] unless the point is to blame
	certain bool
}

// read takes a line of standard error.
func (s *slurmWatch) read(line string) {
	switch {
	case !strings.Contains(line, "srun: ") && !strings.Contains(line, "slurmstepd") && !strings.Contains(line, "error: "): // quickly
	case !fromSlurm.MatchString(line):
	case slurmQueued.MatchString(line):
		s.timer.Stop()
		if s.waitingSince.IsZero() {
			s.waitingSince = time.Now()
		}
	case slurmStarted.MatchString(line):
		s.timer.Reset(s.limit)
		if !s.waitingSince.IsZero() {
			s.waited += time.Since(s.waitingSince)
		}
		s.waitingSince = time.Time{}
	case slurmWasWaiting.MatchString(line):
		s.wasWaiting = true
	default:
		s.judge(line)
	}
}

// judge keeps the first reason, which is the cause of any others, unless it is vague and a later one is not.
func (s *slurmWatch) judge(line string) {
	for _, end := range slurmEnds {
		if !end.message.MatchString(line) {
			continue
		}
		if s.verdict == nil || !s.certain && !end.vague {
			s.verdict, s.certain = fmt.Errorf("%#.200q", line), !end.vague
			if end.lost {
				s.verdict = fmt.Errorf("%w: %w", bo.ErrLost, s.verdict)
			}
		}
		return
	}
}
