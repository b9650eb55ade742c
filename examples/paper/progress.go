package main

import (
	"fmt"
	"io"
	"sync"
	"time"
)

// progress prints a line for each finished run. Its finish method is safe for concurrent use.
type progress struct {
	out            io.Writer
	total, workers int

	mu    sync.Mutex
	done  int
	paces map[variant]pace
}

// A pace is how fast a variant gets through its work.
type pace struct {
	left, finished float64 // in units of effort
	seconds        float64 // spent on the finished part
}

// effort is roughly proportional to a job's time: its points and its candidates both grow with the
// dimension.
func effort(j job) float64 { return float64(j.function.Dim() * j.function.Dim()) }

func newProgress(out io.Writer, total, workers int) *progress {
	return &progress{out: out, total: total, workers: workers, done: total, paces: map[variant]pace{}}
}

// expect counts one of the total as still to do.
func (p *progress) expect(j job) {
	p.done--
	v := p.paces[j.variant]
	v.left += effort(j)
	p.paces[j.variant] = v
}

func (p *progress) begin() {
	fmt.Fprintf(p.out, "%d runs: %d already saved, %d to do\n", p.total, p.done, p.total-p.done)
}

func (p *progress) finish(j job, r run, took time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.done++
	v := p.paces[j.variant]
	p.paces[j.variant] = pace{v.left - effort(j), v.finished + effort(j), v.seconds + took.Seconds()}

	left := ""
	if p.done < p.total {
		left = fmt.Sprintf("  about %v left", max(p.timeLeft().Round(time.Second), time.Second))
	}
	fmt.Fprintf(p.out, "[%*d/%d] %-20s %-17s seed %d  ln regret %6.2f %7.2fs%s\n",
		len(fmt.Sprint(p.total)), p.done, p.total, j.variant, j.function.Name, j.seed, r.lnRegret(), took.Seconds(), left)
}

// timeLeft extrapolates each variant from its own runs, or from all runs until it has finished one.
func (p *progress) timeLeft() time.Duration {
	var all pace
	for _, v := range p.paces {
		all.finished += v.finished
		all.seconds += v.seconds
	}
	var seconds float64
	for _, v := range p.paces {
		known := v
		if v.finished == 0 {
			known = all
		}
		seconds += v.left * known.seconds / known.finished
	}
	return time.Duration(seconds / float64(min(p.workers, p.total-p.done)) * float64(time.Second))
}
