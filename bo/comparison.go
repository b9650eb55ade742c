package bo

import (
	"context"
	"errors"
	"math"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/study"
)

// A Comparison sets the search's answer against the default. A study makes one if it is Noisy, has one goal and
// a whole default, and knows its Budget or Allowance. Its trials come through Ask like any others, within that budget.
//
// The best reading of a search is partly luck, and a machine's speed drifts. So the study ends by reading the
// challenger and the default in turn, and only those readings count here. A gain has been shown if Low is above 0.
type Comparison struct {
	Challenger Trial   // the search's best trial away from the default
	Default    float64 // the default's typical value meanwhile, or NaN if there are no Pairs

	// How much better the challenger is, in the goal's unit, with a 95% interval. An end that the readings
	// do not bound is infinite, as is Low if most of the challenger's trials failed or broke a constraint.
	Gain, Low, High float64

	Pairs int // of readings, without those in which a trial failed
}

// Comparison returns the study's comparison with its default, once that has ended or has four pairs. It is also
// there after a resume, and from [Read]. It reports false again if the default changes, or if the search goes on
// for a quarter as long again.
func (o *Optimizer) Comparison() (Comparison, bool) {
	v, ok := o.ledger.Verdict()
	if !ok {
		return Comparison{}, false
	}
	challenger, _ := o.ledger.Trial(v.Challenger)
	return Comparison{o.public(challenger), v.Default, v.Gain, v.Low, v.High, v.Pairs}, true
}

// compares reports whether the study is of the kind that makes a comparison.
func (o *Optimizer) compares() bool {
	return o.opts.Noisy && !o.goals.Several() && o.space.Start.Whole && o.space.Dims() > 0 && (o.opts.Budget > 0 || o.opts.Allowance > 0)
}

// A schedule shares what is left of the budget between the search and a comparison.
type schedule struct {
	pairs    int // that a comparison should have, or 0 if none can be made
	room     int // for trials of a comparison
	searches int // that leave room for all the pairs
}

const (
	fewestPairs    = 2
	smallestBudget = 6    // for a comparison
	mostAllowance  = 0.35 // the share of an allowance that more than three pairs may take
)

// schedule returns that for a draft, as it stands. A comparison has as many pairs as the root of the budget.
func (o *Optimizer) schedule(d *study.Draft) schedule {
	s, total := schedule{0, math.MaxInt32, math.MaxInt32}, o.affordable(d.Tally)
	if !o.compares() || total == 0 {
		return s
	}
	viable, defaultCost := d.Default()
	if viable && total >= smallestBudget {
		s.pairs = min(int(math.Sqrt(float64(total))+0.5), study.MaxPairs)
	}
	if usual := d.UsualCost; o.opts.Allowance > 0 && usual > 0 {
		pairCost, count := max(defaultCost, usual)+usual, func(v float64) int { return int(min(max(v, 0), math.MaxInt32)) }
		left := o.opts.Allowance - d.Cost - usual*float64(len(d.Pending))
		if s.pairs = min(s.pairs, max(count(mostAllowance*o.opts.Allowance/pairCost), 3)); float64(s.pairs)*pairCost > 2*mostAllowance*o.opts.Allowance {
			s.pairs = 0 // the default is too dear
		}
		s.room, s.searches = count(2*left/pairCost), count((left-float64(s.pairs)*pairCost)/usual)
	}
	if left := o.opts.Budget - d.Spent; o.opts.Budget > 0 {
		s.room, s.searches = min(s.room, left), min(s.searches, max(left-2*s.pairs, 0))
	}
	return s
}

// An errand says what an ask is for.
type errand int

const (
	forCaller  errand = iota // it must give trials, whatever the budget
	forRun                   // it keeps within the budget, and gives no trial that could not change the answer
	forClosing               // like forRun, when the search has ended early and only a comparison is left to make
)

// fillInStages finds a draft's points: those of the search, and from the time that it is due those of a comparison.
func (o *Optimizer) fillInStages(ctx context.Context, d *study.Draft, e errand) error {
	s := o.schedule(d)
	if s.pairs == 0 && d.Stage != study.Comparing {
		if e == forClosing {
			return nil
		}
		return o.fill(ctx, d, o.affordable(d.Tally))
	}
	if d.Stage != study.Comparing && e != forClosing && s.searches > 0 {
		d.Hold(d.Wanted() - s.searches)
		err := o.fill(ctx, d, d.Spent+s.searches)
		if d.Hold(0); err != nil || d.Wanted() == 0 {
			return err
		}
		if s = o.schedule(d); d.Stage == study.Compared {
			d.Stage = study.Resumed
		}
	}
	// A comparison that stands gives way only to one of about its full length.
	pairs := min(s.pairs, s.room/2)
	if pairs >= fewestPairs && (d.Stage == study.Searching || d.Stage == study.Resumed && pairs >= s.pairs-1) {
		if err := o.challenge(ctx, d, pairs); err != nil {
			return err
		}
	}
	if d.Stage == study.Comparing {
		d.TakePairs(s.room)
	}
	// A run leaves what its comparison did not need. But a budget that has been raised is for the search.
	raised := d.Stage != study.Comparing && o.opts.Allowance == 0 && s.room > d.SeatsLeft()
	if d.Wanted() == 0 || e == forClosing || e == forRun && d.Stage != study.Searching && !raised {
		return nil
	}
	return o.fill(ctx, d, o.affordable(d.Tally))
}

// challenge begins a comparison with the model's choice among the points other than the default, if it has one.
func (o *Optimizer) challenge(ctx context.Context, d *study.Draft, pairs int) error {
	base, _ := o.space.Coordinates(o.space.Start.Values) // every point of the space has them
	err := o.consult(ctx, func(m *estimateModel) error {
		i, err := m.Recommend(ctx, base)
		if err == nil {
			t, _ := o.ledger.Trial(int(m.ids[i]))
			d.Challenge(t, pairs)
		}
		return err
	})
	if errors.Is(err, search.ErrNoData) {
		return nil
	}
	return err
}
