package problems

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/bopro-go/bopro/bo"
)

// A Spelling is a way in which a user might write a table's space.
type Spelling string

// The spellings.
const (
	Plain    Spelling = ""
	OneFloat Spelling = "one-float" // with a float that does nothing
	Idle     Spelling = "idle"      // with eight switches, six integers and six floats that do nothing
	Fine     Spelling = "fine"      // levels are floats, which are rounded down
	Wider    Spelling = "wider"     // levels go on for half their range at both ends, and get worse there
)

// Spellings lists those that are not plain.
var Spellings = []Spelling{OneFloat, Idle, Fine, Wider}

// Spelled returns the columns in another spelling.
func Spelled(columns []Column, s Spelling) (all []Column) {
	for _, c := range columns {
		c.Spelling = s
		all = append(all, c)
	}
	return all
}

// idleCount is how many parameters do nothing, in the spelling Idle and in a Sparse problem.
const idleCount = 20

// idle returns a parameter that does nothing: a switch, an integer or a float by kind. It also returns
// a default for it.
func idle(i, kind int) (p bo.Param, today any) {
	name := fmt.Sprint("idle", i)
	switch kind {
	case 0:
		return bo.Bool(name), false
	case 1:
		return bo.Int(name, 0, 7), 2
	}
	return bo.Float(name, 0, 1), 0.3
}

func (t *Table) spell(s Spelling) bo.Space {
	space := t.space()
	for i, p := range t.params {
		if k := len(p.Values); p.Kind == "levels" && s == Fine {
			space[i] = bo.Float(p.Name, 0, math.Nextafter(float64(k), 0))
		} else if p.Kind == "levels" && s == Wider {
			space[i] = bo.Int(p.Name, -(k / 2), k-1+k/2)
		}
	}
	if s == OneFloat {
		space = append(space, bo.Float("idle", 0, 1))
	}
	for i := 0; s == Idle && i < idleCount; i++ {
		p, _ := idle(i, max(i-2, 0)/6)
		space = append(space, p)
	}
	return space
}

// spelled returns a column's value at a point of the space so spelled, or NaN.
func (t *Table) spelled(s Spelling, p bo.Point, column int) float64 {
	levels, beyond, sorted := p.Vector(), 0.0, t.sorted[column]
	for i := 0; s == Wider && i < len(t.params); i++ {
		last := float64(len(t.params[i].Values) - 1)
		if end := min(max(levels[i], 0), last); end != levels[i] {
			beyond, levels[i] = beyond+math.Abs(levels[i]-end)/last, 2*end-levels[i]
		}
	}
	return t.at(levels, column) + beyond*(sorted[len(sorted)/2]-sorted[0])
}

// Sparse is the search of a table's first column from a random row as the default, among parameters
// that do nothing and have defaults too.
type Sparse struct{ *Table }

func (p Sparse) String() string { return p.Name }

// Run implements [Problem]. The figures are the ln rank of the best after 60 trials, and the
// logarithm of one more than the number of idle parameters that it changes.
func (p Sparse) Run(ctx context.Context, c Contender, seed uint64) ([]float64, error) {
	const budget = 60
	space, row := p.space(), p.randomRow(rand.New(rand.NewPCG(seed, 1<<40)))
	for i, q := range p.params {
		if q.Kind == "levels" {
			space[i] = space[i].Default(int(row[i]))
		} else {
			space[i] = space[i].Default(strconv.Itoa(int(row[i])))
		}
	}
	defaults := map[string]any{}
	for i := range idleCount {
		q, today := idle(i, i%3)
		space, defaults[q.Info().Name] = append(space, q.Default(today)), today
	}
	o, err := bo.New(space, c.options(seed, budget))
	if err != nil {
		return nil, err
	}
	defer o.Close()
	if _, err := track(ctx, o, []int{budget}, 1, func(at bo.Point) float64 { return p.value(at, 0) }); err != nil {
		return nil, err
	}
	best, _ := o.Best() // the default has a value
	values, changed := best.Point.Values(), 0.0
	for name, today := range defaults {
		if values[name] != today {
			changed++
		}
	}
	return []float64{p.lnRank(0, best.Value), math.Log1p(changed)}, nil
}

// randomRow returns the levels of a configuration that has a value in the first column.
func (t *Table) randomRow(rng *rand.Rand) []float64 {
	for levels := make([]float64, len(t.params)); ; {
		for i, p := range t.params {
			levels[i] = float64(rng.IntN(len(p.Values)))
		}
		if !math.IsNaN(t.at(levels, 0)) {
			return levels
		}
	}
}
