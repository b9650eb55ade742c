package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// minShared is about five microseconds of arithmetic: the least worth handing to a waking helper.
const minShared = 1.5e5

// A Team shares out many short runs of jobs. Its helpers start at the first run that is worth
// waking a thread for, and then stay awake until Rest, so later runs cost next to nothing to hand
// over. Jobs are taken one by one, which keeps unequal cores busy. A nil Team works alone.
type Team struct {
	helpers int
	awake   bool
	current atomic.Pointer[run]
	resting atomic.Bool
	group   sync.WaitGroup
}

type run struct {
	jobs       int64
	next, done atomic.Int64
	do         func(job int)
}

// NewTeam returns a team of up to the given number of threads, the caller's included.
func NewTeam(threads int) *Team {
	if threads = min(threads, runtime.GOMAXPROCS(0)); threads < 2 {
		return nil
	}
	return &Team{helpers: threads - 1}
}

// Worth reports whether Each would share jobs that take so many floating-point operations in all.
// Within a job it would not.
func (t *Team) Worth(jobs int, operations float64) bool {
	return t != nil && jobs > 1 && t.current.Load() == nil && (operations >= 2*minWork || t.awake && operations >= minShared)
}

// Each calls do(job) for every job from 0 to jobs-1, and returns when all have ended.
func (t *Team) Each(jobs int, operations float64, do func(job int)) {
	if !t.Worth(jobs, operations) {
		for job := range jobs {
			do(job)
		}
		return
	}
	if !t.awake {
		t.awake = true
		t.group.Add(t.helpers)
		for range t.helpers {
			go t.help()
		}
	}
	r := &run{jobs: int64(jobs), do: do}
	t.current.Store(r)
	r.work()
	for spins := 0; r.done.Load() < r.jobs; spins++ {
		pause(spins)
	}
	t.current.Store(nil)
}

// Rest ends the helpers, and waits for that. The team can be used again.
func (t *Team) Rest() {
	if t != nil && t.awake {
		t.resting.Store(true)
		t.group.Wait()
		t.resting.Store(false)
		t.awake = false
	}
}

func (t *Team) help() {
	defer t.group.Done()
	for spins := 0; !t.resting.Load(); spins++ {
		if r := t.current.Load(); r != nil {
			r.work()
		}
		pause(spins)
	}
}

func (r *run) work() {
	for r.next.Load() < r.jobs {
		if job := r.next.Add(1) - 1; job < r.jobs {
			r.do(int(job))
			r.done.Add(1)
		}
	}
}

// pause now and then lets other goroutines have the thread.
func pause(spins int) {
	if spins%1024 == 1023 {
		runtime.Gosched()
	}
}
