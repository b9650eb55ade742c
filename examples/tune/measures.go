package main

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/examples/tune/internal/process"
)

// builtIn holds what tune measures for itself.
var builtIn = map[string]func(*execution) float64{
	"wall":         func(x *execution) float64 { return seconds(max(0, x.Wall-x.slurm.waited)) },
	"cpu":          func(x *execution) float64 { return seconds(x.CPU) },
	"rss":          func(x *execution) float64 { return float64(x.RSS) },
	"stdout_bytes": func(x *execution) float64 { return float64(x.stdoutBytes) },
}

func seconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1e6 }

// goalsOf returns a study's goals. A single one may have no name.
func goalsOf(o *bo.Optimizer) []bo.Goal {
	opts := o.Options()
	if opts.Goals == nil {
		return []bo.Goal{{Name: labelsOf(opts).Goal, Maximize: opts.Maximize}}
	}
	return opts.Goals
}

// labelsOf returns a study's labels. A journal that another program wrote may have none.
func labelsOf(opts bo.Options) *bo.Labels { return cmp.Or(opts.Labels, new(bo.Labels)) }

func goalNames(goals []bo.Goal) []string {
	var names []string
	for _, g := range goals {
		names = append(names, g.Name)
	}
	return names
}

func valuesOf(t bo.Trial) []float64 {
	if t.Values == nil {
		return []float64{t.Value}
	}
	return t.Values
}

// measures says which numbers make a result.
type measures struct {
	goals       []bo.Goal // none: the value is the last line of output
	limits      []bo.Limit
	constraints int    // numbers that follow the value on the last line
	saidMin     bool   // a goal ended in :min
	step        string // the name of the number that counts progress

	units sync.Map // from a name to the unit that was first joined to its number
}

func checkMeasureName(name string) error {
	switch {
	case name == "" || strings.ContainsAny(name, "=<>:\r\n"):
		return fmt.Errorf("%q is not the name of a number: leave out any = or : that follows it", name)
	case name == "rss" && !process.HasRSS:
		return errors.New("this system does not give a command's peak memory")
	}
	return nil
}

func (m *measures) addGoal(spec string) error {
	name, direction, given := strings.Cut(spec, ":")
	name = strings.TrimSpace(name)
	switch {
	case given && direction != "min" && direction != "max":
		return errors.New("want NAME, or NAME:max for the highest")
	case slices.ContainsFunc(m.goals, func(g bo.Goal) bool { return g.Name == name }):
		return fmt.Errorf("%s is a goal already", name)
	}
	m.goals, m.saidMin = append(m.goals, bo.Goal{Name: name, Maximize: direction == "max"}), m.saidMin || direction == "min"
	return checkMeasureName(name)
}

var limitSpec = regexp.MustCompile(`^\s*(.*?)\s*([<>])=\s*(.*?)\s*$`)

func (m *measures) addLimit(spec string) error {
	parts := limitSpec.FindStringSubmatch(spec)
	if parts == nil {
		return errors.New("want 'NAME<=X' or 'NAME>=X', in quotes so that the shell leaves it alone")
	}
	bound, err := parseNumber(parts[3])
	m.limits = append(m.limits, bo.Limit{Name: parts[1], Bound: bound, AtLeast: parts[2] == ">"})
	return errors.Join(checkMeasureName(parts[1]), err)
}

func (m *measures) setStep(name string) error {
	m.step = name
	return checkMeasureName(name)
}

// check refuses flags that make no sense together.
func (m *measures) check() error {
	switch {
	case m.constraints < 0:
		return errors.New("-constraints must not be negative")
	case m.constraints > 0 && len(m.goals)+len(m.limits) > 0:
		return errors.New("-constraints reads the last line by position, so it cannot go with -goal or -limit: name each constraint with -limit")
	case m.step == "":
		return nil
	case len(m.goals) != 1:
		return errors.New("-step needs exactly one -goal, whose number is on the same lines")
	case builtIn[m.goals[0].Name] != nil || builtIn[m.step] != nil:
		return errors.New("-step and its -goal must be numbers that the command prints, not built-in ones")
	case m.step == m.goals[0].Name:
		return errors.New("-step and -goal must name different numbers")
	}
	return nil
}

