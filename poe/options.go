package poe

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/partition"
)

// Options configure a Model. The zero value is the most accurate.
//
// Setting ExpertSize, Nearest, Partition or Weights, the calibration [calibrate.Information], or any field of
// Expert but Categorical and Robust, chooses the plain product. Its defaults are a ball tree of experts of
// 200 points, with entropy weights, calibrated by left-out residuals.
type Options struct {
	// ExpertSize sets the number of experts to max(2, n/ExpertSize), rounded down. 0 means 200.
	ExpertSize int

	// Nearest is how many experts answer for a point: those whose data are centred closest to it, with
	// the inputs at comparable scales. 0 means 4. A negative number, or the random partition, asks them all; with
	// hundreds of experts, the far ones that are wrongly sure then outvote the near ones. With a negative
	// number the data are also split in their own units.
	Nearest int

	Partition   partition.Method
	Weights     Weighting
	Calibration calibrate.Method
	Expert      gp.Options // a Prior here is called from several goroutines at once
	Seed        uint64     // for sampling the hyperparameters, and for the random and k-means partitions
	Threads     int        // 0 means GOMAXPROCS
}

func (o *Options) check() error {
	switch {
	case o.ExpertSize < 0 || o.Threads < 0:
		return fmt.Errorf("neither ExpertSize (%d) nor Threads (%d) may be negative", o.ExpertSize, o.Threads)
	case o.Weights < Entropy || o.Weights > Uniform:
		return fmt.Errorf("unknown weighting %d", o.Weights)
	case o.Calibration < calibrate.Residual || o.Calibration > calibrate.None:
		return fmt.Errorf("unknown calibration %d", o.Calibration)
	case o.Partition < partition.BallTree || o.Partition > partition.Random:
		return fmt.Errorf("unknown partition %d", o.Partition)
	}
	return nil
}

// plain reports whether the options choose the plain product.
func (o *Options) plain() bool {
	e := &o.Expert
	return o.ExpertSize != 0 || o.Nearest != 0 || o.Partition != partition.BallTree || o.Weights != Entropy || o.Calibration == calibrate.Information ||
		e.Kernel != 0 || e.Prior != nil || e.MinNoise != 0 || e.MaxEvaluations != 0 || e.Tolerance != 0
}

func (o Options) clone() Options {
	o.Expert.Categorical = slices.Clone(o.Expert.Categorical)
	return o
}

func (o *Options) threads() int { return cmp.Or(o.Threads, runtime.GOMAXPROCS(0)) }

func (o *Options) workers(jobs int, operations float64) int {
	return parallel.Workers(o.threads(), jobs, operations)
}
