package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/examples/tune/internal/reading"
)

// An unreadable error says that a command ended well, but that its output lacks a number or has it in an unknown form.
type unreadable struct{ error }

func (e unreadable) Unwrap() error { return e.error }

// result reads the values and constraints of a command that ended well.
func (m *measures) result(ctx context.Context, x *execution) (values, constraints []float64, err error) {
	defer func() {
		if err != nil && !errors.Is(err, reading.ErrNoValue) {
			err = unreadable{err}
		}
	}()
	var read [][]any // what to say of each printed number
	take := func(name string, r reading.Reading) (float64, error) {
		if r.Err != nil && !(errors.Is(r.Err, reading.ErrFraction) && reading.IsCounter(name)) {
			return 0, fmt.Errorf("cannot read %s in %#.200q: %w", title(name), r.Line, r.Err)
		}
		read = append(read, []any{"name", title(name), "value", r.Value, "unit", cmp.Or(r.Unit, r.Word, "none"), "line", fmt.Sprintf("%.200s", r.Line)})
		return m.units.convert(ctx, name, r)
	}
	if len(m.goals) == 0 {
		var r reading.Reading
		var ok bool
		if m.patterns[title("")] == nil {
			r, constraints, err = parseLastLine(x.lastLine, m.constraints)
		} else if r, ok = x.last(title("")); !ok {
			err = m.missing(x, title(""))
		}
		if err != nil {
			return nil, nil, err
		}
		values = make([]float64, 1)
		if values[0], err = take("", r); err != nil {
			return nil, nil, err
		}
	}
	if _, ok := x.last(m.step); m.step != "" && !ok {
		return nil, nil, m.missing(x, m.step)
	}
	for i, name := range m.names() {
		var v float64
		if r, ok := x.last(name); isBuiltIn(name) {
			v = builtIn[name].measure(x)
			m.warnIfPrinted(x, name)
		} else if !ok {
			return nil, nil, m.missing(x, name)
		} else if v, err = take(name, r); err != nil {
			return nil, nil, err
		}
		if j := i - len(m.goals); j < 0 {
			values = append(values, v)
		} else {
			constraints = append(constraints, m.limits[j].Constraint(v))
		}
	}
	m.told.Do(func() {
		for _, details := range read {
			slog.Info("read", details...)
		}
	})
	return values, constraints, nil
}

// warnIfPrinted warns, once, if the end of the output has a number under a built-in name.
func (m *measures) warnIfPrinted(x *execution, name string) {
	if !bytes.Contains(x.tails, []byte(name)) || slices.Contains(m.names(), printedPrefix+name) {
		return
	}
	g := reading.NewLog([]string{name}, nil)
	lines := lineWriter{each: func(line string) { g.Add(line) }}
	lines.Write(x.tails)
	lines.flush()
	if r, ok := g.Last(name); ok && r.Err == nil {
		m.shadowed.Do(func() {
			slog.Warn(fmt.Sprintf("the command prints %s, but tune is using its own measurement: for the command's, write %s%[1]s in -goal or -limit", name, printedPrefix))
		})
	}
}

func (m *measures) missing(x *execution, name string) error {
	if pattern := m.patterns[inOutput(name)]; pattern != nil {
		return fmt.Errorf("no line of the output matches the -read of %s, %#q; -verbose shows the output", name, pattern)
	}
	names := slices.Concat(x.stdout.Names(), x.stderr.Names())
	slices.Sort(names)
	has := "no named number, such as `" + name + "=1.5`"
	if len(names) > 0 {
		has = strings.Join(slices.Compact(names), ", ")
	}
	return fmt.Errorf("the output has no %#q; it has %s (wall, cpu, rss and stdout_bytes are built in, and -read '%[1]s=REGEXP' reads any format)", name, has)
}

// parseLastLine reads a value, which may have a unit, and then some constraints.
func parseLastLine(line string, count int) (r reading.Reading, constraints []float64, err error) {
	fields := strings.Fields(line)
	switch {
	case len(fields) == 0:
		return r, nil, errors.New("the command printed no result; to time it, use -goal wall")
	case isBinary(line):
		return r, nil, errors.New("the output is binary, not a number; for its size, use -goal stdout_bytes")
	case len(fields) != 1+count && count > 0:
		return r, nil, fmt.Errorf("the last line of output is %#.80q; want %d numbers", line, 1+count)
	}
	for _, field := range fields[len(fields)-count:] {
		c, err := parseNumber(field)
		if err != nil {
			_, r.Err = reading.ParseQuantity(field)
			return r, nil, fmt.Errorf("in the last line of output, %#.40q: %w", field, cmp.Or(r.Err, err))
		}
		constraints = append(constraints, c)
	}
	r.Line = line
	r.Quantity, r.Err = reading.ParseQuantity(strings.Join(fields[:len(fields)-count], " "))
	if v, err := parseNumber(fields[0]); err == nil && len(fields) == 1+count { // such as 0x1p-2
		r.Quantity, r.Err = reading.Quantity{Value: v}, nil
	}
	if r.Err != nil && !errors.Is(r.Err, reading.ErrNoValue) {
		return r, nil, fmt.Errorf("the last line of output is %#.80q; want one number, or a name for -goal", line)
	}
	return r, constraints, nil
}
