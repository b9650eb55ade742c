package sheet

// ray is the dialect of Ray Tune's ResultGrid.get_dataframe. It has no state: done can be false in the
// last result of a trial that ended well.
var ray = dialect{
	name:        "Ray Tune",
	signs:       [][]string{{"config/*"}},
	roles:       map[string]roleKind{"training_iteration": effortRole},
	paramPrefix: "config/",
	bookkeeping: []string{
		"config/*", "time_*", "timestamp", "timesteps_*", "episodes_total", "iterations_since_restore", "training_iteration", "done", "date", "pid",
		"hostname", "node_ip", "trial_id", "experiment_*", "checkpoint_dir_name", "should_checkpoint", "logdir", "warmup_time",
	},
}
