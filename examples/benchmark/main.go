// Benchmark measures the default strategy and the regressors, and prints the tables of the manual in Markdown.
//
//	go run ./examples/benchmark -tables speed
//	go run ./examples/benchmark -tables everyday,designs -seeds 100
//	go run ./examples/benchmark -data DIR -tables tables,emulators,spellings,sparse -seeds 40
//	go run ./examples/benchmark -data DIR -tables regression
//
// Without -tables it prints all that it can, which takes some hours on two cores.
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

	"github.com/bopro-go/bopro/internal/bench/problems"
	"github.com/bopro-go/bopro/internal/chart"
)

type table struct {
	name    string
	measure func(*bench) chart.Table
}

// following lists the tables that are printed after a named one.
var following = map[string][]table{
	"regression": {{"regression, with 30 rows", fewRowsTable}, {"regression, at scale", regressionScaleTable}},
}

func tables() (all []table) {
	for _, s := range problems.Suites {
		all = append(all, table{s.Name, func(b *bench) chart.Table { return suiteTable(b, s) }})
	}
	return append(all,
		table{"designs", designsTable}, table{"workers", workersTable}, table{"long", longTable}, table{"claims", claimsTable}, table{"drift", driftTable},
		table{"speed", speedTable}, table{"scale", scaleTable}, table{"coverage", coverageTable}, table{"calibration", calibrationTable},
		table{"pieces", piecesTable})
}

// measuredTables are those that read the folder given by -data.
func measuredTables() []table {
	return []table{
		{"tables", tablesTable}, {"more-tables", moreTablesTable}, {"emulators", emulatorsTable}, {"spellings", spellingsTable}, {"sparse", sparseTable},
		{"fronts", frontsTable}, {"noisy", noisyTable}, {"related", relatedTable}, {"curves", curvesTable}, {"timed", timedTable},
		{"peers", peersTable}, {"regression", regressionTable},
	}
}

func main() {
	if err := command(context.Background(), os.Args[1:], os.Stdout); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "benchmark:", err)
		os.Exit(1)
	}
}

func command(ctx context.Context, args []string, out io.Writer) error {
	var names []string
	all := append(measuredTables(), tables()...)
	for _, t := range all {
		names = append(names, t.name)
	}
	withData := len(measuredTables())
	b := bench{ctx: ctx}
	set := flag.NewFlagSet("benchmark", flag.ContinueOnError)
	set.SetOutput(out)
	list := set.String("tables", "", "the tables to print, of "+strings.Join(names, ",")+" (default all that can be)")
	set.StringVar(&b.data, "data", "", "the `folder` of measured problems, for "+strings.Join(names[:withData], ","))
	set.IntVar(&b.seeds, "seeds", 20, "runs for each figure")
	set.StringVar(&b.chart, "chart", "", "draw the scale or the peers table in this SVG `file`; with both, scale")
	if err := set.Parse(args); err != nil {
		return err
	}
	if set.NArg() > 0 {
		return fmt.Errorf("unexpected argument %q; name tables with -tables", set.Arg(0))
	}
	if b.seeds < 1 || b.seeds > 100_000 {
		return fmt.Errorf("-seeds is %d; want 1 to 100,000", b.seeds)
	}
	if *list == "" && b.data == "" {
		*list = strings.Join(names[withData:], ",")
	}
	var chosen []table
	for name := range strings.SplitSeq(cmp.Or(*list, strings.Join(names, ",")), ",") {
		i := slices.Index(names, name)
		if i < 0 {
			return fmt.Errorf("unknown table %q; want some of %s", name, strings.Join(names, ","))
		}
		if i < withData && b.data == "" {
			return fmt.Errorf("the table %q needs -data", name)
		}
		chosen = append(append(chosen, all[i]), following[name]...)
	}
	b.drawsScale = slices.ContainsFunc(chosen, func(t table) bool { return t.name == "scale" })
	for _, t := range chosen {
		result := t.measure(&b)
		if b.err != nil {
			return fmt.Errorf("%s: %w", t.name, b.err)
		}
		result.Caption = t.name
		if _, err := io.WriteString(out, result.Markdown()); err != nil {
			return err
		}
	}
	return nil
}
