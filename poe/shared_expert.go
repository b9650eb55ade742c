package poe

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/nearby"
	"github.com/bopro-go/bopro/internal/numeric/outlier"
	"github.com/bopro-go/bopro/internal/numeric/sampler"
)

// An expert is an exact process on some sites, with its left-out residuals.
type expert struct {
	model     *gp.Model
	hyper     *sampler.Sample
	residuals nearby.Residuals
}

// maxExpertSites bounds an expert whose leaf could not be divided, because the metric cannot tell its points apart.
const maxExpertSites = 2400

// A reading is the value of a site, which is the weighted mean of its rows' values.
type reading struct {
	nearby.Site         // its Surprise is only that of the rows about their mean
	noise       float64 // the variance of that mean
}

// newExpert conditions a process on the sites' rows, or on those of them that are taken. At least one must be.
func (s *shared) newExpert(h *sampler.Sample, sites []int32, taken func(row int32) bool) *expert {
	sites = sites[:min(len(sites), maxExpertSites)]
	dim, n := s.table.dim(), len(sites)
	t := table{make([]float64, 0, n*dim), make([]float64, 0, n), make([]float64, 0, n)}
	readings := make([]reading, 0, n)
	var rows []int32
	meanNoise := 0.0
	for _, site := range sites {
		rows = append(append(rows[:0], site), s.repeats[site]...)
		if rows = slices.DeleteFunc(rows, func(row int32) bool { return !taken(row) }); len(rows) > 0 {
			x := s.table.row(int(site))
			noise := h.NoiseAt(x)
			r := s.read(rows, noise)
			readings = append(readings, r)
			meanNoise += (noise - meanNoise) / float64(len(readings))
			t.x, t.y = append(t.x, x...), append(t.y, r.Mean)
		}
	}
	for _, r := range readings {
		t.known = append(t.known, r.noise-meanNoise)
	}
	e := &expert{model: &gp.Model{Options: gp.Options{Categorical: s.options.Expert.Categorical, Robust: s.options.Expert.Robust}}, hyper: h, residuals: nearby.Residuals{Unit: h.Variance}}
	e.condition(t, meanNoise)

	n = len(readings)
	mean, squares := make([]float64, n), make([]float64, n)
	if s.readsResiduals() {
		e.model.LeaveOneOut(mean, squares)
		for i, r := range readings {
			squares[i] = (r.Mean - mean[i]) * (r.Mean - mean[i]) / (squares[i] + r.noise)
		}
	}
	limit := math.Inf(1)
	if s.options.Expert.Robust {
		limit = outlier.LimitFor(squares)
	}
	points, width := s.metric.Append(make([]float64, 0, n*s.metric.Dim()), t.x), s.metric.Dim()
	e.residuals.Reserve(n, width)
	for i, r := range readings {
		if r.Surprise += squares[i]; squares[i] > limit {
			r.Site = nearby.Site{Mean: h.Mean}
		}
		e.residuals.Add(points[i*width:][:width], r.Site)
	}
	return e
}

// readsResiduals reports whether the experts' left-out residuals are needed.
func (s *shared) readsResiduals() bool {
	return s.options.Calibration == calibrate.Residual || s.options.Expert.Robust
}

// condition gives the process its data, with more noise if their covariance is singular. Rows that it takes
// later have the given noise, whatever their place.
func (e *expert) condition(t table, noise float64) {
	h := e.hyper
	given := gp.Hyper(h.Public())
	given.Noise = noise
	if slices.ContainsFunc(t.known, func(v float64) bool { return v != 0 }) {
		given.ExtraNoise = t.known
	}
	for jitter := 1e-10; jitter < 10; jitter *= 100 {
		if e.model.Condition(given, t.x, t.y) == nil {
			return
		}
		given.Noise = noise + jitter*h.Variance
	}
	// Only absurd hyperparameters from a file get here. A constant is always positive definite.
	constant := gp.Hyper{Variance: 1, Noise: 1, LengthScales: slices.Repeat([]float64{kriging.Ignored}, t.dim())}
	_ = e.model.Condition(constant, t.x, t.y)
}

// read sums up the rows of one site, given the noise that all rows have.
func (s *shared) read(rows []int32, noise float64) reading {
	known := s.table.knownAt
	if len(rows) == 1 {
		return reading{nearby.Site{Count: 1, Mean: s.table.y[rows[0]], Known: known(rows[0])}, noise + known(rows[0])}
	}
	values, weights := make([]float64, len(rows)), make([]float64, len(rows))
	for k, row := range rows {
		values[k], weights[k] = s.table.y[row], noise/(noise+known(row))
	}
	if s.options.Expert.Robust && len(rows) > 2 {
		dropOutliers(values, weights, noise)
	}
	var r reading
	total := 0.0
	for k, w := range weights {
		if w > 0 {
			total += w
			r.Count, r.Mean, r.Known = r.Count+1, r.Mean+(values[k]-r.Mean)*(w/total), r.Known+known(rows[k])
		}
	}
	for k, w := range weights {
		if square := (values[k] - r.Mean) * (values[k] - r.Mean); w > 0 {
			r.Scatter, r.Surprise = r.Scatter+square, r.Surprise+w*square/noise
		}
	}
	r.Mean = min(max(r.Mean, slices.Min(values)), slices.Max(values)) // whatever the rounding
	r.Known, r.noise = r.Known/max(r.Count, 1), min(noise/total, 1e300)
	return r
}

// dropOutliers gives no weight to the values at one site that are far from their median.
func dropOutliers(values, weights []float64, noise float64) {
	squares := slices.Sorted(slices.Values(values))
	median := floats.Quantile(squares, 0.5)
	for k, v := range values {
		squares[k] = (v - median) * (v - median) * weights[k] / noise
	}
	limit := max(outlier.LimitFor(squares), outlier.Limit)
	for k, square := range squares {
		if square > limit {
			weights[k] = 0
		}
	}
}

// extend gives an expert one more row. Its residual is that of the prediction beforehand.
func (s *shared) extend(e *expert, row int32) {
	x, y, known := s.table.row(int(row)), s.table.y[row], s.table.knownAt(row)
	square := 0.0
	if s.readsResiduals() {
		var mean, variance [1]float64
		e.model.Predict(mean[:], variance[:], x)
		square = (y - mean[0]) * (y - mean[0]) / (variance[0] + e.hyper.NoiseAt(x) + known)
	}
	// A point that is too near another to be added waits until the leaf is settled.
	if e.model.AddNoisy(x, y, known) == nil && !(s.options.Expert.Robust && square > outlier.Limit) {
		e.residuals.Add(s.metric.Append(nil, x), nearby.Site{Count: 1, Mean: y, Surprise: square, Known: known})
	}
}

// blockSize is how many points an expert answers while its factor is in cache.
const blockSize = 240

// An answer is an expert's to up to blockSize points.
type answer struct {
	mean, latent, plain [blockSize]float64 // the last is the variance of a reading, before calibration
	estimates           [blockSize]nearby.Estimates
}

// ask sets the answer at the points x. Unless they are also given in the metric, it leaves out the estimates but for the first.
func (e *expert) ask(a *answer, n int, x, points []float64) {
	e.model.Predict(a.mean[:n], a.latent[:n], x)
	for i, v := range a.latent[:n] {
		a.plain[i] = v + e.hyper.NoiseAt(x[i*len(e.hyper.LengthScales):])
	}
	if points != nil {
		e.residuals.Estimate(a.estimates[:n], points, a.mean[:], a.plain[:])
		return
	}
	for i, v := range a.plain[:n] {
		a.estimates[i] = nearby.Estimates{v}
	}
}
