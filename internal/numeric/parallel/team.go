package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// minShared is about five microseconds of arithmetic: the least worth handing to a helper that is awake.
const minShared = 1.5e5

// patience is how long a thread spins for want of work. It is a few times what waking one costs, with its cold caches.
const patience = time.Millisecond

// A Team shares out many short runs of jobs. Its helpers start once there is work enough to pay for
// that, and end when they have been idle for a moment, so runs in quick succession cost next to nothing
// to hand over. Jobs are taken one by one, which keeps unequal cores busy. A nil Team works alone.
type Team struct {
	helpers int32
	awake   atomic.Int32 // helpers
	current atomic.Pointer[run]
	resting atomic.Bool
	group   sync.WaitGroup

	unshared float64 // operations since Rest that helpers could have shared, had they been awake
	crowding crowding
}

type run struct {
	jobs       int64
	next, done atomic.Int64
	ended      sync.WaitGroup
	do         func(job int)
}

// NewTeam returns a team of up to the given number of threads, the caller's included.
func NewTeam(threads int) *Team {
	if !Eager.Load() {
		threads = min(threads, runtime.GOMAXPROCS(0))
	}
	if threads < 2 {
		return nil
	}
	return &Team{helpers: int32(threads - 1)}
}

// Worth reports whether Each might share jobs that take so many floating-point operations in all.
// Within a job it would not.
func (t *Team) Worth(jobs int, operations float64) bool {
	return t != nil && jobs > 1 && (operations >= minShared && t.current.Load() == nil || Eager.Load())
}

// Each calls do(job) for every job from 0 to jobs-1, and returns when all have ended.
func (t *Team) Each(jobs int, operations float64, do func(job int)) {
	if t != nil && Eager.Load() {
		apart(jobs, do)
		return
	}
	if !t.Worth(jobs, operations) || !t.wake(jobs, operations) {
		for job := range jobs {
			do(job)
		}
		return
	}
	r := &run{jobs: int64(jobs), do: do}
	r.ended.Add(1)
	t.current.Store(r)
	r.work()
	for start := time.Now(); r.done.Load() < r.jobs; {
		if time.Since(start) > patience {
			r.ended.Wait()
		}
	}
	t.current.Store(nil)
}

// apart does each job on a goroutine of its own.
func apart(jobs int, do func(job int)) {
	var group sync.WaitGroup
	defer group.Wait()
	for job := range jobs {
		group.Add(1)
		go func() {
			defer group.Done()
			do(job)
		}()
	}
}

// wake starts the helpers that a run is worth, and reports whether it has any.
func (t *Team) wake(jobs int, operations float64) bool {
	if t.crowding.shuns(operations) {
		return false
	}
	awake := t.awake.Load()
	if t.unshared += operations; operations < 2*minWork && t.unshared < 5*minWork {
		return awake > 0
	}
	for t.unshared = 0; awake < t.helpers && int(awake) < jobs-1; awake++ {
		t.awake.Add(1)
		t.group.Add(1)
		go t.help(time.Now())
	}
	return true
}

// Rest ends the helpers, and waits for that. The team can be used again.
func (t *Team) Rest() {
	if t == nil {
		return
	}
	t.resting.Store(true)
	for start := time.Now(); t.awake.Load() > 0 && time.Since(start) < patience/10; {
	}
	t.group.Wait()
	t.resting.Store(false)
	t.unshared = 0
}

func (t *Team) help(called time.Time) {
	defer t.group.Done()
	defer t.awake.Add(-1)
	for looked, idle := called, time.Duration(-1); idle < patience; {
		gap := time.Since(looked)
		t.crowding.note(gap)
		if t.resting.Load() {
			return
		} else if r := t.current.Load(); r != nil && r.work() || idle < 0 {
			looked, idle = time.Now(), 0
		} else {
			looked, idle = looked.Add(gap), idle+gap
		}
	}
}

// work takes jobs while there are any, and reports whether there were.
func (r *run) work() (worked bool) {
	for r.next.Load() < r.jobs {
		if job := r.next.Add(1) - 1; job < r.jobs {
			r.do(int(job))
			if worked = true; r.done.Add(1) == r.jobs {
				r.ended.Done()
			}
		}
	}
	return worked
}
