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

	slurmQueued  = regexp.MustCompile(`srun: job \d+ queued and waiting for resources`)
	slurmStarted = regexp.MustCompile(`srun: job \d+ has been allocated resources`)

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

// slurmVerdict returns the reason for a job's end that a line of standard error
// gives, or nil. It wraps [bo.ErrLost] unless the point is to blame.
func slurmVerdict(line string) error {
	switch {
	case !fromSlurm.MatchString(line):
	case slurmBlamesPoint.MatchString(line):
		return fmt.Errorf("%#.200q", line)
	case slurmLostRun.MatchString(line):
		return fmt.Errorf("%w: %#.200q", bo.ErrLost, line)
	}
	return nil
}
