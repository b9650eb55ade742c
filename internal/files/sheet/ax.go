package sheet

import "github.com/bopro-go/bopro/internal/study/trial"

// ax is the dialect of Ax's Experiment.to_df, Client.summarize and exp_to_df, in which parameters and
// metrics have their own names.
var ax = dialect{
	name:  "Ax",
	signs: [][]string{{"trial_status"}, {"trial_index", "arm_name"}},
	roles: map[string]roleKind{
		"trial_status": stateRole, "status": stateRole, "fail_reason": causeRole, "status_reason": causeRole, "is_feasible": feasibleRole,
	},
	bookkeeping:  []string{"generation_*", "generator_*", "trial_index", "arm_name", "reason", "is_feasible", "time_created", "time_completed"},
	metricsFirst: "generation_node",
	percent:      "Ax gave it relative to a baseline: save the table of the experiment's to_df(), which has the values themselves",
	states: map[string]trial.State{
		"completed": trial.Done, "early_stopped": trial.Stopped, "abandoned": trial.Abandoned, "running": trial.Abandoned,
		"candidate": trial.Abandoned, "staged": trial.Abandoned, "dispatched": trial.Abandoned, "stale": trial.Abandoned,
	},
}
