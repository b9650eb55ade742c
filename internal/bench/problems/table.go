package problems

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/bo"
)

// A Table holds measurements of the configurations of a grid. One that it lacks is a failed trial.
type Table struct {
	Name  string
	Goals []Goal // one for each measured column

	params []param
	rows   map[int][]float64 // by place in the grid; lower is better, and NaN is missing
	sorted [][]float64       // each column's values
}

type param struct {
	Name, Kind string
	Values     []label
}

// A label is a value as the index writes it: a number, or text.
type label string

func (l *label) UnmarshalJSON(data []byte) error {
	text := string(data)
	if strings.HasPrefix(text, `"`) {
		if err := json.Unmarshal(data, &text); err != nil {
			return err
		}
	}
	*l = label(text)
	return nil
}

func (l label) matches(cell string) bool {
	a, errA := strconv.ParseFloat(string(l), 64)
	b, errB := strconv.ParseFloat(cell, 64)
	return string(l) == cell || errA == nil && errB == nil && a == b
}

type entry struct {
	Name       string
	Params     []param
	Objectives []Goal // of a table
	Tasks      []string
	Objective  Goal // of each task of a family
}

// ReadTables reads the subfolder "tables" or "families". A family has a column for each task.
func ReadTables(data, subfolder string) (tables []*Table, err error) {
	folder := filepath.Join(data, subfolder)
	entries, err := readIndex[entry](folder)
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		t := &Table{Name: e.Name, Goals: e.Objectives, params: e.Params, rows: map[int][]float64{}}
		for _, task := range e.Tasks {
			t.Goals = append(t.Goals, Goal{task, e.Objective.Goal})
		}
		if err := t.read(folder); err != nil {
			return nil, fmt.Errorf("%s: %w", e.Name, err)
		}
		tables = append(tables, t)
	}
	return tables, nil
}

func (t *Table) read(folder string) error {
	if len(t.params) == 0 || len(t.Goals) == 0 {
		return errors.New("the index gives it no parameter, or nothing measured")
	}
	rows, err := readRows(folder, t.Name, len(t.params)+len(t.Goals))
	if err != nil {
		return err
	}
	t.sorted = make([][]float64, len(t.Goals))
	known := map[[2]string]int{}
	for line, row := range rows {
		place, values := 0, make([]float64, len(t.Goals))
		for i, p := range t.params {
			level, ok := known[[2]string{p.Name, row[i]}]
			if !ok {
				level = slices.IndexFunc(p.Values, func(l label) bool { return l.matches(row[i]) })
			}
			if known[[2]string{p.Name, row[i]}] = level; level < 0 {
				return fmt.Errorf("line %d: %q is no value of %s", line+2, row[i], p.Name)
			}
			place = place*len(p.Values) + level
		}
		for g, cell := range row[len(t.params):] {
			if values[g] = math.NaN(); cell == "" {
				continue
			}
			if values[g], err = strconv.ParseFloat(cell, 64); err != nil || math.IsNaN(values[g]-values[g]) {
				return fmt.Errorf("line %d: %q is no finite number", line+2, cell)
			}
			values[g] *= t.Goals[g].Sign()
			t.sorted[g] = append(t.sorted[g], values[g])
		}
		t.rows[place] = values
	}
	for _, values := range t.sorted {
		slices.Sort(values)
	}
	return nil
}

// space searches levels as integers, by their index, and all else as choices.
func (t *Table) space() (s bo.Space) {
	for _, p := range t.params {
		if p.Kind == "levels" {
			s = append(s, bo.Int(p.Name, 0, len(p.Values)-1))
		} else {
			s = append(s, choice(p.Name, len(p.Values)))
		}
	}
	return s
}

// value returns a column's value at a point of the space, or NaN.
func (t *Table) value(p bo.Point, column int) float64 { return t.at(p.Vector(), column) }

// at is like value for the indices of the levels, which it rounds down. Any more numbers are idle.
func (t *Table) at(levels []float64, column int) float64 {
	place := 0
	for i, level := range levels[:len(t.params)] {
		place = place*len(t.params[i].Values) + int(level)
	}
	if row := t.rows[place]; row != nil {
		return row[column]
	}
	return math.NaN()
}

// lnRank returns the logarithm of one more than the number of rows that are better than a value.
func (t *Table) lnRank(column int, value float64) float64 {
	better, _ := slices.BinarySearch(t.sorted[column], value)
	if math.IsNaN(value) {
		better = len(t.sorted[column])
	}
	return math.Log(float64(1 + better))
}
