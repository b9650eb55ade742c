package strategy

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/calibrate"
)

// A Piece is a set of the ideas in the default strategy. The benchmarks switch them off one at a time.
type Piece uint

// The pieces.
const (
	Zoom     Piece = 1 << iota // an expert on the incumbent's neighbours, with a trust region
	Scout                      // a second zoom, which tries other basins
	Additive                   // a sum of functions of one input, in the model of everything
	Warp                       // the compression of bad values is chosen by likelihood
	Turn                       // a zoom's frame follows the valley
	Smooth                     // a zoom's kernel is chosen by likelihood
	Climb                      // candidates are refined by gradient
	Noise                      // a noisy zoom takes more neighbours, and trusts its model over the readings
	Probe                      // one coordinate of the incumbent is moved far
	Switch                     // each option of a choice is tried at the incumbent
	Trend                      // a quadratic is fitted under the ripples of a long study
)

// Default is the default plan.
type Default struct {
	Without     Piece
	Calibration calibrate.Method // of a product of experts
}

func (Default) String() string { return "default" }

func (d Default) start(c Config) Searcher {
	s := &searcher{history: newHistory(c), without: d.Without, origins: map[uint64]move{}}
	s.atlas = atlas{tree: tree{capacity: 512}, h: s.history, without: d.Without, calibration: d.Calibration, keep: 16}
	s.trend = newTrend(s.history)
	s.lead, s.scout = newZoom(&s.atlas), newZoom(&s.atlas)
	return s
}

// A move is a way to choose the next point.
type move int

const (
	explore move = iota // by the model of everything
	refine              // by the zoom on the incumbent
	scout               // by the zoom on another basin
	probe               // by the model of everything, along one axis through the incumbent
	swap
	survey
	land
	moves
)

// searcher is the default strategy.
type searcher struct {
	*history
	without     Piece
	atlas       atlas
	lead, scout *zoom
	trend       trend
	landed      int
	spent float64
	barren int
	distinct bool
	paused      bool

	followed int             // results that the zooms have reacted to
	origins  map[uint64]move // of pending points, by fingerprint
	credit   [moves]float64
	success  [moves]float64
	typical  float64 // size of the objective's variation
	visited  map[int]bool

	seats     [moves]seat
	maximizer maximizer
}

// crowd is how many pending points the models learn of. With more, each suggestion is the best of a
// few random candidates, which keeps a huge batch cheap and diverse.
const crowd = 128

// A seat is a move made ready for one request.
type seat struct {
	committee
	region
	tried    bool
	believed int // pending points that the committee knows of
}

func fingerprint(x []float64) (sum uint64) {
	for _, v := range x {
		sum = (sum ^ uint64(int64(math.Round(v*(1<<40))))) * 0x9e3779b97f4a7c15
		sum ^= sum >> 32
	}
	return sum
}

func (s *searcher) openingSize() int {
	d := len(s.axes)
	n := min(int(knob("open", 2)*float64(d)+knob("open0", 2)), d+10, 50)
	if s.Budget > 0 {
		n = min(n, max(s.Budget/3, 3))
	}
	return n
}

func (s *searcher) Suggest(ctx context.Context, r Request) error {
	rng := s.random(r)
	s.open(ctx, &r, s.openingSize(), rng)
	if r.N > 0 && s.best >= 0 && s.valued >= 3 && s.varied {
		defer s.rise()
		s.follow()
		for r.N > 0 && ctx.Err() == nil {
			if s.ordered < len(s.axes) && s.without&Switch == 0 && float64(s.valued) >= knob("swstart", 4)*float64(len(s.axes)) && rng.Float64() < knob("sw", 0.6) && s.step(ctx, swap, &r, rng, false) {
				continue
			}
			m := s.schedule(r.Trials)
			if s.step(ctx, m, &r, rng, true) {
				continue
			}
			if m == explore || m == probe {
				if s.step(ctx, s.instead(r.Trials), &r, rng, false) {
					continue
				}
			}
			if !s.step(ctx, explore, &r, rng, false) && !s.spread(&r, rng) {
				break
			}
		}
	}
	return s.fill(ctx, &r, rng)
}

