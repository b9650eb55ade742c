// Package parallel spreads independent jobs over a few goroutines, and waits for them.
package parallel

import (
	"sync"
	"sync/atomic"
)

// minWork is about 200 microseconds of arithmetic. Waking a thread for less loses time.
const minWork = 4e6

// Eager is for tests with the race detector. While it is set, work is shared however small it is, and a [Team]
// gives each job a goroutine of its own, so that any two jobs of a run count as concurrent.
var Eager atomic.Bool

// Workers returns how many goroutines, up to threads, are worth using for jobs that take the
// given number of floating-point operations in all.
func Workers(threads, jobs int, operations float64) int {
	if Eager.Load() {
		return max(1, min(threads, jobs))
	}
	return max(1, int(min(float64(min(threads, jobs)), operations/minWork)))
}

// Each calls do(job) for every job from 0 to jobs-1, on the caller's goroutine and workers-1 others.
func Each(workers, jobs int, do func(job int)) {
	var next atomic.Int64
	work := func() {
		for job := int(next.Add(1)) - 1; job < jobs; job = int(next.Add(1)) - 1 {
			do(job)
		}
	}
	var group sync.WaitGroup
	defer group.Wait()
	for range workers - 1 {
		group.Add(1)
		go func() {
			defer group.Done()
			work()
		}()
	}
	work()
}
