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
	bid(r *request) bid
	// propose takes one point, and reports whether it did. It may pass unless the request insists.
	propose(r *request) bool
}

// A bid is a proposer's claim on the coming trials. The zero value claims none.
type bid struct {
	share   float64 // of the turns, relative to the others'
	odds    float64 // a further share, as a multiple of the sum of those
	standby float64 // its place in the queue for a turn that another has passed
}

// proposers lists them all, in the order in which they hear of a result.
var proposers = []struct {
	name string
	make func(*study) proposer
}{
	{"global search", newGlobalSearch},
	{"trust region", newTrustRegion},
	{"vicinity", newVicinity},
	{"options", newOptions},
	{"replication", newReplication},
	{"transfer", newTransfer},
}

// Proposers lists the names that a Recipe can go without.
func Proposers() (names []string) {
	for _, p := range proposers {
		names = append(names, p.name)
	}
	return names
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

func (s *scheduler) Suggest(ctx context.Context, asked search.Request) error {
	r := &request{ctx: ctx, study: s.study, Request: &asked, Design: search.NewDesign(&s.Config, &asked, s.History)}
	r.Slack, s.Budget = r.slack, cmp.Or(r.Budget, s.Budget)
	defer r.end()
	s.Steady(ctx)
	s.Screen(outlierPatience * (len(s.Axes) + 2))
	s.announce()
	// Earlier results or related studies do the opening's work.
	if s.Valued() < s.opening && len(s.global.Advice(ctx)) == 0 {
		r.Open(ctx, s.opening)
	}
	for r.N > 0 && ctx.Err() == nil && (s.next(r) || r.Spread()) {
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
func (s *scheduler) next(r *request) bool {
	r.assess()
	bids, total, first := make([]bid, len(s.proposers)), 0.0, -1
	for at, p := range s.proposers {
		bids[at] = p.bid(r)
		total += bids[at].share
	}
	shared := total
	for at, b := range bids {
		bids[at].share, total = b.share+b.odds*shared, total+b.odds*shared
	}
	for at, b := range bids {
		if b.share > 0 {
			if s.credit[at] += b.share / total; first < 0 || s.credit[at] > s.credit[first] {
				first = at
			}
		}
	}
	if r.insist = false; first >= 0 {
		if s.credit[first]--; s.give(r, first) {
			return true
		}
	}
	for r.insist = true; ; {
		most := slices.MaxFunc(bids, func(a, b bid) int { return cmp.Compare(a.standby, b.standby) })
		if most.standby == 0 {
			return false
		}
		at := slices.Index(bids, most)
		if bids[at].standby = 0; s.give(r, at) {
			return true
		}
	}
}

// give lets a proposer have the turn, and reports whether it took a point.
func (s *scheduler) give(r *request, at int) bool {
	if !s.proposers[at].propose(r) {
		return false
	}
	s.origins[search.Fingerprint(r.latest())] = at
	return true
}

// modelOnly gives observe to a proposer that needs no results but through the models.
type modelOnly struct{}

func (modelOnly) observe(int, bool) {}
