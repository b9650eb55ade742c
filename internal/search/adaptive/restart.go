package adaptive

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/surrogate"
)

// restart descends a second basin. If it beats the incumbent, its descent becomes the study's.
type restart struct {
	*study
	descent  *descent     // nil between basins
	visited  map[int]bool // results that no descent should start from again
	compared int          // the incumbent whose options the descent has tried, or -1
}

func newRestart(s *study) proposer {
	return &restart{study: s, visited: map[int]bool{}}
}

func (p *restart) observe(i int, own bool) {
	d := p.descent
	if !own || d == nil {
		return
	}
	p.visited[i] = true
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

// beaten reports whether the descent cannot close the gap to the incumbent, has stopped gaining, lingers
// at the incumbent's own level, or has come upon a better result that it did not find itself.
func (p *restart) beaten() bool {
	const level = 0.05 // of the typical variation
	d, gap := p.descent, p.Gain(p.Best(), p.descent.Centre)
	return d.promise < p.Constants.RestartHopeless*gap || d.stalled > float64(len(p.Axes)+6) || d.stalled >= 2 && gap < level*p.typical ||
		!p.Eligible(d.Centre) || slices.ContainsFunc(d.Nearest(3), func(i int) bool { return p.Better(i, d.Centre) })
}

func (p *restart) bid(t *turn) bid {
	if d := p.descent; d != nil && d.Fitted() && !d.view.opened && p.beaten() {
		p.giveUp()
	}
	if t.ending && (p.descent == nil || p.descent.stalled > 2) { // it would come too late
		return bid{}
	}
	return bid{share: t.shares.restart}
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
		if p.Domain.Snap(x); !slices.Equal(x, p.X(d.Centre)) && !p.tying(x) && t.Take(x) {
			return true
		}
	}
	// Better results would draw the model out of its basin.
	return d.step(t, func(i int) bool { return !p.Better(i, d.Centre) || d.Noisy() })
}

// withOptions returns the point of result i, with the unordered coordinates of result j.
func (s *study) withOptions(i, j int) []float64 {
	x := slices.Clone(s.X(i))
	for d, a := range s.Axes {
		if a.Kind == search.Unordered {
			x[d] = s.X(j)[d]
		}
	}
	return x
}

// start returns where a descent should begin, or -1. After the study's lead, that is a good result
// far from any better one.
func (p *restart) start(t *turn) int {
	v := t.global()
	if i := p.lead; v == nil {
		return -1
	} else if p.lead = -1; i >= 0 && i != p.Best() {
		return i
	}
	members := slices.DeleteFunc(slices.Clone(v.posterior.Members()), func(i int) bool { return !p.Eligible(i) })
	slices.SortStableFunc(members, p.Compare)
	scales := v.posterior.Scales(v.Centre)
	for d, a := range p.Axes {
		if a.Kind == search.Unordered { // one basin often runs through every option
			scales[d] *= 10
		}
	}
	// Results that are nearly as good as the incumbent mostly lie in its basin.
	first := slices.IndexFunc(members, func(i int) bool { return i != members[0] && p.Gain(members[0], i) >= p.typical })
	best, most := -1, 0.0
	for rank := first; rank > 0 && rank < min(len(members), first+maxStarts); rank++ {
		i := members[rank]
		if p.visited[i] {
			continue
		}
		gap := math.Inf(1)
		for _, j := range members[:rank] {
			gap = min(gap, surrogate.SquaredDistance(p.Axes, scales, p.X(i), p.X(j)))
		}
		if score := math.Sqrt(gap) * math.Exp(-p.Constants.RestartElitism*float64(rank-first)/float64(len(members)-first)); score > most {
			best, most = i, score
		}
	}
	return best
}

// maxStarts is how many results are considered as starts.
const maxStarts = 128
