package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/testfunc"
)

const (
	maxSeeds   = 1000
	maxWorkers = 1024
)

func parseFlags(args []string, usage io.Writer) (study, error) {
	var s study
	flags := flag.NewFlagSet("paper", flag.ContinueOnError)
	labels := flags.String("variants", "pro-bt-ent-c-lcb,pro-bt-ent-lcb,ind-rd-lcb,glo-lcb,default,random",
		"comma-separated `list` of the paper's labels, default, random, or all (the paper's 88)")
	names := flags.String("functions", "ackley-5,levy-5,rastrigin-5,rosenbrock-5",
		"comma-separated `list` of test functions, or all (the paper's 47)")
	sizes := flags.String("expert-size", strconv.Itoa(paperExpertSize),
		"points per expert; a comma-separated `list` runs every pro and ind variant at each size")
	flags.IntVar(&s.seeds, "seeds", 5, "runs of each variant on each function")
	flags.IntVar(&s.workers, "workers", 1, "runs side by side, each on one thread; more than the idle cores inflates overhead")
	flags.StringVar(&s.dir, "out", "paper-results", "`directory` for the results; runs already in it are not repeated")

	flags.SetOutput(io.Discard)
	err := flags.Parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		flags.SetOutput(usage)
		flags.Usage()
		return s, err
	case err != nil:
		return s, fmt.Errorf("%w (-h lists the flags)", err)
	case flags.NArg() > 0:
		return s, fmt.Errorf("unexpected argument %q: separate the items of a list by commas", flags.Arg(0))
	case s.seeds < 1 || s.seeds > maxSeeds:
		return s, fmt.Errorf("-seeds is %d: want 1 to %d", s.seeds, maxSeeds)
	case s.workers < 1 || s.workers > maxWorkers:
		return s, fmt.Errorf("-workers is %d: want 1 to %d", s.workers, maxWorkers)
	case s.dir == "":
		return s, errors.New("-out is empty: name a directory")
	}
	if s.variants, err = parseVariants(*labels, *sizes); err != nil {
		return s, err
	}
	s.functions, err = parseFunctions(*names)
	return s, err
}

// split returns the distinct items of a list, with "all" replaced by the given ones.
func split(list string, all ...string) []string {
	var items []string
	for item := range strings.SplitSeq(list, ",") {
		expanded := []string{strings.ToLower(strings.TrimSpace(item))}
		if expanded[0] == "all" && all != nil {
			expanded = all
		}
		for _, item := range expanded {
			if item != "" && !slices.Contains(items, item) {
				items = append(items, item)
			}
		}
	}
	return items
}

func parseVariants(labelList, sizeList string) ([]variant, error) {
	var sizes []int
	for _, item := range split(sizeList) {
		size, err := strconv.Atoi(item)
		if err != nil || size < 2 {
			return nil, fmt.Errorf("-expert-size has %q: want a whole number, at least 2", item)
		}
		sizes = append(sizes, size)
	}
	if sizes == nil {
		return nil, errors.New("-expert-size is empty")
	}

	var variants []variant
	for _, label := range split(labelList, bo.Variants()...) {
		if label != defaultLabel && label != randomLabel && !slices.Contains(bo.Variants(), label) {
			return nil, fmt.Errorf("-variants has %q: want default, random, all, glo-ACQ, ind-SPLIT-ACQ or pro-SPLIT-WEIGHT[-c]-ACQ, "+
				"where SPLIT is rd, kx or bt, WEIGHT is ent, var or uni, and ACQ is ei, lcb, mes or ts", label)
		}
		for _, size := range sizes {
			v := newVariant(label, size)
			if _, err := v.strategy(); err != nil {
				return nil, err
			}
			if !slices.Contains(variants, v) {
				variants = append(variants, v)
			}
		}
	}
	if variants == nil {
		return nil, errors.New("-variants is empty")
	}
	return variants, nil
}

func parseFunctions(list string) ([]testfunc.Function, error) {
	var all []string
	for _, f := range testfunc.Paper() {
		all = append(all, f.Name)
	}
	var functions []testfunc.Function
	for _, name := range split(list, all...) {
		f, err := testfunc.ByName(name)
		if err != nil {
			return nil, fmt.Errorf("-functions: %w", err)
		}
		if f.Constraints != nil || f.Steps != nil || f.Choices != nil {
			return nil, fmt.Errorf("-functions has %s, with constraints or discrete inputs: the study takes plain boxes only", f.Name)
		}
		if !slices.ContainsFunc(functions, func(g testfunc.Function) bool { return g.Name == f.Name }) {
			functions = append(functions, f)
		}
	}
	if functions == nil {
		return nil, errors.New("-functions is empty")
	}
	return functions, nil
}
