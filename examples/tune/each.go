package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/bo"
)

// inputs are those of -each.
type inputs struct {
	name   string   // empty without the flag
	values []string // in the order in which they run
}

func (in *inputs) set(spec string) error {
	name, list, ok := strings.Cut(spec, "=")
	values := slices.Sorted(strings.SplitSeq(list, ","))
	switch {
	case in.name != "":
		return errors.New("it may be given only once")
	case !ok || !validName.MatchString(name) || values[0] == "":
		return errors.New("want NAME=A,B,C, with no empty value")
	case len(slices.Compact(slices.Clone(values))) < len(values):
		return errors.New("a value is given twice")
	}
	// The order is random, so that the first few inputs stand for all. It is the same in every run, so that a resumed
	// study's running means can be compared with the earlier ones.
	rand.New(rand.NewPCG(0, 0)).Shuffle(len(values), func(i, j int) { values[i], values[j] = values[j], values[i] })
	in.name, in.values = name, values
	return nil
}

// commands returns the command for each input.
func (in *inputs) commands(t *template) (all []*template) {
	if in.name == "" {
		return []*template{t}
	}
	for _, v := range in.values {
		all = append(all, t.with(in.name, v))
	}
	return all
}

// measureEach returns each goal's geometric mean over the inputs, and each constraint's worst value.
// The running mean is the trial's progress, so hopeless settings end after an input or two.
func (e *evaluator) measureEach(ctx context.Context, commands []*template, p bo.Point) (means, worst []float64, err error) {
	for i, command := range commands {
		values, constraints, err := e.measure(ctx, command, p)
		if err == nil && slices.Min(values) <= 0 {
			err = unreadable{fmt.Errorf("the result is %v, but the geometric mean of -each needs numbers above 0", slices.Min(values))}
		}
		if err != nil {
			return nil, nil, fmt.Errorf("with %s=%s: %w", e.each.name, e.each.values[i], err)
		}
		if i == 0 {
			means, worst = values, constraints
		}
		for g, v := range values {
			means[g] *= math.Exp((math.Log(v) - math.Log(means[g])) / float64(i+1))
		}
		for c, v := range constraints {
			worst[c] = max(worst[c], v)
		}
		if i+1 < len(commands) {
			if err := bo.Progress(ctx, i+1, means[0]); err != nil {
				return nil, nil, err
			}
		}
	}
	return means, worst, nil
}
