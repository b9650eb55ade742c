// Package score says how much a point is worth trying, given what a surrogate predicts: the
// logarithm of the gain that it promises, times its chances of being feasible and of not tying with a result.
package score

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/acq"
	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
	"github.com/bopro-go/bopro/internal/search/maximize"
	"github.com/bopro-go/bopro/internal/search/surrogate"
)

// A Gain is the expected gain from a normal prediction of each goal.
type Gain interface {
	// Log returns its logarithm.
	Log(mean, variance []float64) float64
	// Slope is like Log, and writes the derivatives.
	Slope(byMean, byVariance, mean, variance []float64) float64
	// AddPending counts a feasible result with this prediction as had.
	AddPending(mean, variance []float64)
}

// A Score is a [maximize.Score] over a posterior.
type Score struct {
	Posterior *surrogate.Posterior
	Gain      Gain // nil while nothing is feasible, when only the chance of that counts

	// Unless Costs is nil, the gain is divided by the cost to the power of CostExponent.
	Costs        *gp.Ensemble // of its logarithm
	CostExponent float64

	SuccessExponent float64 // of the chance not to fail: gain pulls the search to the very edge

	ranking                                         maximize.Candidates
	mean, variance, byMean, byVariance, block, best []float64
}

// soften keeps the order of logarithms of gains, but makes hopeless ones nearly alike, so that they
// do not outweigh the other terms. It also returns its slope.
func soften(logGain float64) (value, slope float64) {
	const floor = -30
	if logGain >= floor {
		return logGain, 1
	}
	return floor - math.Log1p(floor-logGain), 1 / (1 + floor - logGain)
}

// chance returns the logarithm of that of keeping a limit at point i, and its derivatives.
func (s *Score) chance(b *surrogate.Prediction, i int) (value, byMean, byVariance float64) {
	mean, variance, power := b.Mean[i], b.Variance[i], 1.0
	if b.Failure {
		power = s.SuccessExponent
	}
	if power == 0 || mean < 0 && mean*mean > 36*variance { // beyond six standard deviations it is certain
		return 0, 0, 0
	}
	value, byMean, byVariance = acq.LogPIGradient(mean, variance, 0)
	return power * value, power * byMean, power * byVariance
}

// pick copies the goals' predictions at point i.
func (s *Score) pick(predictions []surrogate.Prediction, i int) {
	s.mean, s.variance = s.mean[:0], s.variance[:0]
	for g := range s.Posterior.Goals() {
		s.mean, s.variance = append(s.mean, predictions[g].Mean[i]), append(s.variance, predictions[g].Variance[i])
	}
}

// Rate appends the scores of the points x.
func (s *Score) Rate(scores, x []float64) []float64 {
	from, goals := len(scores), s.Posterior.PredictGoals(x)
	plateaus, dim := s.Posterior.Plateaus(), len(x)/max(len(goals[0].Mean), 1)
	for i := range goals[0].Mean {
		value := 0.0
		if s.Gain != nil {
			s.pick(goals, i)
			value, _ = soften(s.Gain.Log(s.mean, s.variance))
		}
		scores = append(scores, value+plateaus.LogNew(x[i*dim:][:dim]))
	}
	if s.Costs != nil {
		s.block = panel.Resize(s.block, len(scores)-from)
		s.Costs.Predict(s.block, nil, x)
		floats.AddScaled(scores[from:], -s.CostExponent, s.block)
	}
	if s.Posterior.Limits() > 0 {
		s.limit(scores[from:], x)
	}
	return scores
}

// exactScores is how many of the best scores of one call are sure to be exact.
const exactScores = 4

// limit adds the logarithms of the chances of keeping the limits. They can only lower a score, so it
// takes the points from the best down, and stops when no other can be among the best few. The rest
// are ranked below those.
func (s *Score) limit(scores, x []float64) {
	dim, size := len(x)/len(scores), 2*simd.Width()
	s.ranking.Scores = scores
	order := s.ranking.Top(len(scores))
	best := s.best[:0]
	for len(order) > 0 && (len(best) < exactScores || scores[order[0]] > best[len(best)-exactScores]) {
		block := order[:min(size, len(order))]
		order, s.block = order[len(block):], dataset.Gather(s.block, x, dim, block)
		limits := s.Posterior.PredictLimits(s.block)
		for at, i := range block {
			for k := range limits {
				value, _, _ := s.chance(&limits[k], at)
				scores[i] += value
			}
			best = append(best, scores[i])
		}
		slices.Sort(best)
	}
	for _, i := range order {
		scores[i] -= 100
	}
	s.best = best
}

// Slope returns the score at one point, and writes its gradient.
func (s *Score) Slope(gradient, x []float64) (score float64) {
	predictions, goals := s.Posterior.Gradient(x), s.Posterior.Goals()
	s.byMean, s.byVariance = panel.Zeros(s.byMean, len(predictions)), panel.Zeros(s.byVariance, len(predictions))
	softening := 0.0
	if s.Gain != nil {
		s.pick(predictions, 0)
		score, softening = soften(s.Gain.Slope(s.byMean, s.byVariance, s.mean, s.variance))
	}
	clear(gradient)
	for k := range predictions {
		b, weight := &predictions[k], softening
		if k >= goals {
			var value float64
			value, s.byMean[k], s.byVariance[k] = s.chance(b, 0)
			score, weight = score+value, 1
		}
		for d := range gradient {
			gradient[d] += weight * (s.byMean[k]*b.DMean[d] + s.byVariance[k]*b.DVariance[d])
		}
	}
	if s.Costs != nil {
		s.block = panel.Resize(s.block, 2*len(x))
		logCost, _ := s.Costs.PredictGradient(s.block[:len(x)], s.block[len(x):], x)
		score -= s.CostExponent * logCost
		floats.AddScaled(gradient, -s.CostExponent, s.block)
	}
	return score
}

// AddPending takes a pending point as if it had come out as predicted.
func (s *Score) AddPending(x []float64) {
	predictions := s.Posterior.AddPending(x)
	for k := s.Posterior.Goals(); k < len(predictions); k++ {
		if predictions[k].Mean[0] > 0 {
			return
		}
	}
	if s.Gain != nil {
		s.pick(predictions, 0)
		s.Gain.AddPending(s.mean, s.variance)
	}
}

// Improvement is the expected improvement of one goal on a transformed value.
type Improvement struct {
	Target          float64
	PendingVariance float64 // the part of a pending point's variance that counts towards its gain
}

// Log implements [Gain].
func (g *Improvement) Log(mean, variance []float64) float64 {
	return acq.LogEI(mean[0], variance[0], g.Target)
}

// Slope implements [Gain].
func (g *Improvement) Slope(byMean, byVariance, mean, variance []float64) (value float64) {
	value, byMean[0], byVariance[0] = acq.LogEIGradient(mean[0], variance[0], g.Target)
	return value
}

// AddPending implements [Gain]. The target falls by what that result is expected to gain, so a point
// next to it promises nothing.
func (g *Improvement) AddPending(mean, variance []float64) {
	g.Target -= math.Exp(acq.LogEI(mean[0], g.PendingVariance*variance[0], g.Target))
}
