package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/chart"
)

// A service is tuned with so many trials on each of so many days.
const driftDays, dailyTrials = 10, 15

// A memory is a way to carry a study from one day to the next.
type memory string

const (
	keepAll    memory = "One study, with every result"
	retractOld memory = "`Retract` all but yesterday's"
	startAgain memory = "A new study each day"
	relateLast memory = "A new study, with yesterday's as `Related`"
	pinDay     memory = "The day as a pinned parameter"
)

// driftTable says how far above the optimum each day's answer is, when the optimum stays, creeps or jumps.
func driftTable(b *bench) chart.Table {
	motions := []func(day int) float64{
		func(int) float64 { return 0 },
		func(day int) float64 { return float64(day) / (driftDays - 1) },
		func(day int) float64 { return float64(day / (driftDays / 2)) },
	}
	t := newTable("Method", "The optimum stays", "It creeps", "It jumps")
	for _, m := range []memory{keepAll, retractOld, startAgain, relateLast, pinDay} {
		cells := []string{string(m)}
		for _, motion := range motions {
			excesses, _ := b.each(func(seed uint64) (float64, error) { return followDrift(b.ctx, m, motion, seed) })
			mean, standardError := meanOverSeeds(excesses)
			cells = append(cells, fmt.Sprintf("%.1f ± %.1f%%", 100*mean, 100*standardError))
		}
		addRow(&t, cells...)
	}
	return t
}

// followDrift returns the mean excess of the answers in the second half of the days. The service is a bowl in four
// floats, read with 2% of noise. Its optimum goes from one random point to another, as motion goes from 0 to 1.
func followDrift(ctx context.Context, m memory, motion func(day int) float64, seed uint64) (mean float64, err error) {
	const dims = 4
	rng := rand.New(rand.NewPCG(seed, 0))
	var from, to [dims]float64
	for i := range dims {
		from[i], to[i] = rng.Float64(), rng.Float64()
	}
	var o *bo.Optimizer
	for day := range driftDays {
		excess := func(p bo.Point) (sum float64) {
			for i, x := range p.Vector()[:dims] {
				sum += math.Pow(x-from[i]-motion(day)*(to[i]-from[i]), 2)
			}
			return sum
		}
		space := bo.Box(make([]float64, dims), []float64{1, 1, 1, 1})
		if o, err = m.morning(o, space, day, bo.Options{Noisy: true, Seed: seed*driftDays + uint64(day), Threads: 1}); err != nil {
			return 0, err
		}
		for range dailyTrials {
			t, err := o.Ask(ctx)
			if err == nil {
				err = o.Tell(t.ID, (1+excess(t.Point))*math.Exp(0.02*rng.NormFloat64()))
			}
			if err != nil {
				return 0, err
			}
		}
		answer, err := o.Recommend(ctx)
		if err != nil {
			return 0, err
		} else if day >= driftDays/2 {
			mean += excess(answer.Point) / (driftDays / 2)
		}
	}
	return mean, nil
}

// morning returns the study for a day, given yesterday's, which is nil on the first.
func (m memory) morning(last *bo.Optimizer, space bo.Space, day int, opts bo.Options) (o *bo.Optimizer, err error) {
	switch {
	case m == pinDay:
		if o, err = bo.New(append(space, bo.Float("day", float64(day), float64(day))), opts); err == nil && last != nil {
			err = o.AddAll(last.Trials())
		}
		return o, err
	case last == nil || m == startAgain:
		return bo.New(space, opts)
	case m == relateLast:
		opts.Related = append(opts.Related, last.Trials())
		return bo.New(space, opts)
	}
	for id := max(day-2, 0) * dailyTrials; m == retractOld && id < (day-1)*dailyTrials && err == nil; id++ {
		err = last.Retract(id)
	}
	return last, err
}
