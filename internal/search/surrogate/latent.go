package surrogate

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/search/maximize"
)

// A Latent is the posterior of the first goal's noise-free, transformed value at a result.
type Latent struct {
	Result         int
	Mean, Variance float64
	Noise          float64 // the variance of another reading there
}

// Latents returns those of some results.
func (p *Posterior) Latents(results []int) []Latent {
	h, o, all := p.h, p.first(), make([]Latent, len(results))
	mean, variance, nugget := make([]float64, len(results)), make([]float64, len(results)), p.nugget(p.first())
	o.model.Predict(mean, variance, o.inputs(h, results))
	for k, i := range results {
		l := Latent{i, mean[k], variance[k] + nugget, o.noise() - nugget}
		if row, learnt := slices.BinarySearch(o.data.results, i); learnt {
			// The reading's residual is partly noise, and partly the nugget.
			share := o.nuggetShare(row, nugget)
			l.Mean, l.Variance = l.Mean+share*(o.data.y[row]-l.Mean), (1-share)*((1-share)*variance[k]+nugget)
		}
		if l.Mean += o.features.meanAt(i); len(h.noise) > 0 {
			l.Noise += math.Pow(h.noise[0]/o.transform.Stretch(h.Value(i)), 2)
		}
		all[k] = l
	}
	return all
}

// nuggetShare returns the part of a row's residual that the nugget has.
func (o *output) nuggetShare(row int, nugget float64) float64 {
	return nugget / (o.noise() + o.data.noise[row])
}

// Lowest returns up to n results whose latent means are lowest, lowest first. They are feasible by their
// readings, and keep the noisy constraints as Recommend wants them kept.
func (p *Posterior) Lowest(n int) []int {
	var limits []*output
	broken := map[int]bool{}
	for _, b := range p.predictions[p.Goals():] {
		if o := b.output; !b.Failure && o.noiseShare() > leastNoiseShare {
			limits = append(limits, o)
			for row, mean := range o.fitted() {
				if mean > 0 {
					broken[o.data.results[row]] = true
				}
			}
		}
	}
	o, nugget := p.first(), p.nugget(p.first())
	var ranking maximize.Candidates
	var feasible []int
	for row, mean := range o.fitted() {
		if i := o.data.results[row]; p.h.Feasible(i) && !broken[i] {
			mean += o.nuggetShare(row, nugget)*(o.data.y[row]-mean) + o.features.meanAt(i)
			feasible, ranking.Scores = append(feasible, i), append(ranking.Scores, -mean)
		}
	}
	results := ranking.Top(max(n, maxLeaders))
	for k, place := range results {
		results[k] = feasible[place]
	}
	standings := make([]standing, len(results))
	mean, variance := make([]float64, len(results)), make([]float64, len(results))
	for _, o := range limits {
		o.model.Predict(mean, variance, o.inputs(p.h, results))
		for k, v := range variance {
			standings[k] = max(standings[k], p.h.standing(mean[k], math.Sqrt(v)))
		}
	}
	results = surest(results, standings)
	return results[:min(n, len(results))]
}

// A standing says how far a result whose readings are feasible can be relied on.
type standing int

const (
	sure     standing = iota // it keeps every noisy constraint with a margin
	likely                   // it keeps them, but without
	doubtful                 // it probably breaks one, or mostly fails
)

// standing returns that which the prediction of one constraint allows.
func (h *History) standing(mean, stddev float64) standing {
	if mean > 0 {
		return doubtful
	} else if mean+h.Constants.FeasibleMargin*stddev > 0 {
		return likely
	}
	return sure
}

// surest returns those of the results that have the best of their standings.
func surest(results []int, standings []standing) (kept []int) {
	for best := sure; best <= doubtful && len(kept) == 0; best++ {
		for k, i := range results {
			if standings[k] == best {
				kept = append(kept, i)
			}
		}
	}
	return kept
}

// leastNoiseShare is the part of a constraint's variance beyond which noise makes its model know better than
// its readings where it is kept.
const leastNoiseShare = 1e-4

// NoisyLimits reports whether much of some constraint's variation is noise, so that a result may read
// feasible by luck.
func (p *Posterior) NoisyLimits() bool {
	return slices.ContainsFunc(p.predictions[p.Goals():], func(b Prediction) bool {
		return !b.Failure && b.output.noiseShare() > p.h.Constants.NoisyShare/3
	})
}

// nugget returns the variance of true detail that is too fine for a goal's kernel. Once repeats have told the noise,
// that is what the global model takes for more of it. A local model is there to see such detail, and has none.
// Untried points are predicted without it, or every neighbour of the incumbent would seem worth a trial.
func (p *Posterior) nugget(o *output) float64 {
	if !p.global || o.column >= min(p.Goals(), len(p.h.noise)) {
		return 0
	}
	return o.noise()
}
