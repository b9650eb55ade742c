package report

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func newOptimizer(t *testing.T, space bo.Space, opts bo.Options) *bo.Optimizer {
	t.Helper()
	o := must(bo.New(space, opts))
	t.Cleanup(func() { o.Close() })
	return o
}

// filled returns a study of n well-spread trials, each finished by the given function.
func filled(t *testing.T, space bo.Space, opts bo.Options, n int, finish func(*bo.Optimizer, bo.Trial) error) *bo.Optimizer {
	t.Helper()
	o := newOptimizer(t, space, opts)
	for _, trial := range must(o.AskBatch(t.Context(), n)) {
		if err := finish(o, trial); err != nil {
			t.Fatal(err)
		}
	}
	return o
}

func add(t *testing.T, o *bo.Optimizer, x, value float64, constraints ...float64) {
	t.Helper()
	if err := o.Add(must(o.Space().Point(map[string]any{"x": x})), value, constraints...); err != nil {
		t.Fatal(err)
	}
}

// page writes a report, checks that it is well-formed, and returns its text and its size.
func page(t *testing.T, o *bo.Optimizer, opts Options) (text string, size int) {
	t.Helper()
	var doc, content strings.Builder
	if err := Write(t.Context(), &doc, o, opts); err != nil {
		t.Fatal(err)
	}
	for _, bad := range []string{"<script", "NaN", "Inf ", "%!"} {
		if strings.Contains(doc.String(), bad) {
			t.Errorf("the page holds %q", bad)
		}
	}
	for d := xml.NewDecoder(strings.NewReader(doc.String())); ; {
		token, err := d.Token()
		if err == io.EOF {
			return content.String(), doc.Len()
		}
		if data, ok := must(token, err).(xml.CharData); ok {
			content.Write(data)
			content.WriteByte('|')
		}
	}
}

func wantText(t *testing.T, o *bo.Optimizer, wanted ...string) {
	t.Helper()
	text, _ := page(t, o, Options{})
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

var line = bo.Space{bo.Float("x", 0, 1)}

func TestNoTrials(t *testing.T) {
	wantText(t, newOptimizer(t, line, bo.Options{}), "Optimisation report", "no trials yet", "x|0 to 1")
}

func TestUnfinishedTrials(t *testing.T) {
	o := filled(t, line, bo.Options{}, 3, func(*bo.Optimizer, bo.Trial) error { return nil })
	if err := o.Abandon(o.Trials()[0].ID); err != nil {
		t.Fatal(err)
	}
	wantText(t, o, "2 pending, 1 abandoned", "no trial has a value yet")
}

func TestOnlyFailures(t *testing.T) {
	o := filled(t, line, bo.Options{}, 9, func(o *bo.Optimizer, trial bo.Trial) error {
		if trial.ID%3 == 0 {
			return o.Fail(trial.ID, errors.New("out of memory"))
		}
		return o.Fail(trial.ID, fmt.Errorf("timed out after %d.5s", trial.ID))
	})
	wantText(t, o, "9 trials failed", "out of memory|3|", ".5s|6|", "100.0% of finished trials")
}

type brokenError struct{ text string }

func (e *brokenError) Error() string { return e.text }

func TestACauseThatIsANilPointer(t *testing.T) {
	o := filled(t, line, bo.Options{}, 2, func(o *bo.Optimizer, trial bo.Trial) error { return o.Fail(trial.ID, (*brokenError)(nil)) })
	wantText(t, o, "2 trials failed", "nil")
	if got := cause(&bo.Trial{Err: (*brokenError)(nil)}); got != "<nil>" {
		t.Errorf("the cause is %q", got)
	}
}

func TestAGoalIsShownWithItsUnitUnlessThatIsItsName(t *testing.T) {
	for goal, want := range map[string]bool{"speed": true, "MB/s": false} {
		o := newOptimizer(t, line, bo.Options{Labels: &bo.Labels{Goal: goal, Units: map[string]string{goal: "MB/s"}}})
		add(t, o, 0.5, 7)
		text, _ := page(t, o, Options{})
		if shown := strings.Contains(text, goal+" (MB/s)"); shown != want || !strings.Contains(text, "MB/s") {
			t.Errorf("goal %q: the page says %s", goal, text)
		}
	}
}

func TestLabelsAndUnmeasuredConstraints(t *testing.T) {
	var opts bo.Options
	opts.Labels = &bo.Labels{Goal: "wall", Limits: []bo.Limit{{Name: "rss", Bound: 9}, {Name: "hits", Bound: 2, AtLeast: true}}}
	o := newOptimizer(t, line, opts)
	if _, err := o.ImportCSV(strings.NewReader("x,value,rss,hits\n0.1,1,8,nan\n0.2,2,nan,-1\n0.3,3,8,3\n")); err != nil {
		t.Fatal(err)
	}
	wantText(t, o, "Minimising wall over", "Best wall|3|", "1: rss<=9|0|", "2: hits>=2|1|50.0%|-1|3|-1|", "a constraint was not measured", "infeasible by 3")
}

func TestNothingFeasible(t *testing.T) {
	o := newOptimizer(t, line, bo.Options{})
	add(t, o, 0.5, 1, -1, 2)
	wantText(t, o, "no trial is feasible", "infeasible by 2", "1|0|0.0%|-1|-1|", "2|1|100.0%|2|2|", "at least 5 trials")
}

func TestBestSoFarCountsOnlyWhatCanBeBest(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		o := newOptimizer(t, line, bo.Options{Maximize: sign < 0, Allowed: func(p bo.Point) bool { return p.Float("x") < 0.9 }})
		add(t, o, 0.1, 9*sign)
		add(t, o, 0.2, 1*sign, 0.5) // infeasible
		add(t, o, -3, 6*sign)       // beyond the bounds
		add(t, o, 0.95, 2*sign)     // against the rule
		add(t, o, 0.3, 5*sign, 0)
		add(t, o, 0.4, 7*sign)
		if got, want := newStudy(o).bestSoFar().Y, []float64{9 * sign, 5 * sign, 5 * sign}; !slices.Equal(got, want) {
			t.Errorf("best so far is %v, want %v", got, want)
		}
		wantText(t, o, fmt.Sprintf("Best value|%v|", 5*sign), "Infeasible|1|", "Outside the bounds or rules|2|")
	}
}

