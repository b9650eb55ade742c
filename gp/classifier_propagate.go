package gp

import (
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
)

// fitting is the state of expectation propagation, which stands a normal pseudo-reading of the latent
// function, called a site, in for each outcome.
type fitting struct {
	events []bool
	sites  []site
	rate   float64 // of accidents
	score  float64 // the log probability of each outcome given the others, in all
}

type site struct {
	precision, moment float64 // its inverse variance, and its value times that
	explained         float64 // the probability that the latent function is above zero at an event
}

const (
	coldSweeps, warmSweeps = 5, 2
	sweepEvaluations       = 3 // of the likelihood, for the length scales

	minPrecision   = 1e-4 // of a site, as a part of that of the rest
	maxRate        = 0.55
	priorAccidents = 0.1  // that are counted before any is seen,
	priorTrials    = 4    // among so many points
	slip           = 1e-3 // the chance of no event where it should be certain
)

func newFitting(events []bool) fitting {
	f := fitting{events: slices.Clone(events), rate: 0.03}
	for _, event := range events {
		f.sites = append(f.sites, site{precision: 1, moment: sign(event) / 2, explained: max(sign(event), 0)})
	}
	return f
}

// carry returns the state for new points x, with the sites of those that are among the old ones with the same outcome.
func (f *fitting) carry(old, x []float64, events []bool) fitting {
	next := newFitting(events)
	first, _ := dataset.Sites(nil, slices.Concat(old, x), len(x)/len(events))
	for i, same := range first[len(f.events):] {
		if int(same) < len(f.events) && f.events[same] == events[i] {
			next.sites[i] = f.sites[same]
		}
	}
	next.rate = f.rate
	return next
}

func sign(event bool) float64 {
	if event {
		return 1
	}
	return -1
}

// propagate sweeps so many times, and moves the length scales before the last.
func (f *fitting) propagate(ctx context.Context, m *kriging.Model, start *kriging.Hyper, x []float64, sweeps int) error {
	d := kriging.Data{X: x, Y: make([]float64, len(f.sites)), Noise: make([]float64, len(f.sites))}
	for sweep := 0; ; sweep++ {
		for i, s := range f.sites {
			d.Y[i], d.Noise[i] = s.moment/s.precision, 1/s.precision
		}
		if m.Options.MaxEvaluations = 0; sweep == sweeps-1 {
			m.Options.MaxEvaluations = sweepEvaluations
		}
		if err := m.Fit(ctx, start, d); err != nil || sweep == sweeps {
			return err
		}
		start = m.Hyper()
		f.sweep(m)
	}
}

// sweep updates the rate of accidents, and then every site at once, from what the others predict of its outcome.
func (f *fitting) sweep(m *kriging.Model) {
	mean, variance := make([]float64, len(f.sites)), make([]float64, len(f.sites))
	m.LeaveOneOut(mean, variance)
	var certain []float64 // for each event, the probability that it had to happen
	for i, event := range f.events {
		if variance[i] += m.Noise(); event {
			certain = append(certain, math.Erfc(-mean[i]/math.Sqrt(2*variance[i]))/2)
		}
	}
	others := float64(len(f.events) - len(certain))
	for range 12 { // expectation maximisation
		accidents := priorAccidents
		for _, p := range certain {
			accidents += f.rate * (1 - p) / (p + f.rate*(1-p))
		}
		f.rate = min(accidents/(accidents+others+priorTrials), maxRate)
	}
	const damping = 0.3 // neighbours that all move at once would overshoot
	f.score = others * math.Log(1-f.rate)
	for i, old := range f.sites {
		s, likelihood := f.match(f.events[i], mean[i], variance[i])
		f.score += math.Log(likelihood)
		s.precision += damping * (old.precision - s.precision)
		s.moment += damping * (old.moment - s.moment)
		f.sites[i] = s
	}
}

// match returns the site that has the effect of an outcome on a normal distribution, and that outcome's
// probability. If there was no event, the probability leaves out that there was no accident either.
func (f *fitting) match(event bool, mean, variance float64) (s site, likelihood float64) {
	y, accident := sign(event), slip
	if event {
		accident = f.rate
	}
	stddev := math.Sqrt(variance)
	z := y * mean / stddev
	agreeing := math.Erfc(-z/math.Sqrt2) / 2
	likelihood = accident + (1-accident)*agreeing
	pull := (1 - accident) * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) / likelihood
	// An outcome that may be an accident can widen the distribution, which no reading can do.
	shrink := min(max(pull*(pull+z), pull*pull/3, minPrecision), 0.95)
	s = site{precision: shrink / (1 - shrink) / variance}
	s.moment = s.precision * (mean + y*stddev*pull/shrink)
	if event {
		s.explained = agreeing / likelihood
	}
	return s, likelihood
}

func count(events []bool) (n float64) {
	for _, event := range events {
		n += max(sign(event), 0)
	}
	return n
}

// plainScore returns the score of a model in which every event is an accident.
func (f *fitting) plainScore() float64 {
	events, all := count(f.events), float64(len(f.events))
	rate := min(max(events/all, 1e-300), maxRate)
	return events*math.Log(rate) + (all-events)*math.Log(1-rate)
}

// recentShare returns that of events among the last ten points.
func (f *fitting) recentShare() float64 { return count(f.events[max(len(f.events)-10, 0):]) / 10 }
