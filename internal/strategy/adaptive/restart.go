package adaptive

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/strategy"
	"github.com/bopro-go/bopro/internal/surrogate"
)

// restart descends a second basin. If it beats the incumbent, its descent becomes the study's.
type restart struct {
	*study
	descent  *descent     // nil between basins
	visited  map[int]bool // results that no descent should start from again
	tested   map[int]int  // the size of the history when a result was last tested for a ridge
	distinct bool         // a ridge parts the descent's start from better results
	compared int          // the incumbent whose options the descent has tried, or -1
	barren   int          // searches that found no distinct start
	spent    int          // results of all its descents
}

func newRestart(s *study) proposer {
	return &restart{study: s, visited: map[int]bool{}, tested: map[int]int{}}
}

func (p *restart) observe(i int, own bool) {
	d := p.descent
	if !own || d == nil {
		return
	}
	p.visited[i] = true
	p.spent++
	if d.judge(i); p.Better(i, d.Centre) {
		d.Centre = i
	}
	if p.Better(i, p.basin.Centre) {
		d.Expire()
		p.basin, p.descent = d, p.basin
		p.giveUp()
	}
}

func (p *restart) giveUp() { p.visited[p.descent.Centre], p.descent = true, nil }

// beaten reports whether the descent cannot close the gap to the incumbent, has stopped gaining, or
// has come upon a better result that it did not find itself.
func (p *restart) beaten() bool {
	d := p.descent
	return d.promise < p.Constants.RestartHopeless*p.Gain(p.Best(), d.Centre) || d.stalled > float64(len(p.Axes)+6) ||
		!p.Eligible(d.Centre) || slices.ContainsFunc(d.Nearest(3), func(i int) bool { return p.Better(i, d.Centre) })
}

func (p *restart) bid(t *turn) bid {
	if d := p.descent; d != nil && d.Fitted() && !d.view.opened && p.beaten() {
		p.giveUp()
	}
	share, c := t.shares.Restart, p.Constants
	switch {
	case p.basin == nil || share == 0:
		return bid{}
	case p.urgent(t):
		share = c.RestartUrgency * (2*t.shares.Global + t.shares.Local)
	case t.shares == c.EndingShares && !p.gaining():
		share = 0
	}
	if slices.ContainsFunc(p.Axes, strategy.Axis.Coarse) {
		share *= c.MixedRestart
	}
	return bid{share, share}
}

func (p *restart) gaining() bool { return p.descent != nil && p.descent.stalled < 3 }

// urgent reports whether a second basin should come before polishing: it takes many trials to
// descend, so it must be started early, and finished while it may yet win.
func (p *restart) urgent(t *turn) bool {
	d, c := p.descent, p.Constants
	settled := t.promise < c.RestartPromise
	early := settled && !t.ending && float64(p.spent) < c.RestartTrials*float64(len(p.Axes))
	if d == nil {
		return early && p.barren < 2
	}
	hopeful := settled && d.Fitted() && p.gaining() && d.promise > c.RestartHopeful*p.Gain(p.Best(), d.Centre)
	return p.distinct && (early || hopeful)
}

func (p *restart) propose(t *turn) bool {
	if p.descent == nil {
		if p.descent, p.compared = newDescent(t, p.start(t)), -1; p.descent == nil {
			return false
		}
	}
	d := p.descent
	// The two basins are compared like with like, under the incumbent's options.
	if best := p.Best(); p.compared < 0 || !slices.Equal(p.withOptions(best, p.compared), p.X(best)) {
		p.compared = best
		x := p.withOptions(d.Centre, best)
		if p.Domain.Snap(x); !slices.Equal(x, p.X(d.Centre)) && t.Take(x) {
			return true
		}
	}
	// Better results would draw the model out of its basin.
	return d.step(t, func(i int) bool { return !p.Better(i, d.Centre) || d.Noisy() }, 1)
}

// withOptions returns the point of result i, with the unordered coordinates of result j.
func (s *study) withOptions(i, j int) []float64 {
	x := slices.Clone(s.X(i))
	for d, a := range s.Axes {
		if a.Kind == strategy.Unordered {
			x[d] = s.X(j)[d]
		}
	}
	return x
}

// start returns where a descent should begin, or -1. After the study's lead, that is the best result
// from which the model rises on the way to the nearest better one. Failing that, it is a good result
// far from any better.
func (p *restart) start(t *turn) int {
	v := t.global()
	if i := p.lead; v == nil {
		return -1
	} else if p.lead = -1; i >= 0 && i != p.Best() {
		return i
	}
	members := slices.DeleteFunc(slices.Clone(v.posterior.Members()), func(i int) bool { return !p.Eligible(i) })
	slices.SortStableFunc(members, p.Compare)
	scales := v.posterior.Scales()
	for d, a := range p.Axes {
		if a.Kind == strategy.Unordered { // one basin often runs through every option
			scales[d] *= 10
		}
	}
	nearest, gaps := p.nearestBetter(members[:min(len(members), maxStarts)], scales)
	best, most := -1, 0.0
	var untested [][2]int // starts, and their nearest better results
	for rank, gap := range gaps {
		i := members[rank]
		if rank == 0 || p.visited[i] {
			continue
		}
		if p.Len() > p.tested[i]*41/40 || !p.basin.Noisy() && !t.busy() { // under noise or among many, one result seldom changes the answer
			untested = append(untested, [2]int{i, nearest[rank]})
		}
		if score := math.Sqrt(gap) * math.Exp(-p.Constants.RestartElitism*float64(rank)/float64(len(members))); score > most {
			best, most = i, score
		}
	}
	for pairs := range slices.Chunk(untested, 9) {
		if i := p.parted(v, pairs); i >= 0 {
			p.distinct = true
			return i
		}
	}
	p.distinct = false
	p.barren++
	return best
}

// nearestBetter returns, for each of the ranked results, the nearest that is ahead of it, and the
// squared distance to that.
func (p *restart) nearestBetter(ranked []int, scales []float64) (nearest []int, gaps []float64) {
	nearest, gaps = make([]int, len(ranked)), slices.Repeat([]float64{math.Inf(1)}, len(ranked))
	p.Team.Each(len(ranked), 10*float64(len(ranked)*len(ranked)*len(scales)), func(rank int) {
		for _, j := range ranked[:rank] {
			if d := surrogate.SquaredDistance(p.Axes, scales, p.X(ranked[rank]), p.X(j)); d < gaps[rank] {
				nearest[rank], gaps[rank] = j, d
			}
		}
	})
	return nearest, gaps
}

// maxStarts is how many of the best results are considered as starts.
const maxStarts = 128

// parted returns the first start from which the model climbs on the straight way to the other result
// of its pair, or -1.
func (p *restart) parted(v *view, pairs [][2]int) int {
	stages := []float64{0, 0.1, 0.25, 0.5, 0.75}
	paths := make([]float64, 0, len(pairs)*len(stages)*len(p.Axes))
	for _, pair := range pairs {
		from, to := p.X(pair[0]), p.withOptions(pair[1], pair[0])
		for _, share := range stages {
			for d, u := range from {
				paths = append(paths, u+share*(to[d]-u))
			}
			p.Domain.Snap(paths[len(paths)-len(from):])
		}
	}
	for k, means := 0, v.posterior.Means(paths); k < len(pairs); k, means = k+1, means[len(stages):] {
		if p.tested[pairs[k][0]] = p.Len(); slices.Max(means[1:len(stages)]) > means[0]+p.Constants.Ridge {
			return pairs[k][0]
		}
	}
	return -1
}
