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
	"github.com/bopro-go/bopro/examples/tune/internal/reading"
)

// builtIn holds what tune measures for itself.
var builtIn = map[string]struct {
	unit    string
	measure func(*execution) float64
}{
	"wall":         {"s", func(x *execution) float64 { return seconds(max(0, x.Wall-x.slurm.waited)) }},
	"cpu":          {"s", func(x *execution) float64 { return seconds(x.CPU) }},
	"rss":          {"B", func(x *execution) float64 { return float64(x.RSS) }},
	"stdout_bytes": {"B", func(x *execution) float64 { return float64(x.stdoutBytes) }},
}

func isBuiltIn(name string) bool { return builtIn[name].measure != nil }

// printedPrefix, before a built-in name, asks for the number that the command prints under that name.
const printedPrefix = "printed."

// inOutput returns what a measure is called in the output.
func inOutput(name string) string {
	if plain, ok := strings.CutPrefix(name, printedPrefix); ok && isBuiltIn(plain) {
		return plain
	}
	return name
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

// shownGoals is like goalsOf, with each unit before its name.
func shownGoals(o *bo.Optimizer) []bo.Goal {
	goals, units := goalsOf(o), labelsOf(o.Options()).Units
	for i := range goals {
		goals[i].Name = withUnit(goals[i].Name, units)
	}
	return goals
}

func withUnit(name string, units map[string]string) string {
	if units[name] == name { // as with -read 'MB/s=...'
		return name
	}
	return strings.TrimSpace(units[name] + " " + name)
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

	reads    []string                  // NAME=REGEXP
	patterns map[string]*regexp.Regexp // of those, by the name in the output

	limitUnits     []string // as the flags give them
	target         *reading.Quantity
	unitFlags      []string // NAME=UNIT
	units          units
	told, shadowed sync.Once // what was read; that the command prints a built-in name
}

func checkMeasureName(name string) error {
	switch {
	case strings.HasPrefix(name, "Benchmark") && strings.Contains(name, " "): // a sub-benchmark's name can have any sign
	case name == "" || strings.ContainsAny(name, "=<>:\r\n"):
		return fmt.Errorf("%q is not the name of a number: leave out any = or : that follows it", name)
	case name == "rss" && !process.HasRSS:
		return errors.New("this system does not give a command's peak memory")
	}
	return nil
}

func (m *measures) addGoal(spec string) error {
	name, direction, given := cutLast(spec, ":")
	if given && strings.HasPrefix(name, "Benchmark") && strings.Contains(direction, " ") {
		name, direction, given = spec, "", false
	}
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

func cutLast(s, separator string) (before, after string, found bool) {
	if i := strings.LastIndex(s, separator); i >= 0 {
		return s[:i], s[i+len(separator):], true
	}
	return s, "", false
}

var limitSpec = regexp.MustCompile(`^\s*(.*?)\s*([<>])=\s*(.*?)\s*$`)

func (m *measures) addLimit(spec string) error {
	parts := limitSpec.FindStringSubmatch(spec)
	if parts == nil {
		return errors.New("want 'NAME<=X' or 'NAME>=X', in quotes so that the shell leaves it alone")
	}
	bound, err := parseQuantity(parts[3])
	m.limits = append(m.limits, bo.Limit{Name: parts[1], Bound: bound.Value, AtLeast: parts[2] == ">"})
	m.limitUnits = append(m.limitUnits, bound.Unit)
	return errors.Join(checkMeasureName(parts[1]), err)
}

func (m *measures) setTarget(text string) error {
	target, err := parseQuantity(text)
	m.target = &target
	return err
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
	case len(m.goals) == 0:
		return errors.New("-step needs a -goal, whose number is on the same lines")
	case isBuiltIn(m.goals[0].Name) || isBuiltIn(m.step):
		return errors.New("-step and the first -goal must be numbers that the command prints, not built-in ones")
	case m.step == m.goals[0].Name:
		return errors.New("-step and -goal must name different numbers")
	}
	return nil
}

// compile takes the -read flags, once the goals and the limits are known.
func (m *measures) compile() error {
	m.patterns = map[string]*regexp.Regexp{}
	names := append(m.names(), m.step)
	if len(m.goals) == 0 && m.constraints == 0 {
		names = append(names, title(""))
	}
	for _, spec := range m.reads {
		i := slices.IndexFunc(names, func(name string) bool { return name != "" && strings.HasPrefix(spec, name+"=") })
		if i < 0 {
			return fmt.Errorf("-read %s: want NAME=REGEXP, with the name of a -goal, a -limit or -step; without -goal that is value", spec)
		}
		name := names[i]
		pattern, err := regexp.Compile(spec[len(name)+1:])
		switch {
		case err != nil:
			return fmt.Errorf("-read %s: %w", name, err)
		case isBuiltIn(name):
			return fmt.Errorf("-read %s: tune measures that itself; for the command's number, write %s%[1]s", name, printedPrefix)
		case pattern.NumSubexp() == 0:
			return fmt.Errorf("-read %s: put the number and its unit in parentheses, as in 'took (\\S+ ms)'", name)
		case m.patterns[inOutput(name)] != nil:
			return fmt.Errorf("-read %s is given twice", name)
		}
		m.patterns[inOutput(name)] = pattern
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
func (m *measures) printed() (names []string) {
	for _, name := range append(m.names(), m.step) {
		if name != "" && !isBuiltIn(name) {
			names = append(names, inOutput(name))
		}
	}
	if len(m.goals) == 0 && m.patterns[title("")] != nil {
		names = append(names, title(""))
	}
	return names
}