// rise ends a request: the committees forget its pending points.
func (s *searcher) rise() {
	for m := range s.seats {
		s.seats[m].forget()
		s.seats[m].tried = false
	}
}

// step takes one point by the given move, and reports whether it could.
func (s *searcher) step(ctx context.Context, m move, r *Request, rng *rand.Rand, picky bool) bool {
	if m == survey {
		x := make([]float64, len(s.axes))
		for range 8 {
			if s.trend.draw(x, rng) {
				m = land
			}
			if r.take(x) {
				s.origins[fingerprint(x)] = m
				return true
			}
			m = survey
		}
		return false
	}
	line, swapping := m == probe, m == swap
	if line || swapping {
		m = explore
	}
	seat := &s.seats[m]
	first := !seat.tried
	if first {
		seat.tried, seat.believed = true, max(0, len(r.Pending)-crowd)
		s.prepare(ctx, m, rng)
	}
	if len(seat.experts) == 0 || ctx.Err() != nil {
		return false
	}
	crowded := len(r.Pending) > crowd
	for ; seat.believed < len(r.Pending) && (first || !crowded); seat.believed++ {
		seat.believe(r.Pending[seat.believed])
	}
	size := 0.0
	for _, e := range seat.experts {
		size += float64(e.value().Len()) * float64(e.value().Len()+200)
	}
	count := int(min(max(knob("work", 2e7)/size, 96), knob("count", 480)))
	if m != explore {
		count = int(knob("zcount", 96))
	}
	if m == scout && s.graft(r) {
		return true
	}
	if swapping {
		s.maximizer.switches(&seat.committee, &seat.region, r.Pending)
	} else if crowded {
		s.maximizer.sample(&seat.committee, &seat.region, rng, 12)
		picky = false
	} else if line && s.without&Probe != 0 {
		return false
	} else if line {
		s.maximizer.lines(&seat.committee, &seat.region, rng, count)
	} else {
		s.maximizer.search(&seat.committee, &seat.region, rng, count, s.without&Climb == 0)
	}
	if picky && m == explore && len(s.maximizer.scores) > 0 && !seat.seeking {
		gate := -knob("gate", 100)
		if line {
			gate = -knob("pgate", 100)
		}
		if s.maximizer.scores[s.maximizer.top(1)[0]] < gate && rng.Float64() > knob("leak", 0.15) {
			return false
		}
	}
	if s.maximizer.offer(r, 1) == 0 {
		return false
	}
	x := r.Pending[len(r.Pending)-1]
	if line {
		m = probe
	}
	s.origins[fingerprint(x)] = m
	if z := s.zoom(m); z != nil && first {
		w := z.value().warp
		z.promise = math.Exp(seat.score(nil, x)[0]) * w.unit * math.Hypot(w.invert(seat.target)-w.zero, w.knee)
		if seat.seeking {
			z.promise = math.Inf(1)
		}
	}
	if knob("trace", 0) > 0 {
		o := seat.experts[0].value()
		h := o.Hyper()
		println(fmt.Sprintf("%d m%d n=%d best=%.6g last=%.4g score=%.2f knee=%.2g k=%d turn=%d noise=%.1e var=%.1e add=%.2f/%.2f l=%.2g prom=%.1e rad=%.2g tr=%.2g x=%.3f", r.Trials, m, o.Len(), 2*s.results[s.best].Value, 2*s.results[len(s.results)-1].Value, seat.score(nil, x)[0], o.knee, o.Options.Kernel, len(seat.experts[0].frame.features), h.Noise, h.Variance, h.AdditiveShare, h.AdditiveRange, h.LengthScales, s.lead.promise/s.typical, s.lead.radius, s.lead.trust, x))
	}
	return true
}

func (s *searcher) zoom(m move) *zoom { return [moves]*zoom{refine: s.lead, scout: s.scout}[m] }

