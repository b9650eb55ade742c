package sheet

import "github.com/bopro-go/bopro/internal/study/trial"

// wandb is the dialect of the table of runs in Weights & Biases, in which parameters and metrics have
// their own names. A sweep ends its hopeless runs by killing them.
var wandb = dialect{
	name:        "Weights & Biases",
	signs:       [][]string{{"name", "state", "created"}, {"name", "state", "runtime"}, {"name", "state", "sweep"}},
	bookkeeping: []string{"name", "notes", "user", "tags", "created", "updated", "end_time", "runtime", "sweep", "agent", "group", "job_type", "hostname", "id", "_*"},
	states: map[string]trial.State{
		"finished": trial.Done, "crashed": trial.Failed, "killed": trial.Stopped, "preempted": trial.Abandoned, "preempting": trial.Abandoned,
	},
}
