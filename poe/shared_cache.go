package poe

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bopro-go/bopro/internal/numeric/parallel"
)

// A leaf's experts are a function of the rows alone, so they can be dropped and made again without changing
// a prediction. They are conditioned on the leaf's rows before settled, and then take the recent ones one by one.
type leaf struct {
	settled int
	recent  []int32

	making  sync.Mutex
	experts atomic.Pointer[[]*expert]
	bytes   int // while they are in the cache
}

// A cache bounds the memory of the experts. Those that were made first are dropped first.
type cache struct {
	lock      sync.Mutex
	queue     []*leaf
	bytes     int
	unbounded bool // a caller has the experts, and may change them
}

// budget returns how many bytes the experts may take. With the rows it is about 256 MB, until those need over half.
func (s *shared) budget() int { return max(256<<20-8*(len(s.table.x)+len(s.table.y)), 128<<20) }

// leafBytes returns about how much memory a leaf's experts take.
func (s *shared) leafBytes(i int) int {
	members, _ := s.tree.Members(i)
	n := min(len(members), maxExpertSites) + 24
	return len(s.samples) * 8 * n * (n/2 + 5*s.table.dim() + 24)
}

// experts returns those of a leaf, and makes them if it must.
func (s *shared) experts(i int) []*expert {
	l := s.leaves[i]
	if made := l.experts.Load(); made != nil {
		return *made
	}
	l.making.Lock()
	defer l.making.Unlock()
	if made := l.experts.Load(); made != nil {
		return *made
	}
	experts := make([]*expert, len(s.samples))
	members, _ := s.tree.Members(i)
	threads := 1
	if s.leafSize == 0 {
		threads = s.options.workers(len(experts), float64(len(experts))*makingCost(len(members)))
	}
	parallel.Each(threads, len(experts), func(k int) {
		experts[k] = s.newExpert(&s.samples[k], members, func(row int32) bool { return int(row) < l.settled })
		for _, row := range l.recent {
			s.extend(experts[k], row)
		}
	})
	s.keep(i, experts)
	return experts
}

// makingCost returns about how many operations it takes to make an expert of so many sites.
func makingCost(sites int) float64 { return float64(sites) * float64(sites) * (float64(sites) + 200) }

// keep puts a leaf's experts in the cache.
func (s *shared) keep(i int, experts []*expert) {
	c, l := &s.cache, s.leaves[i]
	c.lock.Lock()
	defer c.lock.Unlock()
	l.experts.Store(&experts)
	l.bytes = s.leafBytes(i)
	c.queue, c.bytes = append(c.queue, l), c.bytes+l.bytes
	for c.bytes > s.budget() && len(c.queue) > 1 && !c.unbounded {
		c.queue[0].experts.Store(nil)
		c.queue, c.bytes = c.queue[1:], c.bytes-c.queue[0].bytes
	}
}

// drop forgets a leaf's experts. Nothing else may use the model meanwhile.
func (c *cache) drop(l *leaf) {
	if l.experts.Swap(nil) != nil {
		at := slices.Index(c.queue, l)
		c.queue, c.bytes = slices.Delete(c.queue, at, at+1), c.bytes-l.bytes
	}
}

func (c *cache) keepAll() {
	c.lock.Lock()
	defer c.lock.Unlock()
	c.unbounded = true
}

// preload makes all the experts, if the cache can hold them.
func (s *shared) preload(ctx context.Context) {
	room := s.budget()
	for i := range s.leaves {
		if room -= s.leafBytes(i); room < 0 {
			return
		}
	}
	parallel.Each(s.options.workers(len(s.leaves), float64(len(s.leaves))*makingCost(s.leafSize)), len(s.leaves), func(i int) {
		if ctx.Err() == nil {
			s.experts(i)
		}
	})
}
