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
	view           float64   // neighbours per axis, if the function is smooth
	scales         []float64 // the metric, in the frame
	seen           int       // results at the last fit
	fits, contests int
	radius         float64 // of the neighbourhood, in length scales
	trust          float64 // the trust region, as a part of that
	stalled        int     // own results since the centre last improved
	promise        float64 // the last expected improvement, in the objective's units
	company        int     // points that were pending at its last suggestion, that one included
	grafted        int     // the result whose choices a scout last tried, or -1
	hold           hold
	noisy          bool
	spare          output
}

const (
	firstTrust           = 0.6
	narrowView, wideView = 6.0, 17.0 // neighbours per axis
)

func newZoom(a *atlas) *zoom { return &zoom{h: a.h, tree: &a.tree, without: a.without, centre: -1} }

// restart moves the zoom to an unrelated place. The scales give the first metric.
func (z *zoom) restart(centre int, scales []float64) {
	*z = zoom{h: z.h, tree: z.tree, without: z.without, centre: centre, scales: scales, spare: z.spare, trust: firstTrust, view: wideView, grafted: -1, promise: math.Inf(1)}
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

// dimension counts the axes along which a zoom moves.
func (z *zoom) dimension() int {
	n := z.h.ordered
	for _, a := range z.h.axes {
		if z.hold.turns > 0 && a.coarse() {
			n--
		}
	}
	return cmp.Or(n, len(z.h.axes))
}

func (z *zoom) smooth() bool { return z.usable() && z.value().Options.Kernel == kernel.RBF }

// limits bounds the number of neighbours. A smooth function can be learned from further away.
func (z *zoom) limits() (least, most float64) {
	d := float64(z.dimension())
	k := narrowView
	if z.smooth() {
		k = z.view
	}
	return min(k*d+6, 200), min(25*d+30, 240)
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
	f := fitting{knee: 0.7, scale: 1.2 * extent, doubt: 1.2, minNoise: 1e-12,
		evaluations: min(4+fresh, 15), warp: z.without&Warp == 0}
	if err := z.fit(ctx, h, f); err != nil || !z.usable() {
		return err
	}
	if z.fits++; z.fits%2 == 0 || fresh > 4 {
		z.contest(ctx, f)
	}
	hyper := z.value().Hyper()
	z.seen, z.scales = len(h.results), hyper.LengthScales
	distances = distances[:0]
	for _, i := range z.members {
		distances = append(distances, z.distance(i))
	}
	slices.Sort(distances)
	z.radius = math.Sqrt(max(distances[int(float64(len(distances)-1)*0.45)], 1e-28))

	// A neighbourhood that is mostly noise needs more points.
	_, stddev := dataset.Moments(z.value().values)
	share := hyper.Noise / max(stddev*stddev, 1e-300)
	z.noisy = share > 0.03 && z.without&Noise == 0
	if z.noisy && share > 0.19 {
		z.size += float64(fresh)
	} else if !z.noisy && z.smooth() {
		z.size = 0
	} else if !z.noisy {
		z.size -= float64(fresh)
	}
	return ctx.Err()
}

// contest lets a rival challenge the model of the objective: in turn, another frame and another smoothness.
func (z *zoom) contest(ctx context.Context, f fitting) {
	z.contests++
	o, evaluations := z.value(), 8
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

// adjust widens the trust region and the view after a gain, and narrows them after a miss. A wide
// view follows a valley well, but only a narrow one gives the last digits.
func (z *zoom) adjust(gained bool) {
	if gained {
		z.view = min(z.view+1, wideView)
		z.stalled, z.trust = 0, min(z.trust*1.12, 2)
	} else {
		weight := 1 / float64(max(z.company, 1)) // points in flight together tried the same region
		z.view = max(z.view-1, narrowView)
		z.stalled, z.trust = z.stalled+1, max(z.trust*math.Pow(0.83, weight), 0.14)
	}
}
