package space

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A Notation reads one number.
type Notation func(text string) (float64, error)

// Parse reads the values of a parameter: LOW:HIGH, with :log or :STEP, for a Float or an Int; A,B,C for a
// Levels or a Choice; and nothing for a Bool. It checks only the syntax.
func Parse(name string, kind Kind, text string, number Notation) (s Spec, err error) {
	s = Spec{Name: name, Kind: kind}
	switch kind {
	case Float, Int:
		err = s.parseRange(text, number)
	case Choice:
		s.Options, err = parseList(text)
	case Levels:
		var items []string
		items, err = parseList(text)
		levels := make([]float64, len(items))
		for i := 0; i < len(items) && err == nil; i++ {
			levels[i], err = number(strings.TrimSpace(items[i]))
		}
		s = LevelsSpec(name, levels)
	case Bool:
		if text != "" {
			err = fmt.Errorf("a bool is false or true, and takes no values such as %.40q", text)
		}
	default:
		err = fmt.Errorf("%v is not a kind", kind)
	}
	return s, err
}

func (p *Spec) parseRange(text string, number Notation) (err error) {
	parts := strings.Split(text, ":")
	if len(parts) != 2 && len(parts) != 3 {
		return errors.New("want LOW:HIGH, LOW:HIGH:log or LOW:HIGH:STEP")
	}
	for i := range parts {
		parts[i] = strings.TrimSpace(parts[i])
	}
	if p.Low, err = number(parts[0]); err != nil {
		return err
	}
	if p.High, err = number(parts[1]); err != nil || len(parts) == 2 {
		return err
	}
	if p.Log = parts[2] == "log"; p.Log {
		return nil
	}
	p.Stepped = true
	if p.Step, err = number(parts[2]); err != nil {
		return fmt.Errorf("want log or a step after the bounds: %w", err)
	}
	return nil
}

// parseList splits A,B,C. It is a row of CSV, so that an item in double quotes can hold a comma, or end in a space.
func parseList(text string) ([]string, error) {
	r := csv.NewReader(strings.NewReader(text))
	r.TrimLeadingSpace = true
	items, err := r.Read()
	if err != nil && err != io.EOF {
		return nil, fmt.Errorf("the list is not a row of CSV: %w", err)
	}
	lines := strings.Split(text, "\n")
	for i := range items {
		if line, column := r.FieldPos(i); !strings.HasPrefix(lines[line-1][min(column-1, len(lines[line-1])):], `"`) {
			items[i] = strings.TrimSpace(items[i])
		}
	}
	if _, err := r.Read(); err != io.EOF || items == nil {
		return nil, errors.New("want a list with commas, on one line")
	}
	return items, nil
}

// Decimal is the Notation of a finite number.
func Decimal(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || !floats.Finite(v) {
		return 0, fmt.Errorf("%#.40q is not a finite number", text)
	}
	return v, nil
}

// Whole is the Notation of an integer, which may be written as in Go: 1_000, 0x10 or 1e6. But 010 is ten.
func Whole(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if n, intErr := strconv.ParseInt(text, 0, 64); errors.Is(err, strconv.ErrSyntax) && !errors.Is(intErr, strconv.ErrSyntax) {
		v, err = float64(n), nil
	}
	if errors.Is(err, strconv.ErrSyntax) || v != math.Trunc(v) {
		return 0, fmt.Errorf("%.40q is not an integer", text)
	} else if math.Abs(v) > MaxWhole {
		return 0, fmt.Errorf("%.40q is too large: the limit for integers is ±%g", text, MaxWhole)
	}
	return unsigned(v), nil
}

// Nanoseconds is the Notation of a duration.
func Nanoseconds(text string) (float64, error) {
	d, err := time.ParseDuration(text)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a duration with a unit, such as 250ms", text)
	} else if d.Abs() > MaxWhole {
		return 0, fmt.Errorf("%.40q passes the limit for durations, ±%v", text, time.Duration(MaxWhole))
	}
	return float64(d), nil
}
