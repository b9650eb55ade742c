package strategy

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/dataset"
	"github.com/bopro-go/bopro/kernel"
)

// A zoom is an expert on the nearest neighbours of one result, its centre, with a warp and
// hyperparameters of its own. As results gather there, its neighbourhood shrinks, and so it sees
// detail that the model of everything takes for noise.
type zoom struct {
	expert
	h       *history
	without Piece
	tree    *tree
	centre  int // -1 if there is none

	near           neighbours
	size           float64   // neighbours wanted
	scales         []float64 // the metric, in the frame
	seen           int       // results at the last fit
	fits, contests int
	radius         float64 // of the neighbourhood, in length scales
	trust          float64 // the trust region, as a part of that
	stalled        int     // own results since the centre last improved
	promise        float64 // the last expected improvement, in the objective's units
	grafted int
noisy, distinct bool
	spare          output
}

func newZoom(a *atlas) *zoom { return &zoom{h: a.h, tree: &a.tree, without: a.without, centre: -1} }

// restart moves the zoom to an unrelated place. The scales give the first metric.
func (z *zoom) restart(centre int, scales []float64) {
	*z = zoom{h: z.h, tree: z.tree, without: z.without, centre: centre, scales: scales, spare: z.spare, trust: knob("trust", 1), promise: math.Inf(1)}
}

// distance returns the squared distance of result i from the centre, in length scales.
func (z *zoom) distance(i int) float64 {
	z.x = append(z.x[:0], z.h.row(i)...)
	for d, c := range z.h.row(z.centre) {
		z.x[d] -= c
	}
	z.frame.apply(z.x, z.h.width)
	sum := 0.0
	for d, v := range z.x {
		v /= z.scales[d]
		sum += v * v
	}
	return sum
}

// covers reports whether result i lies in the neighbourhood.
func (z *zoom) covers(i int) bool { return z.centre >= 0 && z.distance(i) <= z.radius*z.radius }

func (z *zoom) dimension() int { return cmp.Or(z.h.ordered, len(z.h.axes)) }

func (z *zoom) limits() (least, most float64) {
	d := float64(z.dimension())
	k := knob("k", 6)
	if z.usable() && z.value().Options.Kernel == kernel.RBF {
		k = knob("ks", k)
	}
	return min(k*d+knob("k0", 6), 200), min(knob("kmax", 20)*d+30, 240)
}

// refresh refits the zoom if there are new results.
func (z *zoom) refresh(ctx context.Context, admit func(i int) bool) error {
	h := z.h
	if z.seen == len(h.results) {
		return nil
	}
	least, most := z.limits()
	z.size = min(max(z.size, least), most)
	var distances []float64
	z.members, distances = z.near.find(z, int(z.size), admit)
	x := dataset.Gather(nil, h.features, h.width, z.members)
	extent := 0.0
	for row := range slices.Chunk(x, h.width) {
		extent += dataset.SquaredDistance(row, h.row(z.centre))
	}
	extent = max(math.Sqrt(extent/float64(len(z.members))), 1e-14)
	if len(z.outputs) == 0 {
		// The first fit starts from the metric's shape, at the neighbourhood's size.
		start := coldStart(h.width, 1)
		for d, l := range z.scales {
			start.LengthScales[d] = l * min(1, max(math.Sqrt(distances[len(distances)/2]), 1e-14))
		}
		z.outputs = []*output{{inherited: start}}
	}
	fresh := len(h.results) - z.seen
	f := fitting{knee: knob("zknee", 0.03), scale: knob("zscale", 1) * extent, doubt: knob("zdoubt", 1.5), minNoise: knob("znoise", 1e-12),
		evaluations: min(int(knob("zevals", 5))+fresh-1, 15), warp: z.without&Warp == 0}
	if err := z.fit(ctx, h, f); err != nil || !z.usable() {
		return err
	}
	if z.fits++; z.fits%int(knob("zevery", 2)) == 0 || fresh > 4 {
		z.contest(ctx, f)
	}
	hyper := z.value().Hyper()
	z.seen, z.scales = len(h.results), hyper.LengthScales
	distances = distances[:0]
	for _, i := range z.members {
		distances = append(distances, z.distance(i))
	}
	slices.Sort(distances)
	z.radius = math.Sqrt(max(distances[int(float64(len(distances)-1)*knob("rq", 0.5))], 1e-28))

	// A neighbourhood that is mostly noise needs more points.
	_, stddev := dataset.Moments(z.value().values)
	share := hyper.Noise / max(stddev*stddev, 1e-300)
	z.noisy = share > knob("noisy", 0.01) && z.without&Noise == 0
	if z.noisy && share > knob("growat", 0.1) {
		z.size += float64(fresh) * knob("growby", 1)
	} else if !z.noisy {
		z.size -= float64(fresh)
	}
	return ctx.Err()
}

// contest lets a rival challenge the model of the objective: in turn, another frame and another smoothness.
func (z *zoom) contest(ctx context.Context, f fitting) {
	z.contests++
	o, evaluations := z.value(), int(knob("cevals", 8))
	if z.contests%3 == 0 {
		if z.without&Smooth != 0 {
			return
		}
		o.challenge(ctx, &z.spare, evaluations, 0, func(rival *output, start *gp.Hyper) {
			factor := 0.4
			if rival.Options.Kernel = kernel.RBF; o.Options.Kernel == kernel.RBF {
				rival.Options.Kernel, factor = kernel.Matern52, 1/factor
			}
			for d := range start.LengthScales {
				start.LengthScales[d] *= factor
			}
		})
		return
	}
	if z.without&Turn == 0 {
		z.turn(ctx, f, evaluations)
	}
}
