package nearby_test

import (
	"math"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/nearby"
)

func TestEstimatesAreShepardsAverages(t *testing.T) {
	const n, dim, unit = 29, 2, 3.0
	points, numbers := check.Uniform(1, n*dim), check.Uniform(2, 4*n)
	mean, variance := check.Uniform(3, n), check.Uniform(4, n)
	r, sites := nearby.Residuals{Unit: unit}, make([]nearby.Site, n)
	for i := range sites {
		sites[i] = nearby.Site{Count: float64(1 + i%3), Mean: numbers[4*i], Scatter: numbers[4*i+1], Surprise: numbers[4*i+2], Known: numbers[4*i+3]}
		r.Add(points[i*dim:][:dim], sites[i])
	}
	got := make([]nearby.Estimates, n)
	r.EstimateOwn(got, points, mean, variance)
	for q := range got {
		average := func(power float64, total func(nearby.Site) float64) float64 {
			var sum, count float64
			for i, s := range sites {
				if w := math.Pow(floats.SquaredDistance(points[q*dim:][:dim], points[i*dim:])+4*variance[q]/unit, -power); i != q {
					sum, count = sum+w*total(s), count+w*s.Count
				}
			}
			return sum / count
		}
		want := []float64{variance[q] + average(4, func(s nearby.Site) float64 { return s.Count * s.Known })}
		for _, power := range []float64{1, 2, 4, 8} {
			want = append(want, want[0]*average(power, func(s nearby.Site) float64 { return s.Surprise }))
		}
		want = append(want, average(8, func(s nearby.Site) float64 { return s.Scatter + s.Count*(s.Mean-mean[q])*(s.Mean-mean[q]) }))
		check.Close(t, "estimates", got[q][:], want, 1e-12)
	}
}

func TestFitFindsTheEstimateThatIsRight(t *testing.T) {
	const n = 8000
	logs, trials := check.Noisy(1, make([]float64, 6*n), 1.5), make([]nearby.Trial, n)
	for i, normal := range check.Noisy(2, make([]float64, n), 1) {
		for k := range trials[i].Estimates {
			trials[i].Estimates[k] = math.Exp(logs[6*i+k])
		}
		trials[i].Residual = normal * math.Sqrt(2*trials[i].Estimates[3])
	}
	blend := nearby.Fit(trials)
	check.Close(t, "weights", blend[:], []float64{0, 0, 0, 2, 0, 0}, 0.12)
}
