package journal

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// Record returns a trial as a record, without what only a journal has. Its Params use scratch's memory.
func (d Description) Record(t *trial.Trial, scratch []Value) Record {
	return Record{
		ID: t.ID, State: t.State.String(), Params: d.Params(t.Point, scratch), Error: t.Cause(),
		HasValue: t.Valued(), Value: t.Value, Values: t.Values, Constraints: t.Constraints,
		Censored: t.Censored, HasCost: t.Charged, Cost: t.Cost,
	}
}

// Params returns a point as a record has it, in scratch's memory.
func (d Description) Params(point []float64, scratch []Value) []Value {
	scratch = scratch[:0]
	for i, v := range point {
		scratch = append(scratch, valueOf(&d.Schema.Params[i], v))
	}
	return scratch
}

func valueOf(f *space.Param, v float64) Value {
	switch {
	case math.IsNaN(v):
		return Value{}
	case f.Kind == space.Choice:
		return Value{Type: Text, Text: f.Text(v)}
	case f.Kind == space.Bool:
		return Value{Type: Truth, Truth: v != 0}
	}
	return Value{Type: Number, Number: v}
}

// Point is the inverse of Params, and writes to point. The schema gains any option that it has lost,
// so nothing else may use it yet.
func (d Description) Point(point []float64, r *Record) (err error) {
	for i := range r.Params {
		if point[i], err = recall(d.Schema, i, r, point); err != nil {
			return space.ParamError(d.Schema.Params[i].Name, err)
		}
	}
	return nil
}

// recall reads the recorded value of parameter i, given those before it.
func recall(s *space.Schema, i int, r *Record, values []float64) (float64, error) {
	f, v := &s.Params[i], &r.Params[i]
	if v.Assumed && !f.Active(values) {
		return math.NaN(), nil
	}
	if recorded := v.Type != Absent; recorded != f.Active(values) {
		switch {
		case !f.Conditional():
			return 0, space.ErrNoValue
		case !r.WhenChanged: // release b3ebdb1 could write such a first trial
		case !recorded:
			return 0, errors.New("its When has changed: it is now active in a trial that has no value for it")
		case !s.UnderLostOption(f, values):
			return 0, errors.New("its When has changed: it is now inactive in a trial that has a value for it")
		}
	}
	switch {
	case v.Type == Absent:
		return math.NaN(), nil
	case v.Type == Text && f.Kind == space.Choice:
		return f.Recall(v.Text)
	case v.Type == Truth && f.Kind == space.Bool:
		return space.FromBool(v.Truth), nil
	case v.Type == Number && !f.Unordered():
		return f.FromNumber(v.Number)
	}
	return 0, fmt.Errorf("its kind is %v, and the recorded value is of another", f.Kind)
}

// Ending returns a record's state, result and cause.
func (d Description) Ending(r *Record) (trial.Trial, error) {
	state, err := trial.ParseState(r.State)
	switch {
	case err != nil || !state.Finished():
		return trial.Trial{State: state}, err
	case state == trial.Failed:
		return trial.Failure(errors.New(r.Error)), nil
	case r.Values != nil || r.HasValue && !d.Goals.Several():
		return d.Goals.Ending(trial.Trial{State: state, Value: r.Value, Constraints: r.Constraints, Values: r.Values, Censored: r.Censored})
	case state == trial.Stopped:
		return trial.Unread(), nil
	}
	return trial.Trial{}, errors.New("the trial is done but has no value")
}

// WriteJSON writes trials as an array of records.
func (d Description) WriteJSON(w io.Writer, trials []trial.Trial) error {
	out, encoder, scratch := bufio.NewWriterSize(w, 64<<10), NewEncoder(d.Header().Study), make([]Value, len(d.Schema.Params))
	err := out.WriteByte('[')
	for i := 0; i < len(trials) && err == nil; i++ {
		b := out.AvailableBuffer()
		if i > 0 {
			b = append(b, ',')
		}
		_, err = out.Write(encoder.Append(append(b, '\n'), d.Record(&trials[i], scratch)))
	}
	_, _ = out.WriteString("\n]\n") // Flush returns the first error of any write
	return out.Flush()
}
