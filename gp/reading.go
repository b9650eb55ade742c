package gp

import (
	"math"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/nearby"
	"github.com/bopro-go/bopro/internal/numeric/outlier"
)

// PredictReading is Predict for a fresh observation: the variance also has the noise of that place.
// That is Noise, plus the known noise of the data nearby. Where a fitted model's left-out residuals
// clearly show that the noise varies, it follows the nearest of them. Finding those takes O(n³), in the
// first call after the model has changed.
func (m *Model) PredictReading(mean, variance, x []float64) {
	if m.Predict(mean, variance, x); variance == nil {
		return
	}
	p, noise, dim := m.places.get(m), m.process.Noise(), m.process.Dim()
	if p.metric == nil {
		for i := range variance {
			variance[i] += noise
		}
		return
	}
	const block = 48
	var points []float64
	var plain [block]float64
	var estimates [block]nearby.Estimates
	for at := 0; at < len(mean); at += block {
		latent := variance[at:min(at+block, len(mean))]
		for i, v := range latent {
			plain[i] = v + noise
		}
		points = p.metric.Append(points[:0], x[at*dim:][:len(latent)*dim])
		p.residuals.Estimate(estimates[:len(latent)], points, mean[at:], plain[:])
		for i, v := range latent {
			latent[i] = max(p.blend.Variance(&estimates[i]), v+min(noise, v)/100)
		}
	}
	dataset.PassNaN(mean, variance, x)
}

// places tell the noise of a place. Without a metric it is the same everywhere.
type places struct {
	metric    *kriging.Metric
	residuals nearby.Residuals
	blend     nearby.Blend
}

// lazyPlaces are found when they are first needed, by any of the goroutines that read a model.
type lazyPlaces struct {
	lock  sync.Mutex
	found *places
}

func (l *lazyPlaces) forget() { l.found = nil }

func (l *lazyPlaces) get(m *Model) *places {
	l.lock.Lock()
	defer l.lock.Unlock()
	if l.found == nil {
		l.found = m.findPlaces()
	}
	return l.found
}

func (m *Model) findPlaces() *places {
	known := slices.ContainsFunc(m.extraNoise, func(v float64) bool { return v > 0 })
	if !known && !m.localNoise {
		return new(places)
	}
	d, h, n := m.process.Data(), m.process.Hyper(), m.Len()
	mean, variance, squares, extra := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	m.process.LeaveOneOut(mean, variance)
	for i, v := range m.extraNoise {
		extra[i] = max(v, 0)
	}
	for i, y := range d.Y {
		variance[i] += h.Noise
		squares[i] = (y - mean[i]) * (y - mean[i]) / (variance[i] + extra[i])
	}
	limit := math.Inf(1)
	if m.robust {
		limit = outlier.LimitFor(squares)
	}
	p := &places{metric: kriging.NewMetric(m.process.Options, h, d.X), residuals: nearby.Residuals{Unit: h.Variance}, blend: nearby.Plain}
	points, dim := p.metric.Append(nil, d.X), p.metric.Dim()
	for i, y := range d.Y {
		site := nearby.Site{Count: 1, Mean: y, Surprise: squares[i], Known: extra[i]}
		if squares[i] > limit {
			site = nearby.Site{Mean: mean[i]}
		}
		p.residuals.Add(points[i*dim:][:dim], site)
	}
	if m.localNoise && !m.copies {
		estimates := make([]nearby.Estimates, n)
		p.residuals.EstimateOwn(estimates, points, mean, variance)
		var trials []nearby.Trial
		for i, e := range estimates {
			if squares[i] <= limit {
				trials = append(trials, nearby.Trial{Residual: math.Sqrt(squares[i] * e[0]), Estimates: e})
			}
		}
		// Neighbours' left-out residuals are not independent, so chance gains grow with their number.
		if blend := nearby.Fit(trials); nearby.Plain.Loss(trials, nil)-blend.Loss(trials, nil) > 5+0.01*float64(n) {
			p.blend = blend
		}
	}
	if p.blend == nearby.Plain && !known {
		return new(places)
	}
	return p
}
