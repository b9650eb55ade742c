package problems

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/bopro-go/bopro/bo"
)

// An Emulator is a model of scattered measurements, which cannot be looked up as a table's can.
type Emulator struct {
	Name   string
	Goal   string // "min" or "max"
	Params []struct {
		Name, Kind string // "float", "int" or "choice"
		Levels     int
	}
	Shares         bool // the features are divided by their sum
	Value, Failure *regression
	Least, Decile  float64 // of the values, with lower ones better

	Workers int   `json:"-"` // evaluations kept going; 0 means 1
	After   []int `json:"-"` // the trials after which a figure is taken; the last is the budget
}

// A regression is the sum of a Gaussian process's mean and of some trees.
type regression struct {
	Log             bool
	Mean            float64
	Scales, Weights []float64
	Centres         [][]float64
	Trees           [][][]float64 // a node is its value, or a feature, a threshold and two later nodes
}

// ReadEmulators reads the JSON files of the subfolder "emulators".
func ReadEmulators(data string) (all []Emulator, err error) {
	folder := filepath.Join(data, "emulators")
	files, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	for _, file := range files {
		if filepath.Ext(file.Name()) != ".json" {
			continue
		}
		e, path := Emulator{After: marks}, filepath.Join(folder, file.Name())
		if err := e.read(path); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		all = append(all, e)
	}
	if len(all) == 0 {
		return nil, fmt.Errorf("%s has no JSON file", folder)
	}
	return all, nil
}

func (e *Emulator) read(path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(text, e); err != nil {
		return err
	}
	for _, p := range e.Params {
		if p.Kind != "float" && (p.Kind != "int" && p.Kind != "choice" || p.Levels < 2) {
			return fmt.Errorf("%s is no float, and no int or choice of two levels or more", p.Name)
		}
	}
	if e.Value == nil || !(e.Least < e.Decile) || e.Goal != "min" && e.Goal != "max" {
		return errors.New(`it needs a "value", a "goal" of min or max, and a "least" below its "decile"`)
	}
	features := len(e.features(make([]float64, len(e.Params))))
	return errors.Join(e.Value.check(features), e.Failure.check(features))
}

func (r *regression) check(features int) error {
	if r == nil {
		return nil
	}
	misfit := func(row []float64) bool { return len(row) != features }
	if misfit(r.Scales) || slices.ContainsFunc(r.Centres, misfit) || len(r.Weights) != len(r.Centres) {
		return fmt.Errorf("a model needs %d scales, centres of that length, and a weight for each", features)
	}
	for t, tree := range r.Trees {
		for at, node := range tree {
			later := func(child float64) bool { return child > float64(at) && child < float64(len(tree)) }
			if len(node) != 1 && (len(node) != 4 || node[0] < 0 || node[0] >= float64(features) || !later(node[2]) || !later(node[3])) {
				return fmt.Errorf("node %d of tree %d is %v", at, t, node)
			}
		}
		if len(tree) == 0 {
			return fmt.Errorf("tree %d is empty", t)
		}
	}
	return nil
}

func (r *regression) at(x []float64) float64 {
	y := r.Mean
	for i, centre := range r.Centres {
		squares := 0.0
		for d, c := range centre {
			gap := (x[d] - c) / r.Scales[d]
			squares += gap * gap
		}
		distance := math.Sqrt(3 * squares)
		y += r.Weights[i] * (1 + distance) * math.Exp(-distance)
	}
	for _, tree := range r.Trees {
		node := tree[0]
		for len(node) > 1 {
			if x[int(node[0])] <= node[1] {
				node = tree[int(node[2])]
			} else {
				node = tree[int(node[3])]
			}
		}
		y += node[0]
	}
	if r.Log {
		return math.Exp(y)
	}
	return y
}

func (e Emulator) String() string { return e.Name }

func (e Emulator) space() (s bo.Space) {
	for _, p := range e.Params {
		switch p.Kind {
		case "float":
			s = append(s, bo.Float(p.Name, 0, 1))
		case "int":
			s = append(s, bo.Int(p.Name, 0, p.Levels-1))
		default:
			s = append(s, choice(p.Name, p.Levels))
		}
	}
	return s
}

// features returns what the regressions take for a point's vector.
func (e Emulator) features(vector []float64) (x []float64) {
	for i, p := range e.Params {
		switch p.Kind {
		case "float":
			x = append(x, vector[i])
		case "int":
			x = append(x, vector[i]/float64(p.Levels-1))
		default:
			x = append(x, make([]float64, p.Levels)...)
			x[len(x)-p.Levels+int(vector[i])] = 1
		}
	}
	if e.Shares {
		const least = 1e-9
		total := 0.0
		for _, v := range x {
			total += v + least
		}
		for d, v := range x {
			x[d] = (v + least) / total
		}
	}
	return x
}

// value returns the emulated value, of which lower ones are better, or NaN for a failure.
func (e Emulator) value(p bo.Point) float64 {
	x := e.features(p.Vector())
	if e.Failure != nil && e.Failure.at(x) > 0.5 {
		return math.NaN()
	}
	return Goal{Goal: e.Goal}.Sign() * e.Value.at(x)
}

// Run implements [Problem]. A figure is the ln gap of the best so far: its distance from the least
// value known, as a part of that of the tenth percentile of random points, from 0.01 to 100.
func (e Emulator) Run(ctx context.Context, c Contender, seed uint64) ([]float64, error) {
	o, err := bo.New(e.space(), c.options(seed, slices.Max(e.After)))
	if err != nil {
		return nil, err
	}
	defer o.Close()
	figures, err := track(ctx, o, c.cut(e.After), e.Workers, e.value)
	for i, best := range figures {
		figures[i] = math.Log(min(max((best-e.Least)/(e.Decile-e.Least), 0.01), 100))
	}
	return figures, err
}
