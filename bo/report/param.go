package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/chart"
)

const (
	maxOptions = 12 // of one choice, in a chart
	maxName    = 60 // characters of a name or an option, in a table
)

// A param gives every kind of parameter a numeric coordinate: its value, or the place of its option.
type param struct {
	bo.ParamInfo
	shown []string // the options that charts show: the most tried, in the space's order; nil for numbers
}

func newParam(info bo.ParamInfo, trials []*bo.Trial) param {
	p := param{ParamInfo: info}
	switch info.Kind {
	case bo.KindLevels:
		p.Log = p.Low > 0 && p.High/p.Low > 30
	case bo.KindBool:
		p.Options = []string{"false", "true"}
		p.shown = p.Options
	case bo.KindChoice:
		p.shown = mostTried(info, trials)
	}
	return p
}

func mostTried(info bo.ParamInfo, trials []*bo.Trial) []string {
	if len(info.Options) <= maxOptions {
		return info.Options
	}
	tries := map[string]int{}
	for _, t := range trials {
		if t.Point.Has(info.Name) {
			tries[t.Point.Choice(info.Name)]++
		}
	}
	top := slices.SortedStableFunc(slices.Values(info.Options), func(a, b string) int { return cmp.Compare(tries[b], tries[a]) })[:maxOptions]
	return slices.DeleteFunc(slices.Clone(info.Options), func(o string) bool { return !slices.Contains(top, o) })
}

func (p param) categorical() bool { return p.shown != nil }

func (p param) constant() bool {
	if p.categorical() {
		return len(p.Options) == 1
	}
	return p.Low == p.High
}

// coordinate returns where an active parameter lies on its axis. Options that are not shown share
// the place after the last.
func (p param) coordinate(at bo.Point) float64 {
	if !p.categorical() {
		return at.Float(p.Name)
	}
	if i := slices.Index(p.shown, p.text(at)); i >= 0 {
		return float64(i)
	}
	return float64(len(p.shown))
}

// value returns what Space.Point takes for a coordinate.
func (p param) value(coordinate float64) any {
	switch p.Kind {
	case bo.KindChoice:
		return p.shown[int(coordinate)]
	case bo.KindBool:
		return coordinate == 1
	}
	return coordinate
}

// text returns the exact value, or "" if the parameter is inactive.
func (p param) text(at bo.Point) string {
	switch {
	case !at.Has(p.Name):
		return ""
	case p.Kind == bo.KindChoice:
		return at.Choice(p.Name)
	case p.Kind == bo.KindBool:
		return strconv.FormatBool(at.Bool(p.Name))
	}
	return p.number(at.Float(p.Name))
}

// number returns one of the parameter's numbers exactly.
func (p param) number(v float64) string {
	if p.Duration {
		return time.Duration(v).String()
	}
	return exact(v)
}

func exact(v float64) string {
	if a := math.Abs(v); a >= 1 && a <= 1e15 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// grid returns every option shown, or at most n (two or more) valid numbers across the range.
func (p param) grid(n int) []float64 {
	if p.Kind == bo.KindLevels {
		return spread(p.Levels, n)
	}
	var grid []float64
	if p.categorical() {
		for i := range p.shown {
			grid = append(grid, float64(i))
		}
		return grid
	}
	step := p.Step
	if p.Kind == bo.KindInt {
		step = max(step, 1)
	}
	for i := range n {
		t := float64(i) / float64(n-1)
		x := p.Low*(1-t) + p.High*t
		if p.Log {
			x = math.Pow(p.Low, 1-t) * math.Pow(p.High, t)
		}
		if step > 0 {
			steps := min(math.Round((x-p.Low)/step), math.Floor((p.High-p.Low)/step+1e-9))
			x = p.Low + steps*step
		}
		grid = append(grid, min(max(x, p.Low), p.High))
	}
	return slices.Compact(grid)
}

func (p param) axis() chart.Axis {
	a := chart.Axis{Categories: p.shown, Log: p.Log, Integer: p.Kind == bo.KindInt, Duration: p.Duration, Min: p.Low, Max: p.High}
	if p.Parent != "" {
		a.Label = p.condition()
	}
	return a
}

func (p param) condition() string {
	return "when " + chart.Shorten(p.Parent, maxName) + " is " + list(p.ParentOptions, " or ")
}

// domain describes the values that the parameter takes.
func (p param) domain() string {
	var text string
	switch {
	case p.categorical():
		text = list(p.Options, ", ")
	case p.Kind == bo.KindLevels:
		var levels []string
		for _, v := range p.Levels {
			levels = append(levels, p.number(v))
		}
		text = list(levels, ", ")
	default:
		text = p.number(p.Low) + " to " + p.number(p.High)
		if p.Kind == bo.KindInt && !p.Duration {
			text += ", whole numbers"
		}
		if p.Step > 0 && (p.Kind != bo.KindInt || p.Step != 1) {
			text += ", in steps of " + p.number(p.Step)
		}
		if p.Log {
			text += ", log scale"
		}
	}
	if p.Parent != "" {
		text += "; " + p.condition()
	}
	return text
}

func list(items []string, separator string) string {
	var short []string
	for _, item := range first(items, maxOptions) {
		short = append(short, chart.Shorten(item, maxName))
	}
	if more := len(items) - len(short); more > 0 {
		short = append(short, fmt.Sprintf("%s more", chart.Count(more)))
	}
	return strings.Join(short, separator)
}