// prepare fits what a move needs and fills its seat, or leaves that empty.
func (s *searcher) prepare(ctx context.Context, m move, rng *rand.Rand) {
	seat := &s.seats[m]
	if m == explore {
		centre := s.best
		if s.lead.centre >= 0 {
			centre = s.lead.centre
		}
		if !s.atlas.consult(ctx, &seat.committee, s.row(centre)) {
			return
		}
		e := seat.experts[0]
		if s.typical = max(s.typical*knob("decay", 0), e.value().spread.typical); len(s.atlas.leaves) == 1 && s.lead.noisy {
			centre = seat.lowest(centre, 0)
		}
		seat.aim(centre)
		seat.scale *= knob("gvar", 1)
		seat.target -= knob("xi", 0.001)
		seat.surround(s.history, s.results[centre].X, e, math.Inf(1))
		return
	}
	z := s.zoom(m)
	var admit func(int) bool
	if z.centre < 0 {
		if !s.seats[explore].tried {
			s.seats[explore].tried, s.seats[explore].believed = true, seat.believed
			s.prepare(ctx, explore, rng)
		}
		c := &s.seats[explore].committee
		if len(c.experts) == 0 {
			return
		}
		centre := s.best
		if m == scout {
			centre = s.otherBasin(c)
		}
		if centre < 0 {
			return
		}
		z.restart(centre, c.experts[0].value().Hyper().LengthScales)
		z.distinct = s.distinct
	}
	if m == scout && knob("admit", 1) == 1 {
		admit = func(i int) bool { return !s.better(i, z.centre) || z.noisy }
	}
	if err := z.refresh(ctx, admit); err != nil || !z.usable() {
		if err != nil && ctx.Err() == nil {
			s.fallBack(err, true)
		}
		return
	}
	seat.seat(s.history, &z.expert)
	if z.noisy {
		z.centre = seat.lowest(z.centre, 0)
	}
	seat.aim(z.centre)
	if !z.noisy {
		seat.scale = knob("zvar", 1)
	}
	if m == scout {
		seat.scale = knob("svar", 1)
	}
	seat.surround(s.history, s.results[z.centre].X, &z.expert, z.trust*z.radius/math.Pow(float64(z.dimension()), knob("dpow", 0.5)))
}

// graft gives a new scout's centre the incumbent's choices, so that the two compare like with like.
func (s *searcher) graft(r *Request) bool {
	z := s.scout
	if slices.Equal(s.withChoices(nil, s.best, z.grafted), s.results[s.best].X) && z.grafted > 0 || s.ordered == 0 || s.ordered == len(s.axes) || knob("graft", 1) == 0 {
		return false
	}
	z.grafted = s.best
	x := s.withChoices(nil, z.centre, s.best)
	if s.Domain.Snap(x); !r.take(x) {
		return false
	}
	s.origins[fingerprint(x)] = scout
	return true
}

// withChoices appends the point of result i, with the unordered coordinates of result j.
func (h *history) withChoices(dst []float64, i, j int) []float64 {
	for d, a := range h.axes {
		from := i
		if a.Kind == Unordered {
			from = j
		}
		dst = append(dst, h.results[from].X[d])
	}
	return dst
}

// aim sets the target to the modelled value of a result.
func (c *committee) aim(i int) {
	c.seeking, c.target = !c.h.feasible(i), c.means(c.h.results[i].X)[0]
}

// lowest returns the first expert's feasible member with the lowest modelled value plus caution
// standard deviations, or else fallback.
func (c *committee) lowest(fallback int, caution float64) int {
	var x []float64
	members := slices.DeleteFunc(slices.Clone(c.experts[0].members), func(i int) bool { return !c.h.feasible(i) })
	if len(members) == 0 {
		return fallback
	}
	for _, i := range members {
		x = append(x, c.h.results[i].X...)
	}
	values := c.means(x)
	if caution > 0 {
		c.predict(objective)
		for i, variance := range c.variance {
			values[i] += caution * math.Sqrt(variance)
		}
	}
	return members[max(slices.Index(values, slices.Min(values)), 0)]
}
