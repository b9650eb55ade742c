package sheet

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/files/table"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// optuna is the dialect of Optuna's Study.trials_dataframe.
var optuna = dialect{
	name:  "Optuna",
	signs: [][]string{{"params_*"}},
	roles: map[string]roleKind{"system_attrs_fail_reason": causeRole, "system_attrs_constraints": constraintListRole},

	paramPrefix: "params_", measurePrefixes: []string{"value_", "values_", "user_attrs_"}, constraintPrefix: "system_attrs_constraints:",

	bookkeeping: []string{"params_*", "user_attrs_*", "system_attrs_*", "datetime_*", "intermediate_values_*", "distributions_*", "number", "duration"},
	objectives:  optunaObjectives,
	states: map[string]trial.State{
		"complete": trial.Done, "fail": trial.Failed, "pruned": trial.Stopped, "running": trial.Abandoned, "waiting": trial.Abandoned,
	},
}

// optunaObjectives finds values_0, values_1 and so on, which a study without names for its metrics has.
func optunaObjectives(titles []string) (columns []int, warning string) {
	for {
		i := slices.IndexFunc(titles, func(title string) bool { return table.Loosen(title) == fmt.Sprint("values_", len(columns)) })
		if i < 0 {
			return columns, "taking the goals in the order of their columns"
		}
		columns = append(columns, i)
	}
}

// parseList reads constraints as Python prints them, such as [0.5, -1.0] or (np.float64(0.5),).
func parseList(cell string) (constraints []float64, err error) {
	if table.Missing(cell) {
		return []float64{math.NaN()}, nil
	}
	for _, item := range strings.FieldsFunc(cell, func(c rune) bool { return strings.ContainsRune("[](), ", c) }) {
		if c, ok := parseViolation(item); ok {
			constraints = append(constraints, c)
		} else if !strings.HasPrefix(item, "np.") {
			return nil, fmt.Errorf("the constraints %.100q are not a list of numbers", cell)
		}
	}
	return constraints, nil
}

// parseViolation reads one constraint. Python counts True as 1, so it is broken.
func parseViolation(text string) (float64, bool) {
	switch strings.ToLower(strings.TrimSuffix(strings.TrimPrefix(text, "np."), "_")) {
	case "true":
		return 1, true
	case "false":
		return 0, true
	case "none", "nan":
		return math.NaN(), true
	}
	return table.ParsePlain(text)
}
