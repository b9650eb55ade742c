package journal

import "github.com/bopro-go/bopro/internal/study/trial"

// A Record is a line after the header. Its numbers are finite, but for a constraint that was not
// measured, which is NaN.
type Record struct {
	Event       Event
	ID          int
	State       string
	Params      []Value // in the order of the Header's
	HasValue    bool
	Value       float64
	Values      []float64 // in place of Value if there are goals, in the order of the Header's
	Constraints []float64
	Error       string
	Censored    bool // the Value is a bound
	HasCost     bool
	Cost        float64

	HasEstimate bool
	Estimate    float64 // of the value that a stopped trial would have reached
	Queued      int     // which Queue record a new trial came from, counting from 1; or 0
	Retracted   bool    // the trial's result is withdrawn
	Moved       bool    // the trial was evaluated at another point than the one asked for
	Disallowed  bool    // the point was against the rules on inputs, which a file does not hold
	Step        int

	Pairing trial.Pairing // of a new trial

	// WhenChanged says that the study which reads the record has another When than the file describes.
	// Otherwise a point that does not suit the conditions was written so.
	WhenChanged bool
}

// An Event says what a Record is about.
type Event string

// The events. Only a Change has the member "id", for lack of which the first release refuses the rest.
const (
	Change   Event = ""         // a trial as it stands at one moment
	Queue    Event = "queue"    // Params wait to be asked for
	Progress Event = "progress" // trial ID has reached Value at Step
	addition Event = "add"      // the study has further parameters
)

// unmeasured stands for a constraint that is NaN.
const unmeasured = `"unmeasured"`

// A Value is the value of a parameter, as the user sees it.
type Value struct {
	Number float64
	Text   string
	Truth  bool
	Type   Type

	// Assumed marks the default of a parameter that was added after the record was written. It holds
	// only if the parameter would have been active.
	Assumed bool
}

// MarshalJSON writes v as a number, a string or a boolean.
func (v Value) MarshalJSON() ([]byte, error) { return appendValue(nil, v), nil }

// UnmarshalJSON is the inverse of MarshalJSON.
func (v *Value) UnmarshalJSON(text []byte) error {
	s := scanner{rest: text}
	*v = s.value()
	return s.finish(text)
}

// Type says which field of a Value is set.
type Type uint8

// The types of Value.
const (
	Absent Type = iota
	Number
	Text
	Truth
)
