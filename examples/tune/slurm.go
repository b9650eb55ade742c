package main

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/bopro-go/bopro/bo"
)

// srun's exit status does not say why a job ended. It is 1 for a job cancelled
// in the queue, and can be 0 after a node fails, or when a cancelled program
// prints a partial result. Slurm's messages on standard error do say.
var (
	fromSlurm = regexp.MustCompile(`\b(srun|slurmstepd\S*): |error: \*\*\* (STEP|JOB) `)

	slurmBlamesPoint = regexp.MustCompile(strings.Join([]string{
		`DUE TO TIME LIMIT`,
		`Out Of Memory|oom.kill`,
		`Terminating (StepId|job step)`, // a task failed, so srun cancels the others
		`Requested node configuration is not available`,
		`Memory specification can not be satisfied`,
		`More processors requested than permitted`,
	}, "|"))

	slurmLostRun = regexp.MustCompile(strings.Join([]string{
		`CANCELLED AT`, // also for preemption and a failed node
		`Job has been cancelled`,
		`allocation \d+ has been revoked`,
		`Node failure on`,
		`Unable to allocate resources`,
	}, "|"))
)

// A slurmWatch follows a command's standard error for news from Slurm.
type slurmWatch struct {
	queued  bool  // the job is waiting to start
	verdict error // why Slurm ended the job; the first reason is the cause of any others
}

func (w *slurmWatch) read(line string) {
	if w.verdict != nil || !fromSlurm.MatchString(line) {
		return
	}
	switch {
	case strings.Contains(line, "queued and waiting for resources"):
		w.queued = true
	case strings.Contains(line, "has been allocated resources"):
		w.queued = false
	case slurmBlamesPoint.MatchString(line):
		w.verdict = fmt.Errorf("%.200q", line)
	case slurmLostRun.MatchString(line):
		w.verdict = fmt.Errorf("%w: %.200q", bo.ErrLost, line)
	}
}
