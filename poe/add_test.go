package poe_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/poe"
)

func TestRowsOneByOneAreAsGoodAsAFit(t *testing.T) {
	eachKind(t, gp.Options{}, func(t *testing.T, m *poe.Model, rows int) {
		x, at := check.Uniform(1, 2*rows), check.Uniform(2, 600)
		y := check.Noisy(1, check.Values(x, 2, check.Wave), 0.05)
		for i, v := range y {
			check.OK(t, m.Add(x[2*i:][:2], v))
		}
		if m.Len() != rows {
			t.Errorf("%d of %d rows", m.Len(), rows)
		}
		added := check.Error(m, at, 2, check.Wave)
		check.OK(t, m.Fit(t.Context(), x, y))
		check.Within(t, "the error", added, 0, 1.25*check.Error(m, at, 2, check.Wave))
	})
}

func TestExpertsStaySmallWhereRowsPourIn(t *testing.T) {
	check.Long(t)
	for _, o := range []poe.Options{{}, {ExpertSize: 200}} {
		m, _, _ := fitted(t, o, 4000, 2)
		corner := check.Values(check.Uniform(3, 2*1900), 1, func(u []float64) float64 { return 1 + u[0]/4 })
		for x := range slices.Chunk(corner, 2) {
			check.OK(t, m.Add(x, check.Wave(x)))
		}
		check.Within(t, "the error there", check.Error(m, []float64{1.1, 1.2, 1.2, 1.05}, 2, check.Wave), 0, 1e-3)
		for _, e := range m.Experts() {
			check.Within(t, "an expert's size", float64(e.Len()), 100, 760)
		}
	}
}

func TestAnInputThatBeginsToVaryIsNoLongerIgnored(t *testing.T) {
	var m poe.Model
	x := slices.Concat(slices.Repeat([]float64{0, 5}, 6), slices.Repeat([]float64{1, 5}, 6))
	check.OK(t, m.Fit(t.Context(), x, check.Noisy(1, check.Values(x, 2, func(x []float64) float64 { return x[0] }), 0.01)))
	for _, y := range []float64{3, 3.01} {
		check.OK(t, m.Add([]float64{0, 6}, y))
	}
	mean, _ := check.Ask(m.Predict, []float64{0, 5, 0, 6}, 2)
	check.Close(t, "means", mean, []float64{0, 3}, 0.1)
}

func TestBadRowsChangeNothing(t *testing.T) {
	m, at := loadSaved(t, "samples"), check.Uniform(2, 6)
	rows, want := m.Len(), check.Predictions(m, at, 3)
	for _, row := range [][]float64{{1}, {0, 0, 1}, {0, 0, 0, 0, 1}, {0, math.NaN(), 0, 1}, {0, 0, 0, math.Inf(1)}} {
		if m.Add(row[:len(row)-1], row[len(row)-1]) == nil || m.Len() != rows {
			t.Errorf("%v: no error, or %d rows", row, m.Len())
		}
	}
	check.Close(t, "predictions", check.Predictions(m, at, 3), want, 0)
}

func BenchmarkAddAndPredict(b *testing.B) {
	for _, n := range []int{10_000, 100_000, 1_000_000} {
		m, _, _ := fitted(b, poe.Options{Threads: 1}, n, 4)
		x := check.Uniform(2, 4*2000)
		for _, predict := range []bool{false, true} {
			b.Run(fmt.Sprintf("n=%d/predict=%v", n, predict), func(b *testing.B) {
				var mean, variance [1]float64
				for b.Loop() {
					b.StopTimer()
					c := m.Clone()
					b.StartTimer()
					for row := range slices.Chunk(x, 4) {
						if check.OK(b, c.Add(row, check.Wave(row))); predict {
							c.PredictReading(mean[:], variance[:], row)
						}
					}
				}
				b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N)/2000, "µs/row")
			})
		}
	}
}
