package problems

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/bo"
)

// A Column is the search for the best row of one column of a table.
type Column struct {
	*Table
	Column   int
	Workers  int // evaluations kept going; 0 means 1
	Spelling Spelling
	After    []int // the trials after which a figure is taken; the last is the budget
}

// Columns returns the problem of each table's first column, or else of all its others, with figures
// after 25, 50 and 100 trials.
func Columns(tables []*Table, first bool) (all []Column) {
	for _, t := range tables {
		for c := range t.Goals {
			if first == (c == 0) {
				all = append(all, Column{Table: t, Column: c, After: marks})
			}
		}
	}
	return all
}

func (p Column) String() string {
	name := p.Name
	if p.Column > 0 {
		name += ", " + p.Goals[p.Column].Name
	}
	if p.Spelling != Plain {
		name += ", " + string(p.Spelling)
	}
	return name
}

// Run implements [Problem]. The figures are ln ranks of the best so far.
func (p Column) Run(ctx context.Context, c Contender, seed uint64) ([]float64, error) {
	options := c.options(seed, slices.Max(p.After))
	p.After = c.cut(p.After)
	_, figures, err := p.search(ctx, options, 1)
	return figures, err
}

// search tells the study the values times sign. The figures mean nothing if that is negative.
func (p Column) search(ctx context.Context, options bo.Options, sign float64) (trials []bo.Trial, figures []float64, err error) {
	o, err := bo.New(p.spell(p.Spelling), options)
	if err != nil {
		return nil, nil, err
	}
	defer o.Close()
	figures, err = track(ctx, o, p.After, p.Workers, func(at bo.Point) float64 { return sign * p.spelled(p.Spelling, at, p.Column) })
	for i, best := range figures {
		figures[i] = p.lnRank(p.Column, best)
	}
	return o.Trials(), figures, err
}

// Noisy is the search of a table's first column through noise: each reading is off by 5%, and one in
// ten is also 1.2 to 3 times too large.
type Noisy struct {
	*Table
	Untold bool // the study is not told that it is noisy
}

func (p Noisy) String() string { return p.Name }

// Run implements [Problem]. The figures are the true ln ranks of Recommend's answer and of Best's,
// and 1 if the 95% interval of the first misses the truth.
func (p Noisy) Run(ctx context.Context, c Contender, seed uint64) ([]float64, error) {
	const budget = 150
	rng, options := rand.New(rand.NewPCG(seed, 1<<40)), c.options(seed, budget)
	options.Noisy = !p.Untold
	o, err := bo.New(p.space(), options)
	if err != nil {
		return nil, err
	}
	defer o.Close()
	err = play(ctx, o, budget, 1, false, func(t bo.Trial) error {
		reading := p.value(t.Point, 0) * math.Exp(0.05*rng.NormFloat64())
		if rng.IntN(10) == 0 {
			reading *= 1.2 + 1.8*rng.Float64()
		}
		return o.Tell(t.ID, reading)
	})
	if err != nil {
		return nil, err
	}
	answer, err := o.Recommend(ctx)
	if err != nil {
		return nil, err
	}
	mean, stddev, err := o.Predict(ctx, answer.Point)
	best, _ := o.Best()
	truth, missed := p.value(answer.Point, 0), 0.0
	if math.Abs(mean-truth) > 1.96*stddev {
		missed = 1
	}
	return []float64{p.lnRank(0, truth), p.lnRank(0, p.value(best.Point, 0)), missed}, err
}

// Related is the search of one task of a family, after studies of 100 trials on three others.
type Related struct {
	*Table
	Budget     int
	Cold       bool // the other studies are withheld
	Misleading bool // they sought the worst values
}

func (p Related) String() string { return p.Name }

// Run implements [Problem]. The figure is the ln rank of the best.
func (p Related) Run(ctx context.Context, c Contender, seed uint64) ([]float64, error) {
	tasks, options, sign := rand.New(rand.NewPCG(seed, 1<<40)).Perm(len(p.Goals)), c.options(seed, p.Budget), 1.0
	if p.Misleading {
		sign = -1
	}
	for k := 1; k < min(len(tasks), 4) && !p.Cold; k++ {
		other := Column{Table: p.Table, Column: tasks[k], After: []int{100}}
		trials, _, err := other.search(ctx, c.options(seed+uint64(k)<<32, 100), sign)
		if err != nil {
			return nil, err
		}
		options.Related = append(options.Related, trials)
	}
	_, figures, err := Column{Table: p.Table, Column: tasks[0], After: []int{p.Budget}}.search(ctx, options, 1)
	return figures, err
}
