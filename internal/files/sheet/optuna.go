package sheet

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/internal/files/table"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// optuna is the dialect of Optuna's Study.trials_dataframe.
var optuna = dialect{
	roles:       map[string]roleKind{"system_attrs_fail_reason": causeRole, "system_attrs_constraints": constraintListRole},
	named:       optunaRole,
	bookkeeping: []string{"params_*", "user_attrs_*", "system_attrs_*", "datetime_*", "unnamed:*", "number", "duration"},
	states: map[string]trial.State{
		"complete": trial.Done, "fail": trial.Failed, "pruned": trial.Stopped, "running": trial.Abandoned, "waiting": trial.Abandoned,
	},
}

func optunaRole(c *Columns, title string) (role, bool) {
	if table.Loosen(title) == valueTitle {
		return role{measureRole, 0}, c.goals == 1
	}
	gap := strings.IndexAny(title, "_ ")
	switch name := title[gap+1:]; strings.ToLower(title[:max(gap, 0)]) {
	case "params":
		i, ok := c.byParamName.Find(name)
		return role{paramRole, i}, ok
	case "value", "values":
		i, ok := c.byMeasureName.Find(name)
		if n, err := strconv.Atoi(name); !ok && err == nil {
			i, ok = n, n >= 0 && n < c.goals && c.goals > 1
		}
		return role{measureRole, i}, ok
	}
	return role{}, false
}

// parseList reads constraints as Python prints them, such as [0.5, -1.0] or (np.float64(0.5),).
func parseList(cell string) (constraints []float64, err error) {
	if table.Missing(cell) {
		return []float64{math.NaN()}, nil
	}
	for _, item := range strings.FieldsFunc(cell, func(c rune) bool { return strings.ContainsRune("[](), ", c) }) {
		if c, ok := table.ParsePlain(item); ok {
			constraints = append(constraints, c)
		} else if !strings.HasPrefix(item, "np.") {
			return nil, fmt.Errorf("the constraints %.100q are not a list of numbers", cell)
		}
	}
	return constraints, nil
}
