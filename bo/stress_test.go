package bo_test

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// randomSpace has up to six parameters of any kinds.
func randomSpace(rng *rand.Rand) (space bo.Space) {
	coarse := rng.IntN(3) == 0
	for i := range 1 + rng.IntN(6) {
		name := "p" + strconv.Itoa(i)
		kinds := []bo.Param{
			bo.Int(name, 0, 2+rng.IntN(9)), bo.Bool(name), bo.Choice(name, "a", "b", "c", "d"), bo.Levels(name, 1, 2, 8),
			bo.Float(name, -1, 1), bo.Float(name, 1e-3, 10).Log(), bo.Int(name, 1, 5000),
		}
		if coarse {
			kinds = kinds[:4]
		}
		p := kinds[rng.IntN(len(kinds))]
		if i == 0 && rng.IntN(4) == 0 {
			space = append(space, bo.Choice("parent", "on", "off"))
			p = p.When("parent", "on")
		}
		space = append(space, p)
	}
	return space
}

// randomReading returns an awkward function of a point.
func randomReading(rng *rand.Rand) func(bo.Point) float64 {
	scale, kind, phase := []float64{1, 1, -1e-250, 1e250, 1e307}[rng.IntN(5)], rng.IntN(8), 6*rng.Float64()
	return func(p bo.Point) float64 {
		y := math.Sin(phase + math.Log1p(math.Abs(sumOf(p)))*3)
		switch {
		case kind == 0:
			y = 1
		case kind == 1:
			y = math.Round(y)
		case kind == 2:
			y += rng.NormFloat64()
		case kind == 3 && rng.IntN(3) == 0, kind == 4 && y > 0.3:
			y = math.NaN()
		case kind == 5 && rng.IntN(12) == 0:
			return []float64{-1e300, 1e300, 0}[rng.IntN(3)]
		}
		return scale * y
	}
}

// randomStudy runs one with a random mix of features, and returns its trials.
func randomStudy(t *testing.T, space bo.Space, opts bo.Options, rng *rand.Rand, trials int) []bo.Trial {
	var log bytes.Buffer
	opts.Logger, opts.Noisy, opts.Budget = slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelWarn})), rng.IntN(4) == 0, trials*rng.IntN(2)
	goals, batch := max(len(opts.Goals), 1), 1+rng.IntN(2)*rng.IntN(6)
	var readings []func(bo.Point) float64
	for range goals + rng.IntN(2)*rng.IntN(3) {
		readings = append(readings, randomReading(rng))
	}
	o := newStudy(t, space, opts)
	for asked := 0; asked < trials; asked += batch {
		running, err := o.AskBatch(t.Context(), batch)
		if errors.Is(err, bo.ErrExhausted) {
			break
		}
		check(t, err)
		for _, trial := range running {
			var values []float64
			for _, read := range readings {
				values = append(values, read(trial.Point))
			}
			switch luck := rng.IntN(40); {
			case luck == 0:
				check(t, o.Abandon(trial.ID))
			case goals > 1:
				check(t, o.TellValues(trial.ID, values[:goals], values[goals:]...))
			default:
				check(t, o.Tell(trial.ID, values[0], values[1:]...))
			}
		}
	}
	if _, ok := o.Best(); ok {
		answer, err := o.Recommend(t.Context())
		check(t, err)
		if mean, stddev, err := o.Predict(t.Context(), answer.Point); err != nil || math.IsNaN(mean) || !(stddev >= 0) {
			t.Errorf("prediction %v ± %v, %v", mean, stddev, err)
		}
	}
	if _, rest, found := strings.Cut(log.String(), "model fit failed"); found {
		t.Errorf("a fit failed:%.200s", rest)
	}
	return o.Trials()
}

func TestAnyMixOfFeaturesIsSearchedWithoutTrouble(t *testing.T) {
	for seed := range uint64(scaled(60, 6)) {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 5))
			space, opts := randomSpace(rng), bo.Options{Seed: seed, Threads: 1}
			for g := range []int{0, 0, 2, 4}[rng.IntN(4)] {
				opts.Goals = append(opts.Goals, bo.Goal{Name: "g" + strconv.Itoa(g), Maximize: g == 1})
			}
			var related [][]bo.Trial
			for range rng.IntN(2) * rng.IntN(3) {
				related = append(related, randomStudy(t, space, opts, rng, 15))
			}
			opts.Related = related
			randomStudy(t, space, opts, rng, 45)
		})
	}
}
