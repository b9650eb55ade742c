package problems

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/numeric/pareto"
)

// A Front is the search for a whole trade-off.
type Front struct {
	name       string
	space      bo.Space
	evaluate   func(bo.Point) []float64
	low, span  []float64 // of the true front
	trueVolume float64
}

// newFront takes values that include the true front.
func newFront(name string, space bo.Space, values [][]float64, evaluate func(bo.Point) []float64) *Front {
	goals := len(values[0])
	archive := pareto.NewArchive(goals)
	for i, v := range values {
		archive.Add(i, v)
	}
	_, best := archive.Front()
	f := &Front{name: name, space: space, evaluate: evaluate}
	for g := range goals {
		low, high := best[g], best[g]
		for point := range slices.Chunk(best, goals) {
			low, high = min(low, point[g]), max(high, point[g])
		}
		f.low, f.span = append(f.low, low), append(f.span, max(high-low, 1e-300))
	}
	f.trueVolume = f.volume(best)
	return f
}

func (f *Front) String() string { return f.name }

// volume scales the true front to run from 0 to 1, and measures up to 1.1.
func (f *Front) volume(values []float64) float64 {
	scaled := make([]float64, len(values))
	for i, v := range values {
		scaled[i] = (v - f.low[i%len(f.low)]) / f.span[i%len(f.low)]
	}
	volume, _ := pareto.Hypervolume(scaled, slices.Repeat([]float64{1.1}, len(f.low)))
	return volume
}

// Run implements [Problem]. The figures are the logarithms of the share of the true front's
// hypervolume that is missing after 50 and 100 trials, floored at 0.001.
func (f *Front) Run(ctx context.Context, c Contender, seed uint64) (figures []float64, err error) {
	options := c.options(seed, 100)
	for g := range f.low {
		options.Goals = append(options.Goals, bo.Goal{Name: fmt.Sprint("goal", g)})
	}
	o, err := bo.New(f.space, options)
	if err != nil {
		return nil, err
	}
	defer o.Close()
	var found []float64
	err = play(ctx, o, 100, 1, false, func(t bo.Trial) error {
		values := f.evaluate(t.Point)
		if !slices.ContainsFunc(values, math.IsNaN) {
			found = append(found, values...)
		}
		if (t.ID+1)%50 == 0 {
			figures = append(figures, math.Log(max(1-f.volume(found)/f.trueVolume, 0.001)))
		}
		return o.TellValues(t.ID, values)
	})
	return figures, err
}

// front returns the trade-off among all the table's columns, or nil if it has only one.
func (t *Table) front() *Front {
	rows := slices.DeleteFunc(slices.Collect(maps.Values(t.rows)), func(row []float64) bool { return slices.ContainsFunc(row, math.IsNaN) })
	if len(t.Goals) < 2 || len(rows) == 0 {
		return nil
	}
	return newFront(t.Name, t.space(), rows, func(p bo.Point) (values []float64) {
		for c := range t.Goals {
			values = append(values, t.value(p, c))
		}
		return values
	})
}

// frontFunctions returns ZDT 1 to 3 and DTLZ2, in six inputs whose best values lie off the bounds.
func frontFunctions() (all []*Front) {
	space, centre := bo.Box(make([]float64, 6), slices.Repeat([]float64{1}, 6)), []float64{0.3, 0.65, 0.2, 0.8, 0.45}
	offset := func(x []float64) (sum float64) {
		for i, v := range x {
			sum += (v - centre[i]) * (v - centre[i])
		}
		return sum
	}
	for i, shape := range []func(x, r float64) float64{
		func(_, r float64) float64 { return 1 - math.Sqrt(r) },
		func(_, r float64) float64 { return 1 - r*r },
		func(x, r float64) float64 { return 1 - math.Sqrt(r) - r*math.Sin(10*math.Pi*x) },
	} {
		var best [][]float64
		for k := range 2001 {
			x := float64(k) / 2000
			best = append(best, []float64{x, shape(x, x)})
		}
		all = append(all, newFront(fmt.Sprint("zdt", i+1), space, best, func(p bo.Point) []float64 {
			x := p.Vector()
			g := 1 + 9*offset(x[1:])/5
			return []float64{x[0], g * shape(x[0], x[0]/g)}
		}))
	}
	sphere := func(a, b, radius float64) []float64 {
		sinA, cosA := math.Sincos(a * math.Pi / 2)
		sinB, cosB := math.Sincos(b * math.Pi / 2)
		return []float64{radius * cosA * cosB, radius * cosA * sinB, radius * sinA}
	}
	var best [][]float64
	for k := range 90 * 90 {
		best = append(best, sphere(float64(k/90)/89, float64(k%90)/89, 1))
	}
	return append(all, newFront("dtlz2", space, best, func(p bo.Point) []float64 {
		x := p.Vector()
		return sphere(x[0], x[1], 1+offset(x[2:]))
	}))
}

// Fronts returns the test functions, and then the tables that have several columns.
func Fronts(tables []*Table) []*Front {
	all := frontFunctions()
	for _, t := range tables {
		if f := t.front(); f != nil {
			all = append(all, f)
		}
	}
	return all
}
