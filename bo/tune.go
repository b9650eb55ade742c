package bo

import (
	"cmp"
	"context"
	"errors"

	"github.com/bopro-go/bopro/internal/space"
)

// Tune seeks the best values for the tagged fields of a struct, and returns today with those values.
// Its own are tried first; [SpaceOf] describes the tags. Each call of f gets its own copy of today, as an
// assignment would make it, except that a struct with tagged fields behind a pointer is copied too.
//
// It is [Optimize] in all else: with Options.Noisy it returns today's values unless a [Comparison] finds better ones.
// With an error, such as the context's, it returns the best so far, or today if there is none.
func Tune[T any](ctx context.Context, today T, f func(context.Context, T) (float64, error), opts Options) (best T, err error) {
	best, _, err = TuneStudy(ctx, today, f, opts)
	return best, err
}

// TuneStudy is [Tune], and also returns the closed study, for [Optimizer.Comparison] and the packages explain and
// report. The study is nil only with an error that kept it from starting.
func TuneStudy[T any](ctx context.Context, today T, f func(context.Context, T) (float64, error), opts Options) (best T, study *Optimizer, err error) {
	s, err := SpaceOf(today)
	switch {
	case err != nil:
		return today, nil, err
	case len(opts.Goals) > 0:
		return today, nil, errors.New("bo: Tune takes one objective, but Options.Goals is set: use SpaceOf, New, and Run with Objectives")
	case f == nil:
		return today, nil, errNoObjective
	}
	at := func(p Point) (T, error) {
		settings := today
		err := p.schema.Decode(&settings, p.values, true)
		return settings, named(err)
	}
	t, study, err := optimize(ctx, s, func(ctx context.Context, p Point) (float64, error) {
		settings, err := at(p)
		if err != nil {
			return 0, err
		}
		return f(ctx, settings)
	}, opts)
	if t.State != Done {
		return today, study, err
	}
	best, decodeErr := at(t.Point)
	return best, study, cmp.Or(err, decodeErr)
}

// SpaceOf returns a parameter for each tagged field of a struct, or of a pointer to one.
//
//	type Config struct {
//		Rate    float64       `bo:"1e-5:1:log"`    // LOW:HIGH, with :log or :STEP
//		Block   int           `bo:"512,1024,4096"` // levels
//		Codec   string        `bo:"zstd,lz4"`      // options
//		Cache   bool          `bo:""`
//		Timeout time.Duration `bo:"10ms:5s:log"`
//		Addr    string        // no tag: left as it is
//	}
//
// A field may be of any integer or floating-point type, or of a named type. A parameter has its field's
// name: Pool.Size in a nested struct, and Size in an embedded one. The tag "-" leaves a nested struct out.
//
// Today's values are the defaults, unless all tagged ones are zero. A value outside its own range is an
// error that names the field, as is any mistake in a tag.
func SpaceOf(today any) (Space, error) {
	specs, err := space.SpecsOf(today)
	return spaceOf(specs), named(err)
}

// Decode sets the tagged fields of the struct that dst points to, as [SpaceOf] names them. It leaves those
// of inactive parameters, and passes over parameters that have no field. A tagged field that the point's
// space lacks, or that cannot hold its value, is an error, and then no field is changed.
func (p Point) Decode(dst any) error {
	if p.schema == nil {
		return named(space.ErrEmptyPoint)
	}
	return named(p.schema.Decode(dst, p.values, false))
}
