package paired

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Student's sleep data (1908) has the t interval 0.70 to 2.46 round 1.58. One of its differences stands out.
func TestAgreesWithStudentOnHisData(t *testing.T) {
	a := []float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4}
	b := []float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2}
	if s := Estimate(a, b); math.Abs(s.Median-1.58) > 0.4 || math.Abs(s.Low-0.70) > 0.3 || math.Abs(s.High-2.46) > 0.5 || s.Positive < 0.99 {
		t.Errorf("got %+v", s)
	}
}

func TestIntervalsCoverTheShift(t *testing.T) {
	const runs = 400
	for _, spikes := range []float64{0, 0.1} {
		rng, misses, shown := rand.New(rand.NewPCG(1, 2)), 0, 0
		read := func(level float64) float64 {
			if rng.Float64() < spikes {
				level += 20 * rng.Float64()
			}
			return level + rng.NormFloat64()
		}
		for range runs {
			var a, b []float64
			for range 7 {
				drift := rng.NormFloat64()
				a, b = append(a, read(drift+4)), append(b, read(drift))
			}
			s := Estimate(a, b)
			if s.Low > 4 || s.High < 4 {
				misses++
			}
			if s.Low > 0 {
				shown++
			}
		}
		if misses > runs*7/100 || shown < runs*3/4 {
			t.Errorf("with spikes in %v of the readings, %d of %d intervals miss, and %d show the shift", spikes, misses, runs, shown)
		}
	}
}

func TestReadingsWithoutScatter(t *testing.T) {
	if s := Estimate([]float64{3}, []float64{1}); s != (Shift{math.Inf(-1), 2, math.Inf(1), 0.5}) {
		t.Errorf("one pair gives %+v", s)
	}
	if s := Estimate([]float64{3, 5}, []float64{1, 3}); s != (Shift{2, 2, 2, 1}) {
		t.Errorf("equal differences give %+v", s)
	}
}
