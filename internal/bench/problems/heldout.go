package problems

import "strings"

// heldOut names the sets that no constant is fitted on: every third of the tables and of the emulators.
var heldOut = map[string]bool{
	"storm_rs6": true, "hsmgp": true, "arylation": true, "hpo_svm": true, "fpga_spmv": true,
	"opv_blend": true, "hplc": true, "xgboost_madelon": true, "x265": true, "mysql_twitter": true,
}

// HeldOut reports whether a problem is made from a set that no constant is fitted on.
func HeldOut(p Problem) bool {
	set, _, _ := strings.Cut(p.String(), ",")
	return heldOut[set]
}