// describe tells a study what its numbers are.
func (m *measures) describe(opts *bo.Options) error {
	opts.Labels = &bo.Labels{Limits: m.limits}
	switch {
	case opts.Maximize && (len(m.goals) > 1 || m.saidMin):
		return errors.New("-maximize cannot go with several goals, or with :min; write -goal NAME:max")
	case len(m.goals) == 1:
		opts.Labels.Goal, opts.Maximize = m.goals[0].Name, opts.Maximize || m.goals[0].Maximize
	default:
		opts.Goals = m.goals
	}
	return nil
}

// names lists the goals and the limits.
func (m *measures) names() []string {
	names := goalNames(m.goals)
	for _, l := range m.limits {
		names = append(names, l.Name)
	}
	return names
}

// printed lists the names to look for in the output.
func (m *measures) printed() []string {
	return slices.DeleteFunc(append(m.names(), m.step), func(name string) bool { return name == "" || builtIn[name] != nil })
}

// result reads the values and constraints of a command that ended well.
func (m *measures) result(x *execution) (values, constraints []float64, err error) {
	if len(m.goals) == 0 {
		numbers, err := parseLastLine(x.lastLine, 1+m.constraints)
		if err != nil {
			return nil, nil, err
		}
		values, constraints = numbers[:1:1], numbers[1:]
	}
	if m.step != "" && x.last(m.step) == "" {
		return nil, nil, missing(x, m.step)
	}
	for i, name := range m.names() {
		v, err := m.measure(x, name)
		switch j := i - len(m.goals); {
		case err != nil:
			return nil, nil, err
		case j < 0:
			values = append(values, v)
		default:
			constraints = append(constraints, m.limits[j].Constraint(v))
		}
	}
	return values, constraints, nil
}

func (m *measures) measure(x *execution, name string) (float64, error) {
	if f := builtIn[name]; f != nil {
		return f(x), nil
	}
	r := x.last(name)
	if r == "" {
		return 0, missing(x, name)
	}
	v, unit, err := r.Number()
	if err != nil {
		return 0, fmt.Errorf("%s: %w", name, err)
	}
	if first, _ := m.units.LoadOrStore(name, unit); first != unit {
		return 0, fmt.Errorf("%s is %s, but its unit was %q before: have the command keep to one", name, r, first)
	}
	return v, nil
}

func missing(x *execution, name string) error {
	names := slices.Concat(x.stdout.Names(), x.stderr.Names())
	slices.Sort(names)
	has := "no named number, such as `" + name + "=1.5`"
	if len(names) > 0 {
		has = strings.Join(slices.Compact(names), ", ")
	}
	return fmt.Errorf("the output has no %#q; it has %s (wall, cpu, rss and stdout_bytes are built in)", name, has)
}

func parseLastLine(line string, count int) ([]float64, error) {
	fields := strings.Fields(line)
	switch {
	case len(fields) == 0:
		return nil, errors.New("the command printed no result; to time it, use -goal wall")
	case isBinary(line):
		return nil, errors.New("the output is binary, not a number; for its size, use -goal stdout_bytes")
	case len(fields) != 1 && count == 1:
		return nil, fmt.Errorf("the last line of output is %#.80q; want one number, or a name for -goal", line)
	case len(fields) != count:
		return nil, fmt.Errorf("the last line of output is %#.80q; want %d numbers", line, count)
	}
	numbers := make([]float64, len(fields))
	for i, field := range fields {
		var err error
		if numbers[i], err = parseNumber(field); err != nil {
			return nil, fmt.Errorf("in the last line of output, %w", err)
		}
	}
	return numbers, nil
}
