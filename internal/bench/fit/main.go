// Fit shows what the search's constants are worth, and which way each should move.
//
//	go run ./internal/bench/fit -suites moved,discrete -vary Margin,TrustRate -seeds 200
//	go run ./internal/bench/fit -data DIR -suites tables,emulators -until 50 -vary Shift -rounds 3
//
// Every run takes each varied constant one step down, as it is or one step up, at random, and a
// regression on the logarithms gives all their effects at once. With -rounds it then moves the
// constants and starts again. It ends with the values to put in package tuning. Without -vary it
// measures the constants as they are.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/search/adaptive"
	"github.com/bopro-go/bopro/internal/search/tuning"
)

func main() {
	if err := command(context.Background(), os.Args[1:], os.Stdout); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "fit:", err)
		os.Exit(1)
	}
}

func command(ctx context.Context, args []string, out io.Writer) error {
	var e experiment
	flags := flag.NewFlagSet("fit", flag.ContinueOnError)
	flags.SetOutput(out)
	suites := flags.String("suites", "moved", "the problems: suites of test functions, busy, claims, designs, long, fronts, and with -data "+strings.Join(measured, ", "))
	data := flags.String("data", "", "the `folder` of measured problems")
	hold := flags.String("hold", "", "problems to leave out, by the start of their names")
	only := flags.String("only", "", "problems to keep, by the start of their names (default all)")
	set := flags.String("set", "", "constants to change first, as Name=value,...")
	vary := flags.String("vary", "", "constants to vary, as Name or Name:step,...; a step is a natural logarithm, by default 0.5")
	rounds := flags.Int("rounds", 1, "times to measure and move")
	flags.IntVar(&e.seeds, "seeds", 20, "for each problem and round")
	flags.Uint64Var(&e.firstSeed, "first-seed", 1000, "the benchmark reports those from 0")
	flags.StringVar(&e.without, "without", "", "a proposer to leave out")
	flags.BoolVar(&e.noBudget, "no-budget", false, "do not tell the studies their budgets")
	flags.IntVar(&e.until, "until", 0, "end studies of tables and emulators after so many `trials`")
	flags.BoolVar(&e.brief, "brief", false, "print the suites' means only")
	heldOut := flags.Bool("held-out", false, "run the sets that are held out too; not with -vary")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if e.seeds < 1 || *rounds < 1 || flags.NArg() > 0 {
		return errors.New("-seeds and -rounds must be positive, and nothing may follow the flags")
	}
	if e.until < 0 || *vary != "" && (*heldOut || slices.Contains(list(*suites), "more-tables")) {
		return errors.New("-until must not be negative, and nothing may be fitted with -held-out or on more-tables")
	}
	if e.without != "" && !slices.Contains(adaptive.Proposers(), e.without) {
		return fmt.Errorf("-without %q: want one of %q", e.without, adaptive.Proposers())
	}
	var errs [3]error
	errs[0] = assign(&tuning.Fitted, list(*set)) // Recommend's model reads them there
	e.factors, errs[1] = parseFactors(list(*vary))
	e.problems, errs[2] = selection{list(*suites), list(*only), list(*hold), *data, *heldOut}.choose()
	if err := cmp.Or(errs[:]...); err != nil {
		return err
	}
	for range *rounds {
		if err := e.round(ctx, &tuning.Fitted, out); err != nil {
			return err
		}
		e.firstSeed += uint64(e.seeds)
	}
	return nil
}

func list(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ',' })
}
