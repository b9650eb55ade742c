package bo

import (
	"encoding/json"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// MarshalJSON writes the point as an object of its [Point.Values]. [Space.Point] takes that back.
func (p Point) MarshalJSON() ([]byte, error) { return json.Marshal(p.Values()) }

// MarshalJSON writes the parameter's [ParamInfo], with the name of its kind.
func (p Param) MarshalJSON() ([]byte, error) {
	info := p.Info()
	return json.Marshal(struct {
		ParamInfo
		Kind string
	}{info, info.Kind.String()})
}

// MarshalJSON writes the trial's fields. Err becomes its text, and a number that is missing becomes null.
func (t Trial) MarshalJSON() ([]byte, error) {
	type fields Trial // without this method
	var cause *string
	if t.Err != nil {
		text := t.Err.Error()
		cause = &text
	}
	return json.Marshal(struct {
		fields
		Value               *float64
		Constraints, Values []*float64
		Err                 *string
	}{fields(t), ifFinite(t.Value), convert(t.Constraints, ifFinite), convert(t.Values, ifFinite), cause})
}

func ifFinite(v float64) *float64 {
	if !floats.Finite(v) {
		return nil
	}
	return &v
}
