package problems

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A RegressionSet is measured data whose rows have been dealt into ten folds.
type RegressionSet struct {
	Name   string
	Inputs int

	x, y  []float64
	folds []int
}

// LoadRegressionSets reads the folder "regression" within a folder of measured problems. Each file has
// the inputs, the value and the fold.
func LoadRegressionSets(folder string) ([]RegressionSet, error) {
	folder = filepath.Join(folder, "regression")
	sets, err := readIndex[RegressionSet](folder)
	for i := 0; i < len(sets) && err == nil; i++ {
		err = sets[i].read(folder)
	}
	return sets, err
}

func (s *RegressionSet) read(folder string) error {
	if s.Inputs < 1 {
		return fmt.Errorf("%s has %d inputs", s.Name, s.Inputs)
	}
	rows, err := readRows(folder, s.Name, s.Inputs+2)
	if err != nil {
		return err
	}
	numbers := make([]float64, s.Inputs+2)
	for i, row := range rows {
		for k, cell := range row {
			if numbers[k], err = strconv.ParseFloat(cell, 64); err != nil {
				return fmt.Errorf("%s, row %d: %w", s.Name, i+1, err)
			}
		}
		fold := numbers[s.Inputs+1]
		if !(fold >= 0 && fold <= 9) || fold != math.Floor(fold) {
			return fmt.Errorf("%s, row %d: the fold is %v; want 0 to 9", s.Name, i+1, fold)
		}
		s.x, s.y, s.folds = append(s.x, numbers[:s.Inputs]...), append(s.y, numbers[s.Inputs]), append(s.folds, int(fold))
	}
	return nil
}

// A Split lists the rows to fit and those to test.
type Split struct{ fit, test []int }

// Folds returns splits that test one fold each: all ten for up to 1,000 rows, three for up to 4,000, or else one.
func (s *RegressionSet) Folds() []Split {
	splits := make([]Split, 10)
	if len(s.y) > 4000 {
		splits = splits[:1]
	} else if len(s.y) > 1000 {
		splits = splits[:3]
	}
	for f := range splits {
		for i, fold := range s.folds {
			if fold == f {
				splits[f].test = append(splits[f].test, i)
			} else {
				splits[f].fit = append(splits[f].fit, i)
			}
		}
	}
	return splits
}

// FewRows returns ten splits. Each orders the rows by fold, from another fold on, and fits 30 to test the next 200.
func (s *RegressionSet) FewRows() []Split {
	splits := make([]Split, 10)
	for f := range splits {
		order := make([]int, len(s.y))
		for i := range order {
			order[i] = i
		}
		slices.SortStableFunc(order, func(a, b int) int { return (s.folds[a]+10-f)%10 - (s.folds[b]+10-f)%10 })
		order = order[:min(len(order), 230)]
		splits[f] = Split{order[:min(len(order), 30)], order[min(len(order), 30):]}
	}
	return splits
}

// A Regressor predicts fresh readings.
type Regressor interface {
	Fit(ctx context.Context, x, y []float64) error
	PredictReading(mean, variance, x []float64)
}

// Accuracy holds means over splits, in units of the whole set's standard deviation.
type Accuracy struct {
	Error    float64 // the root mean square
	Loss     float64 // minus the log density of a reading, and at most 20 for one
	Coverage float64 // of 95% intervals
	Seconds  float64
}

// Measure fits and tests a regressor on each split.
func (s *RegressionSet) Measure(ctx context.Context, r Regressor, splits []Split) (a Accuracy, err error) {
	_, unit := floats.Moments(s.y)
	for k, split := range splits {
		if len(split.test) == 0 {
			return a, fmt.Errorf("%s has no rows to test in split %d", s.Name, k)
		}
		x, y, at := dataset.Gather(nil, s.x, s.Inputs, split.fit), dataset.Gather(nil, s.y, 1, split.fit), dataset.Gather(nil, s.x, s.Inputs, split.test)
		mean, variance, start := make([]float64, len(split.test)), make([]float64, len(split.test)), time.Now()
		if err := r.Fit(ctx, x, y); err != nil {
			return a, fmt.Errorf("%s: %w", s.Name, err)
		}
		r.PredictReading(mean, variance, at)
		a.Seconds += time.Since(start).Seconds() / float64(len(splits))
		squares, share := 0.0, 1/float64(len(splits)*len(mean))
		for i, row := range split.test {
			square, v := math.Pow((mean[i]-s.y[row])/unit, 2), variance[i]/(unit*unit)
			squares += square / float64(len(mean))
			a.Loss += share * min((math.Log(2*math.Pi*v)+square/v)/2, 20)
			if square <= 1.96*1.96*v {
				a.Coverage += share
			}
		}
		a.Error += math.Sqrt(squares) / float64(len(splits))
	}
	return a, nil
}

// Ridges returns n uniform points of eight inputs, and the values there of a function of six of them, plus normal noise.
func Ridges(n int, noise float64, rng *rand.Rand) (x, y []float64) {
	x, y = make([]float64, 8*n), make([]float64, n)
	for i := range y {
		p := x[8*i:][:8]
		for d := range p {
			p[d] = rng.Float64()
		}
		y[i] = math.Sin(14*p[0]*p[1]) + math.Abs(p[2]-p[3])*math.Cos(9*p[4]) + p[5]/2 + noise*rng.NormFloat64()
	}
	return x, y
}
