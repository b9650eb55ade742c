package strategy

import (
	"context"
	"math"
)

// crowd is how many pending points the models learn of. With more, each suggestion is the best of a
// few random candidates, which keeps a huge batch cheap and diverse.
const crowd = 128

// A seat is a model and a region, made ready for one request.
type seat struct {
	committee
	region
	tried    bool
	believed int // pending points that the committee knows of
}

// affordable returns how many candidates to start from: fewer as the experts grow.
func (s *seat) affordable() int {
	cost := 0.0
	for _, e := range s.experts {
		cost += float64(e.value().Len()) * float64(e.value().Len()+200)
	}
	return int(min(max(2e7/cost, 96), 480))
}

// sit returns the seat for a move, up to date with the pending points, or nil if it has no model.
// It also reports whether this is the seat's first use in the request.
func (s *searcher) sit(ctx context.Context, m move, r *Request) (_ *seat, first bool) {
	if s.zoom(m) == nil {
		m = explore
	}
	seat := &s.seats[m]
	if first = !seat.tried; first {
		seat.tried, seat.believed = true, max(0, len(r.Pending)-crowd)
		if m == explore {
			s.seatAtlas(ctx, seat)
		} else if s.zoom(m).centre >= 0 || s.launch(ctx, m, r) {
			s.seatZoom(ctx, seat, s.zoom(m))
		}
	}
	if len(seat.experts) == 0 || ctx.Err() != nil {
		return nil, first
	}
	for ; seat.believed < len(r.Pending) && (first || len(r.Pending) <= crowd); seat.believed++ {
		seat.believe(r.Pending[seat.believed])
	}
	return seat, first
}

// rise ends a request: the committees forget its pending points.
func (s *searcher) rise() {
	for m := range s.seats {
		s.seats[m].forget()
		s.seats[m].tried = false
	}
}

func (s *searcher) seatAtlas(ctx context.Context, seat *seat) {
	centre := s.best
	if s.lead.centre >= 0 {
		centre = s.lead.centre
	}
	if !s.atlas.consult(ctx, &seat.committee, s.row(centre)) {
		return
	}
	e := seat.experts[0]
	if s.typical = e.value().spread.typical; len(s.atlas.leaves) == 1 && s.lead.noisy {
		centre = seat.lowest(centre, 0)
	}
	seat.aim(centre)
	// Small gains are the zoom's business, so this model is bolder, and wants a margin.
	seat.scale *= 1.5
	seat.target -= 2e-4
	seat.surround(s.history, s.results[centre].X, e, math.Inf(1))
}

// launch gives an idle zoom a centre, and reports whether there is one.
func (s *searcher) launch(ctx context.Context, m move, r *Request) bool {
	atlas, _ := s.sit(ctx, explore, r)
	if atlas == nil {
		return false
	}
	centre := s.best
	if m == scout {
		centre = s.otherBasin(&atlas.committee)
	}
	if centre >= 0 {
		s.zoom(m).restart(centre, atlas.experts[0].value().Hyper().LengthScales)
	}
	return centre >= 0
}

func (s *searcher) seatZoom(ctx context.Context, seat *seat, z *zoom) {
	var admit func(int) bool
	if z == s.scout { // better results would draw it out of its basin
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
	if z == s.scout {
		seat.scale = 1
	} else if !z.noisy { // greed converges faster
		seat.scale = 0.62
	}
	seat.surround(s.history, s.results[z.centre].X, &z.expert, z.trust*z.radius/math.Sqrt(float64(z.dimension())))
	if z.hold.turns > 0 {
		seat.pin()
	}
}
