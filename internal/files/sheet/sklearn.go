package sheet

// sklearn is the dialect of cv_results_ in scikit-learn's searches.
var sklearn = dialect{
	name:        "scikit-learn",
	signs:       [][]string{{"param_*"}},
	roles:       map[string]roleKind{"n_resources": effortRole},
	paramPrefix: "param_", measurePrefixes: []string{"mean_test_"},
	caution:     "; higher scores are better, so the study should maximise",
	bookkeeping: []string{"param_*", "params", "split*", "std_*", "rank_*", "mean_fit_time", "mean_score_time", "mean_train_*", "iter", "n_resources"},
}
