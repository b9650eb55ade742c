package trial

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestStatesReadBack(t *testing.T) {
	for s := Pending; s <= Stopped; s++ {
		if back, err := ParseState(s.String()); back != s || err != nil {
			t.Errorf("%v reads back as %v, %v", s, back, err)
		}
	}
	if _, err := ParseState(""); err == nil {
		t.Error("no word is a state")
	}
}

func TestALimitGivesBackAMeasurementWithItsConstraint(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 1000 {
		l, v := Limit{"m", float64(rng.IntN(1000)) / 10, i%2 == 0}, float64(rng.IntN(1000))/10
		if c := l.Constraint(v); l.Measured(c) != v || c <= 0 != (v == l.Bound || v > l.Bound == l.AtLeast) {
			t.Fatalf("%v at %v has the constraint %v, which gives %v", l, v, c, l.Measured(c))
		}
	}
}

func TestBadLabelsAreNamed(t *testing.T) {
	several, _ := Several([]Goal{{Name: "a"}, {Name: "b"}})
	for want, err := range map[string]error{
		"Labels.Goal": (&Labels{Goal: "a"}).Check(several),
		"UTF-8":       (&Labels{Goal: "\xff"}).Check(One(false)),
		"Limits[0]":   (&Labels{Limits: []Limit{{}}}).Check(several),
		"m<=NaN":      (&Labels{Limits: []Limit{{Name: "m", Bound: math.NaN()}}}).Check(several),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error %v lacks %q", err, want)
		}
	}
}
