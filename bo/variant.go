package bo

import (
	"fmt"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/paper"
)

// VariantOptions adjusts one of the paper's algorithms. The zero value gives the paper's settings.
type VariantOptions struct {
	ExpertSize int     // results per expert; 0 means 200
	Kappa      float64 // standard deviations that the lower confidence bound subtracts; 0 means 2
}

// Variant returns one of the 88 algorithms of Y. H. Ong, "Bayesian Optimisation Using
// Product-of-Experts Gaussian Process Models with Uncertainty Calibration", by its label, such as
// "pro-bt-ent-c-lcb", "ind-rd-ei" or "glo-ts".
func Variant(label string) (Strategy, error) { return VariantWith(label, VariantOptions{}) }

// VariantWith is like [Variant], with other settings than the paper's.
func VariantWith(label string, o VariantOptions) (Strategy, error) {
	if o.ExpertSize < 0 {
		return nil, fmt.Errorf("bo: ExpertSize is %d, and must not be negative", o.ExpertSize)
	}
	if o.Kappa < 0 || !floats.Finite(o.Kappa) {
		return nil, fmt.Errorf("bo: Kappa is %v, and must be finite and not negative", o.Kappa)
	}
	v, err := paper.ParseVariant(label)
	if err != nil {
		return nil, fmt.Errorf("bo: %w", err)
	}
	v.ExpertSize, v.Kappa = o.ExpertSize, o.Kappa
	return search.Seal(v), nil
}

// Variants lists the labels that [Variant] takes.
func Variants() []string { return append([]string(nil), paper.Labels()...) }
