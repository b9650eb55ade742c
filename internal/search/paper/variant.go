package paper

import (
	"fmt"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/partition"
	"github.com/bopro-go/bopro/poe"
)

type family int

const (
	global      family = iota // one exact process
	independent               // experts that each score alone
	product
)

type acquisition int

const (
	expectedImprovement acquisition = iota
	lowerBound
	maxValueEntropy
	thompson
)

// Variant is one of the paper's 88 algorithms.
type Variant struct {
	ExpertSize int     // points per expert; 0 means 200
	Kappa      float64 // standard deviations that LCB subtracts; 0 means 2

	label       string
	family      family
	partition   partition.Method
	weights     poe.Weighting
	calibrated  bool
	acquisition acquisition
	unscreened  bool // score every candidate: the reference for tests
}

func (v Variant) String() string { return v.label }

// Start implements [search.Recipe].
func (v Variant) Start(c search.Config) search.Searcher { return newSearcher(v, c) }

// Opening implements [search.Recipe].
func (Variant) Opening(c search.Config) int { return 2 * (len(c.Domain.Axes()) + 1) }

var variants = sync.OnceValue(func() []Variant {
	models := []Variant{{label: "glo"}}
	methods := []partition.Method{partition.Random, partition.KMeans, partition.BallTree}
	for i, split := range []string{"rd", "kx", "bt"} {
		models = append(models, Variant{label: "ind-" + split, family: independent, partition: methods[i]})
		for weights, name := range []string{poe.Entropy: "ent", poe.Variance: "var", poe.Uniform: "uni"} {
			v := Variant{label: "pro-" + split + "-" + name, family: product, partition: methods[i], weights: poe.Weighting(weights)}
			calibrated := v
			calibrated.label, calibrated.calibrated = v.label+"-c", true
			models = append(models, v, calibrated)
		}
	}
	var all []Variant
	for _, model := range models {
		for a, name := range []string{expectedImprovement: "ei", lowerBound: "lcb", maxValueEntropy: "mes", thompson: "ts"} {
			v := model
			v.label, v.acquisition = v.label+"-"+name, acquisition(a)
			all = append(all, v)
		}
	}
	return all
})

// ParseVariant returns the variant with the given label.
func ParseVariant(label string) (Variant, error) {
	if i := slices.Index(Labels(), label); i >= 0 {
		return variants()[i], nil
	}
	return Variant{}, fmt.Errorf("unknown variant %q: want glo-A, ind-S-A, pro-S-W-A or pro-S-W-c-A, "+
		"where S is rd, kx or bt, W is ent, var or uni, and A is ei, lcb, mes or ts", label)
}

// Labels lists the labels of the variants.
func Labels() []string {
	var labels []string
	for _, v := range variants() {
		labels = append(labels, v.label)
	}
	return labels
}
