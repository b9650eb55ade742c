package poe

import (
	"slices"
	"sync"

	"github.com/bopro-go/bopro/internal/numeric/nearby"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/internal/numeric/spill"
)

// batchSize is how many points are sorted by leaf together. An expert that has to be made serves them all.
const batchSize = 1 << 15

// A batch is the scratch memory for predicting at some points.
type batch struct {
	x, points []float64
	reading   bool // the variances are those of readings
	visits    []spill.Visit
	asker     []int32   // for each visit, its point
	opinions  []opinion // for each visit
	order     []uint64  // the visits by leaf, which is in the upper half
	jobs      []int     // where each run of order starts that one leaf answers at once
}

// An opinion is that of one leaf at one point.
type opinion struct {
	mean, latent      float64 // before calibration
	function, reading float64 // the calibrated variances
}

// A desk is the scratch memory of one job.
type desk struct {
	x, points []float64
	answer    answer
}

var (
	batches = sync.Pool{New: func() any { return new(batch) }}
	desks   = sync.Pool{New: func() any { return new(desk) }}
)

func (s *shared) predict(mean, variance, x []float64, reading bool) {
	b, dim := batches.Get().(*batch), s.table.dim()
	defer batches.Put(b)
	for at := 0; at < len(mean); at += batchSize {
		end := min(at+batchSize, len(mean))
		b.x, b.reading = x[at*dim:end*dim], reading
		s.route(b)
		s.consultAll(b)
		b.multiply(mean[at:end], variance[at:end])
	}
	b.x = nil
}

// route finds the visits of the batch's points, and makes jobs of them.
func (s *shared) route(b *batch) {
	b.points, b.visits, b.asker, b.order, b.jobs = s.metric.Append(b.points[:0], b.x), b.visits[:0], b.asker[:0], b.order[:0], b.jobs[:0]
	for i, dim := 0, s.metric.Dim(); i*dim < len(b.points); i++ {
		b.visits = s.tree.Route(b.visits, b.points[i*dim:][:dim])
		for v := len(b.asker); v < len(b.visits); v++ {
			b.asker, b.order = append(b.asker, int32(i)), append(b.order, uint64(b.visits[v].Leaf)<<32|uint64(v))
		}
	}
	slices.Sort(b.order)
	for at, key := range b.order {
		if at == 0 || key>>32 != b.order[at-1]>>32 || at-b.jobs[len(b.jobs)-1] == blockSize {
			b.jobs = append(b.jobs, at)
		}
	}
	b.jobs, b.opinions = append(b.jobs, len(b.order)), slices.Grow(b.opinions[:0], len(b.visits))[:len(b.visits)]
	clear(b.opinions)
}

func (s *shared) consultAll(b *batch) {
	members, _ := s.tree.Members(0)
	jobs, size := len(b.jobs)-1, float64(len(members))
	if workers := s.options.workers(jobs, float64(len(b.visits)*len(s.samples))*size*(size+300)); workers > 1 {
		parallel.Each(workers, jobs, func(job int) { s.consult(b, job) })
		return
	}
	for job := range jobs { // without the closure, which would allocate
		s.consult(b, job)
	}
}

// consult sets the opinions of one job. They are the moments of the mixture of a leaf's experts.
func (s *shared) consult(b *batch, job int) {
	d, keys := desks.Get().(*desk), b.order[b.jobs[job]:b.jobs[job+1]]
	defer desks.Put(d)
	d.x, d.points = d.x[:0], d.points[:0]
	dim, width := s.table.dim(), s.metric.Dim()
	for _, key := range keys {
		i := int(b.asker[uint32(key)])
		d.x, d.points = append(d.x, b.x[i*dim:][:dim]...), append(d.points, b.points[i*width:][:width]...)
	}
	experts := s.experts(int(keys[0] >> 32))
	share, points := 1/float64(len(experts)), d.points
	if s.blend == nearby.Plain && !b.reading {
		points = nil
	}
	for k, e := range experts {
		e.ask(&d.answer, len(keys), d.x, points)
		for i, key := range keys {
			o, own := &b.opinions[uint32(key)], s.calibrated(e, &d.answer, i)
			gap := own.mean - o.mean
			o.mean += gap / float64(k+1)
			spread := gap * (own.mean - o.mean) // Welford's update
			o.latent += share * (own.latent + spread)
			o.function += share * (own.function + spread)
			o.reading += share * (own.reading + spread)
		}
	}
}

// calibrated returns an expert's opinion at point i of its answer.
func (s *shared) calibrated(e *expert, a *answer, i int) opinion {
	latent, reading := a.latent[i], s.blend.Variance(&a.estimates[i])
	// The function has the same part of the variance as before.
	function := reading * (latent / a.estimates[i][0])
	// Small residuals say little of a place about which the process is far less sure than of any that was tried.
	untried := max(1-s.tried/a.plain[i], 0)
	lacking := max(latent-function, 0) * untried * untried
	return opinion{a.mean[i], latent, function + lacking, reading + lacking}
}

// multiply writes the product of each point's opinions. A leaf counts by its weight times its precision.
func (b *batch) multiply(mean, variance []float64) {
	v := 0
	for i := range mean {
		total, unit := 0.0, b.opinions[v].latent
		mean[i], variance[i] = 0, 0
		for ; v < len(b.asker) && int(b.asker[v]) == i; v++ {
			o, own := &b.opinions[v], b.opinions[v].function
			if b.reading {
				own = o.reading
			}
			weight := max(b.visits[v].Weight, 1e-100) * (unit / o.latent)
			total += weight
			mean[i] += (o.mean - mean[i]) * (weight / total)
			variance[i] += (own - variance[i]) * (weight / total)
		}
	}
}
