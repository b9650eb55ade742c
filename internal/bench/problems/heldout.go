package problems

import "strings"

// Peers names the optimisers whose figures are recorded. They ran with their defaults.
var Peers = [...]string{"Random search", "Optuna's TPE", "Optuna's GP", "SMAC", "Extra trees"}

// heldOut has the sets that no constant is fitted on, which are every third of the tables and of the
// emulators, and the mean figure after 100 trials of each peer that ran on them.
var heldOut = map[string][]float64{
	"storm_rs6": {2.92, 0.85, 1.82, 0.86, 0.00},
	"hsmgp":     {3.07, 0.41, 4.20, 0.22, 0.03},
	"arylation": {2.78, 1.45, 0.00, 0.92, 0.95},
	"hpo_svm":   {2.46, 0.03, 1.11, 0.28, 0.13},
	"fpga_spmv": {1.85, 1.40, 2.11, 1.62, 0.99},

	"opv_blend":       {-0.59, -1.78, -4.24, -3.91},
	"hplc":            {-0.86, -1.53, -2.62, -2.00},
	"xgboost_madelon": {-0.97, -2.00, -3.28, -1.97},
	"x265":            {-1.61, -1.89, -2.04, -2.32},
	"mysql_twitter":   {-0.18, -0.50, -0.30, -0.35},
}

// PeerFigures returns the first Peers' figures on the set that a problem is made from, or nil unless that is held out.
func PeerFigures(p Problem) []float64 {
	set, _, _ := strings.Cut(p.String(), ",")
	return heldOut[set]
}

// HeldOut reports whether a problem is made from a set that no constant is fitted on.
func HeldOut(p Problem) bool { return PeerFigures(p) != nil }
