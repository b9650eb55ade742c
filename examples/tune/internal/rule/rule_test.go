package rule

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

var space = bo.Space{
	bo.Int("x", 0, 8), bo.Int("y", 0, 8), bo.Float("f", 0, 1), bo.Bool("on"),
	bo.Choice("type", "x-y", "b"), bo.Levels("max-größe", 1, 2).When("type", "b"),
}

func TestLinearRulesBecomeLinear(t *testing.T) {
	for text, want := range map[string]string{
		"x+y<=4":                       "[{map[x:1 y:1] 4}] false",
		"2*(x-1) >= y/4 - f*3":         "[{map[f:-3 x:-2 y:0.25] -2}] false",
		"x + f == 1":                   "[{map[f:1 x:1] 1} {map[f:-1 x:-1] -1}] false",
		"(x <= 1<<2 && -on >= -y)":     "[{map[x:1] 4} {map[on:1 y:-1] 0}] false",
		"x-max-größe-y <= 1e-1":        "[{map[max-größe:-1 x:1 y:-1] 0.1}] false",
		"x < y":                        "[{map[x:1 y:-1] 0}] true",
		"x*y <= 9 && x <= sqrt(1_6.0)": "[{map[x:1] 4}] true",
		"x <= 1 || y <= 1":             "[] true",
		"!(x <= 1)":                    "[] true",
		"x != y":                       "[] true",
		"x-x <= 1":                     "[] true",
	} {
		var opts bo.Options
		if err := Apply([]string{text}, space, &opts); err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := fmt.Sprint(opts.Linear, opts.Allowed != nil); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestAStudyVisitsExactlyThePointsThatGoAllows(t *testing.T) {
	for text, holds := range map[string]func(x, y int) bool{
		"x*y <= 12 && x%y == 0":        func(x, y int) bool { return y != 0 && x*y <= 12 && x%y == 0 },
		"!(x%y == 0) && x+y < 5":       func(x, y int) bool { return y != 0 && x%y != 0 && x+y < 5 },
		"y == 0 || x/y == 1.5":         func(x, y int) bool { return y == 0 || 2*x == 3*y },
		"x&(x-1) == 0 && 1<<y == x|2":  func(x, y int) bool { return x&(x-1) == 0 && 1<<y == x|2 },
		"x + 2*y == 5":                 func(x, y int) bool { return x+2*y == 5 },
		"x*y*0.1 == 0.3":               func(x, y int) bool { return x*y == 3 },
		"(x > 3) + (y>>1 >= 1) == 0":   func(x, y int) bool { return x <= 3 && y < 2 },
		"abs(x-y) > max(1, 2, 0) + 1":  func(x, y int) bool { return x-y > 3 || y-x > 3 },
		"pow(x, 2) == floor(y/2)*4":    func(x, y int) bool { return x*x == y/2*4 },
		"(x == 1) != (y < 5) && y > 3": func(x, y int) bool { return (x == 1) != (y < 5) && y > 3 },
	} {
		grid, opts := bo.Space{bo.Int("x", 0, 5), bo.Int("y", 0, 5)}, bo.Options{}
		err := Apply([]string{text}, grid, &opts)
		o, err2 := bo.New(grid, opts)
		if err := errors.Join(err, err2); err != nil {
			t.Fatal(text, err)
		}
		trials, err := o.AskBatch(t.Context(), 36)
		want := 0
		for i := range 36 {
			want += int(truth(holds(i/6, i%6)))
		}
		if len(trials) != want || err != nil {
			t.Errorf("%s: got %d points and the error %v, want %d", text, len(trials), err, want)
		}
		for _, trial := range trials {
			if !holds(trial.Point.Int("x"), trial.Point.Int("y")) {
				t.Errorf("%s: got %v", text, trial.Point)
			}
		}
	}
}

func TestChoicesSwitchesAndInactiveParameters(t *testing.T) {
	p, err := space.Point(map[string]any{"x": 2, "y": 3, "f": 0.5, "on": true, "type": "x-y"})
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]bool{
		`type == "x-y"`: true, "`b` == (type)": false, `type != "b" && on`: true, `!on || x > 2`: false,
		`on != true`: false, `max-größe*x == 0`: true, `type == type`: true,
	} {
		var opts bo.Options
		if err := Apply([]string{text}, space, &opts); err != nil || opts.Allowed(p) != want {
			t.Errorf("%s: want %v; the error is %v", text, want, err)
		}
	}
}

func TestMistakesAreMarked(t *testing.T) {
	for _, test := range [][3]string{
		{"x+zed<=4", "  ^^^", "zed is not a parameter; they are x, y"},
		{"max-größe+z<=4", "          ^", "z is not"},
		{"x+y<=", "     ^", "ends too soon"},
		{"(x+y<=4", "       ^", "ends too soon"},
		{"", "^", "ends too soon"},
		{"x+y=4", "   ^", "=="},
		{"2x<4", " ^", "want an operator"},
		{"x<1 and y<1", "    ^", "&&"},
		{"x+y", "^^^", "compare it"},
		{"x<1 || y", "       ^", "compare it"},
		{"1<x<=5", "   ^^", "&&"},
		{"x^2<4", " ^", "pow"},
		{"x**2<4", "  ^^", "pow"},
		{"f%2==0", " ^", "integers"},
		{"x/(1-1)<2", " ^", "division by zero"},
		{"x<1e999", "  ^^^^^", "too large"},
		{"1<2", "^^^", "no parameter"},
		{"type<3", "^^^^", "is a choice"},
		{`type=="c"`, "      ^^^", `["x-y" "b"]`},
		{"type==b", "      ^", "double quotes"},
		{"type=='x-y'", "      ^", "double quotes"},
		{`x=="b"`, "   ^^^", "want a number"},
		{"sin(x)<1", "^^^", "abs, ceil"},
		{"pow(x)<1", "^^^^^^", "two numbers"},
		{"x[0]<1", "^^^^", "want a number"},
	} {
		err := Apply([]string{test[0]}, space, new(bo.Options))
		if got := fmt.Sprint(err); !strings.HasSuffix(got, "\n    "+test[0]+"\n    "+test[1]) || !strings.Contains(got, test[2]) {
			t.Errorf("got %s\nwant %q, and\n    %s", got, test[2], test[1])
		}
	}
}

func FuzzARuleWorksOrIsMarked(f *testing.F) {
	for _, text := range []string{"x*y <= 9 && x%y == 0", `type == "b" || !on`, "min(x, max-größe) < -f"} {
		f.Add(text)
	}
	p, _ := space.Point(map[string]any{"x": 2, "y": 0, "f": 0.5, "on": true, "type": "x-y"})
	f.Fuzz(func(t *testing.T, text string) {
		var opts bo.Options
		if err := Apply([]string{text}, space, &opts); err != nil && len(text) <= maxLength && !strings.HasSuffix(err.Error(), "^") {
			t.Errorf("no place is marked in: %v", err)
		} else if opts.Allowed != nil {
			opts.Allowed(p)
		}
	})
}
