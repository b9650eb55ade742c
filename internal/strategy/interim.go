package strategy

import (
	"context"
	"errors"
	"math/rand/v2"
)

// Default is the default plan.
type Default struct{}

func (Default) String() string          { return "default" }
func (Default) start(c Config) Searcher { return uniform{c} }

// Variant is one of the paper's 88 algorithms.
type Variant struct {
	Default
	ExpertSize int     // points per expert; 0 means 200
	Kappa      float64 // standard deviations that LCB subtracts; 0 means 2
}

// ParseVariant returns the variant with the given label.
func ParseVariant(label string) (Variant, error) { return Variant{}, nil }

// Labels lists the labels of the variants.
func Labels() []string { return []string{"pro-bt-ent-c-lcb"} }

type uniform struct{ Config }

func (uniform) Observe(Result) {}
func (u uniform) Suggest(ctx context.Context, r Request) error {
	rng := rand.New(rand.NewPCG(u.Seed, uint64(r.Trials)))
	x := make([]float64, len(u.Domain.Axes()))
	for try := 0; r.N > 0 && try < 100+4*r.N; try++ {
		if u.Domain.Sample(x, rng) && r.Claim(x) {
			r.N--
		}
	}
	return ctx.Err()
}

// An Estimator answers questions about a study with a model of its own, so that asking never
// changes what a Searcher suggests.
type Estimator struct{ results []Result }

// NewEstimator returns an estimator that has seen no result.
func NewEstimator(Config) *Estimator { return &Estimator{} }

// ErrNoData is returned while there is no result to answer from.
var ErrNoData = errors.New("no usable result yet")

// Observe records a result. It fits nothing.
func (e *Estimator) Observe(r Result) { e.results = append(e.results, r) }

// Predict returns the mean and standard deviation of the noise-free value at x.
func (e *Estimator) Predict(ctx context.Context, x []float64) (mean, stddev float64, err error) {
	return 0, 0, ErrNoData
}

// Recommend returns the feasible, unbarred result with the lowest modelled value, as its
// position among all the results observed, from 0.
func (e *Estimator) Recommend(ctx context.Context) (int, error) { return 0, ErrNoData }
