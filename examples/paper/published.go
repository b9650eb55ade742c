package main

import (
	_ "embed"
	"encoding/csv"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const citation = "Y. H. Ong, “Bayesian Optimisation Using Product-of-Experts Gaussian Process Models with Uncertainty Calibration”"

// The author's own measurements; see published/README.md.
var (
	//go:embed published/ln-regret.csv
	publishedRegret string
	//go:embed published/overhead-seconds.csv
	publishedOverhead string
)

// A publishedTable is one of the paper's two tables of results.
type publishedTable map[publishedCell]estimate

type publishedCell struct{ variant, function string }

// parsePublished reads rows of a function, its dimension, and a mean and standard error per variant.
func parsePublished(text string) (publishedTable, error) {
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("the paper's table: %w", err)
	}
	table, header := publishedTable{}, rows[0]
	for _, row := range rows[1:] {
		function := row[0] + "-" + row[1]
		for i := 2; i+1 < len(row); i += 2 {
			mean, meanErr := strconv.ParseFloat(row[i], 64)
			stderr, stderrErr := strconv.ParseFloat(row[i+1], 64)
			if err := errors.Join(meanErr, stderrErr); err != nil {
				return nil, fmt.Errorf("the paper's row for %s: %w", function, err)
			}
			table[publishedCell{header[i], function}] = estimate{mean, stderr}
		}
	}
	return table, nil
}
