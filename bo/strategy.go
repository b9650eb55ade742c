package bo

import (
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/adaptive"
	"github.com/bopro-go/bopro/internal/search/stopping"
	"github.com/bopro-go/bopro/internal/search/surrogate"
	"github.com/bopro-go/bopro/internal/search/tuning"
	"github.com/bopro-go/bopro/internal/study"
)

// A Strategy decides where to look next. It is immutable, so studies can share one, and its String
// method returns its label. Only this module can implement it: use [Variant], or nil for the default.
type Strategy interface{ search.Plan }

func defaultStrategy() Strategy { return search.Seal(adaptive.Recipe{}) }

func newEstimator(c search.Config) search.Estimator {
	if len(c.Domain.Axes()) == 0 {
		return surrogate.NewConstant(c.Goals())
	}
	return surrogate.NewEstimator(c, &tuning.Fitted)
}

func newJudge() study.Judge { return new(stopping.Rule) }
