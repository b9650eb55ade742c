package space

import (
	"math"
	"slices"
	"strconv"
)

// roundable reports whether a parameter has more values than anyone would tell apart.
func (f *Param) roundable() bool { return f.count == 0 || f.Duration && f.Kind == Int && !f.Stepped }

// short returns the value with the fewest digits whose coordinate is within tolerance of v's. A bound or
// the default stays as it is.
func (f *Param) short(v, tolerance float64) float64 {
	if v == f.low || v == f.high || f.Defaulted && v == f.fallback {
		return v
	}
	u := f.encode(v)
	near := func(w float64) bool { return f.contains(w) && math.Abs(f.encode(w)-u) <= tolerance }
	if near(0) {
		return 0
	}
	var buf [32]byte
	for decimals := range 16 {
		if w, _ := strconv.ParseFloat(string(strconv.AppendFloat(buf[:0], v, 'e', decimals, 64)), 64); near(w) {
			return w
		}
	}
	return v
}

// round writes to dst a point with fewer digits, at most slack away from the given one.
func (s *Space) round(dst, values []float64, slack float64) {
	copy(dst, values)
	tolerance := slack / math.Sqrt(float64(len(s.Params)))
	for i, v := range values {
		if f := &s.Params[i]; s.axis[i] >= 0 && f.roundable() && !math.IsNaN(v) {
			dst[i] = f.short(v, tolerance)
		}
	}
	s.plane.solve(dst)
}

// ClaimRounded is like Claim, but rounds the point within a distance that slack gives, as far as the rules
// allow. It returns the coordinates of the point that it took, or nil.
func (f *Finder) ClaimRounded(b Batch, x []float64, slack func(x []float64) float64) []float64 {
	if !f.open(b, x) {
		return nil
	}
	s := f.space
	if s.pool == nil && slices.ContainsFunc(s.Params, func(p Param) bool { return p.roundable() }) {
		rounded := make([]float64, len(f.values))
		// On the edge of a rule, about one rounding in two keeps it.
		for within := slack(x); within > 1e-17 && f.Err == nil; within /= 3 {
			if s.round(rounded, f.values, within); b.IsNew(rounded) && f.AdmitsValues(rounded) {
				b.Take(rounded)
				x, _ = s.Coordinates(rounded) // every point of the space has them
				return x
			}
		}
	}
	b.Take(f.values)
	return x
}
