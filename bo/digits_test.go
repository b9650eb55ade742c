package bo_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func TestSuggestionsHaveFewDigitsAndKeepTheRules(t *testing.T) {
	space := bo.Space{bo.Float("a", -5, 5), bo.Float("b", 1e-6, 1).Log(), bo.Float("c", 0, math.Pi)}
	o := newStudy(t, space, bo.Options{Linear: []bo.Linear{{Weights: map[string]float64{"a": 1, "c": 1}, Max: 1.0 / 3}}})
	playRounds(t, o, 20, func(p bo.Point) float64 {
		return math.Abs(math.Log(p.Float("b"))+5) - p.Float("a") + math.Pow(p.Float("c")-1, 2)
	})
	digits := 0
	for _, trial := range o.Trials() {
		wantEqual(t, "the rule is kept", trial.Point.Float("a")+trial.Point.Float("c") <= 1.0/3, true)
		for _, v := range trial.Point.Vector() {
			if mantissa, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(v), 'e', -1, 64), "e"); v != math.Pi {
				digits += max(len(mantissa)-1, 1)
			}
		}
	}
	wantBelow(t, "mean digits", float64(digits)/60, 5)
}
