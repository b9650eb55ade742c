package main

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"sync"
	"time"

	"github.com/bopro-go/bopro/testfunc"
)

// A study is every variant on every function with every seed.
type study struct {
	variants  []variant
	functions []testfunc.Function
	seeds     int
	workers   int
	dir       string
}

// jobs lists the variants innermost, so that a change in the machine's load falls on all of them alike.
func (s study) jobs() []job {
	var jobs []job
	for seed := range s.seeds {
		for _, f := range s.functions {
			for _, v := range s.variants {
				jobs = append(jobs, job{v, f, seed})
			}
		}
	}
	return jobs
}

// complete performs the jobs that have no saved run, and returns the runs of all, in the order of jobs.
func (s study) complete(ctx context.Context, out io.Writer) ([]run, error) {
	store, err := openStore(s.dir)
	if err != nil {
		return nil, err
	}
	jobs := s.jobs()
	runs := make([]run, len(jobs))
	queue := make(chan int, len(jobs))
	progress := newProgress(out, len(jobs), s.workers)
	for i, j := range jobs {
		var found bool
		if runs[i], found, err = store.load(j); err != nil {
			return nil, err
		} else if !found {
			queue <- i
			progress.expect(j)
		}
	}
	close(queue)
	progress.begin()

	work, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var workers sync.WaitGroup
	for range s.workers {
		workers.Add(1)
		go func() {
			defer workers.Done()
			for i := range queue {
				start := time.Now()
				r, err := jobs[i].perform(work)
				if err == nil {
					r.Machine, r.Workers = machine(), s.workers
					err = store.save(jobs[i], r)
				}
				if err != nil {
					stop(fmt.Errorf("%v: %w", jobs[i], err))
					return
				}
				runs[i] = r
				progress.finish(jobs[i], r, time.Since(start))
			}
		}()
	}
	workers.Wait()
	if err := context.Cause(work); err != nil {
		return nil, fmt.Errorf("stopped with %d of %d runs saved; the same command resumes: %w", progress.done, len(jobs), err)
	}
	return runs, nil
}

func machine() string {
	return fmt.Sprintf("%s/%s with %d CPUs and %s", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
}
