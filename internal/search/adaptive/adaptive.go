// Package adaptive is the default search. Each point comes from one proposer, and a scheduler
// shares the trials among them by how promising each says it is.
package adaptive

import (
	"cmp"
	"context"
	"slices"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/surrogate"
	"github.com/bopro-go/bopro/internal/search/tuning"
)

// A Recipe is the default search, or a variation of it to measure. The zero value is the default.
type Recipe struct {
	Constants   *tuning.Constants // nil: the fitted ones
	Without     string            // the name of a proposer to leave out
	Calibration calibrate.Method  // of a product of experts
}

func (Recipe) String() string { return "default" }

// Opening implements [search.Recipe].
func (r Recipe) Opening(search.Config) int { return int(r.constants().Opening + 0.5) }

func (r Recipe) constants() *tuning.Constants { return cmp.Or(r.Constants, &tuning.Fitted) }

// Start implements [search.Recipe].
func (r Recipe) Start(c search.Config) search.Searcher {
	h := surrogate.NewHistory(c, r.constants())
	s := &scheduler{study: newStudy(h), opening: r.Opening(c), origins: map[uint64]int{}}
	s.global.Calibration = r.Calibration
	for _, p := range proposers {
		if p.name != r.Without {
			s.proposers = append(s.proposers, p.make(s.study))
		}
	}
	s.credit = make([]float64, len(s.proposers))
	return s
}

// A proposer is one way to choose a point. It owns its state, and shares only the study's models.
type proposer interface {
	// observe is told of each result in turn, and whether it proposed that.
	observe(result int, own bool)
	// bid says how promising it is now.
	bid(t *turn) bid
	// propose takes one point, and reports whether it did. It may pass unless the turn insists.
	propose(t *turn) bool
}

// A bid is a proposer's claim on the coming trials. The zero value claims none.
type bid struct {
	share   float64 // of the turns, relative to the others'
	standby float64 // its place in the queue for a turn that another has passed
}

// proposers lists them all, in the order in which they hear of a result.
var proposers = []struct {
	name string
	make func(*study) proposer
}{
	{"global search", newGlobalSearch},
	{"restart", newRestart},
	{"trust region", newTrustRegion},
	{"vicinity", newVicinity},
	{"options", newOptions},
	{"trend", newTrend},
	{"replication", newReplication},
	{"transfer", newTransfer},
}

// A scheduler gives each turn to the proposer that is furthest behind its share.
type scheduler struct {
	*study
	opening   int
	proposers []proposer
	credit    []float64      // turns that each is owed
	origins   map[uint64]int // the proposer of each pending point, by fingerprint
	heard     int            // results that the proposers know of
}

// outlierPatience times d+2 trials are spent on looking for a peak that seems too good to be true.
const outlierPatience = 4

func (s *scheduler) Suggest(ctx context.Context, r search.Request) error {
	t := &turn{ctx: ctx, study: s.study, Request: &r, Design: search.NewDesign(&s.Config, &r, s.History)}
	r.Slack, s.Budget = t.slack, cmp.Or(r.Budget, s.Budget)
	defer t.end()
	s.Screen(outlierPatience * (len(s.Axes) + 2))
	s.announce()
	// Earlier results or related studies do the opening's work.
	if s.Valued() < s.opening && len(s.global.Advice(ctx)) == 0 {
		t.Open(ctx, s.opening)
	}
	for r.N > 0 && ctx.Err() == nil && (s.next(t) || t.Spread()) {
	}
	return ctx.Err()
}

// announce tells the proposers of the new results.
func (s *scheduler) announce() {
	for ; s.heard < s.Len(); s.heard++ {
		origin := -1
		if len(s.origins) > 0 {
			key := search.Fingerprint(s.X(s.heard))
			if at, ok := s.origins[key]; ok {
				origin = at
				delete(s.origins, key)
			}
		}
		for at, p := range s.proposers {
			p.observe(s.heard, at == origin)
		}
	}
}

// next takes one point, and reports whether it could.
func (s *scheduler) next(t *turn) bool {
	t.assess()
	bids, total, first := make([]bid, len(s.proposers)), 0.0, -1
	for at, p := range s.proposers {
		bids[at] = p.bid(t)
		total += bids[at].share
	}
	for at, b := range bids {
		if b.share > 0 {
			if s.credit[at] += b.share / total; first < 0 || s.credit[at] > s.credit[first] {
				first = at
			}
		}
	}
	if t.insist = false; first >= 0 {
		if s.credit[first]--; s.give(t, first) {
			return true
		}
	}
	for t.insist = true; ; {
		most := slices.MaxFunc(bids, func(a, b bid) int { return cmp.Compare(a.standby, b.standby) })
		if most.standby == 0 {
			return false
		}
		at := slices.Index(bids, most)
		if bids[at].standby = 0; s.give(t, at) {
			return true
		}
	}
}

// give lets a proposer have the turn, and reports whether it took a point.
func (s *scheduler) give(t *turn, at int) bool {
	if !s.proposers[at].propose(t) {
		return false
	}
	s.origins[search.Fingerprint(t.latest())] = at
	return true
}

// deaf gives observe to a proposer that needs no results but through the models.
type deaf struct{}

func (deaf) observe(int, bool) {}
