package sheet

import "github.com/bopro-go/bopro/internal/study/trial"

// ax is the dialect of Ax's tables of an experiment, in which parameters and metrics have their own names.
var ax = dialect{
	roles:       map[string]roleKind{"trial_status": stateRole, "fail_reason": causeRole, "status_reason": causeRole},
	bookkeeping: []string{"generation_*", "trial_index", "arm_name", "reason", "is_feasible", "time_created", "time_completed"},
	states: map[string]trial.State{
		"completed": trial.Done, "early_stopped": trial.Stopped, "abandoned": trial.Abandoned, "running": trial.Abandoned,
		"candidate": trial.Abandoned, "staged": trial.Abandoned, "dispatched": trial.Abandoned, "stale": trial.Abandoned,
	},
}