func TestOutlierDoesNotFlattenTheRest(t *testing.T) {
	o := newOptimizer(t, line, bo.Options{})
	for i := range 10 {
		add(t, o, float64(i)/10, float64(i))
	}
	add(t, o, 1, 1e12)
	if a := newStudy(o).axis; !a.cut || a.Min != 0 || a.Max != 9 {
		t.Errorf("the axis is %+v, want one cut to 0..9", a)
	}
}

func mixedSpace() bo.Space {
	var many []string
	for i := range 40 {
		many = append(many, fmt.Sprint("option ", i))
	}
	return bo.Space{
		bo.Choice("model", "tree", "net"),
		bo.Int("depth", 1, 12).When("model", "tree"),
		bo.Choice("solver", "sgd", "adam").When("model", "net"),
		bo.Float("rate", 1e-5, 1).Log().When("solver", "sgd"),
		bo.Float("dropout", 0.1, 0.7).Step(0.2),
		bo.Levels("block", 64, 256, 4096),
		bo.Bool("cache"),
		bo.Choice("many", many...),
		bo.Float("fixed", 3, 3),
	}
}

func tellDropout(o *bo.Optimizer, t bo.Trial) error { return o.Tell(t.ID, t.Point.Float("dropout")) }

func TestEveryKindOfParameter(t *testing.T) {
	wantText(t, filled(t, mixedSpace(), bo.Options{}, 24, tellDropout),
		"1 to 12, whole numbers; when model is tree", "0.1 to 0.7, in steps of 0.2", "64, 256, 4096", "28 more", "(others)", "predicted value")
}

func TestHostileText(t *testing.T) {
	const name = `</td><script>alert("&")</script>`
	space := bo.Space{bo.Choice(name, name, "b"), bo.Float(name+"2", 0, 1).When(name, name)}
	o := filled(t, space, bo.Options{}, 10, func(o *bo.Optimizer, trial bo.Trial) error {
		if trial.ID%5 == 0 {
			return o.Fail(trial.ID, errors.New(name+strings.Repeat("long ", 20000)))
		}
		return o.Tell(trial.ID, float64(trial.ID))
	})
	text, size := page(t, o, Options{Title: name + "!"})
	if !strings.Contains(text, name+"!") || !strings.Contains(text, name+"long") || size > 60000 {
		t.Errorf("%d bytes, with the text:\n%s", size, text)
	}
}

func TestAnyMagnitude(t *testing.T) {
	for _, scale := range []float64{0, 1e-200, 1e200, math.MaxFloat64} {
		o := newOptimizer(t, line, bo.Options{})
		for i := range 9 {
			add(t, o, float64(i)/8, scale*(float64(i)/4-1))
		}
		wantText(t, o, "with the value "+exact(-scale))
	}
}

func TestSizeIsBounded(t *testing.T) {
	n := 100_000
	if testing.Short() {
		n = 4000
	}
	o := newOptimizer(t, line, bo.Options{})
	rng := rand.New(rand.NewPCG(1, 2))
	trials := make([]bo.Trial, n)
	for i := range trials {
		// Every trial is a new best, and every tenth fails in its own way.
		trials[i] = bo.Trial{Point: must(line.Point(map[string]any{"x": rng.Float64()})), State: bo.Done, Outcome: bo.Outcome{Value: float64(n - i)}}
		if i%10 == 0 {
			trials[i].State, trials[i].Err = bo.Failed, fmt.Errorf("cause %x", i)
		}
	}
	if err := o.AddAll(trials); err != nil {
		t.Fatal(err)
	}
	text, size := page(t, o, Options{})
	if size > 400_000 || !strings.Contains(text, "are a sample") || !strings.Contains(text, "The last 300 of") || !strings.Contains(text, "20 commonest") {
		t.Errorf("the page has %d bytes, or does not say what it leaves out", size)
	}
}

func TestErrors(t *testing.T) {
	o := filled(t, mixedSpace(), bo.Options{}, 8, tellDropout)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var doc strings.Builder
	if err := Write(ctx, &doc, o, Options{}); !errors.Is(err, context.Canceled) || doc.Len() > 0 {
		t.Errorf("after cancelling: error %v, %d bytes", err, doc.Len())
	}
	if err := Write(t.Context(), &doc, nil, Options{}); err == nil {
		t.Error("a nil optimizer was accepted")
	}
	r, w := io.Pipe()
	r.Close()
	if err := Write(t.Context(), w, newOptimizer(t, line, bo.Options{}), Options{}); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("error %v, want the writer's", err)
	}
}
