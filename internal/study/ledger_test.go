package study_test

import (
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/bopro-go/bopro/internal/files/journal"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/study"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// ceiling is a Judge that stops a trial whose latest reading is above 100.
type ceiling map[int][]study.Reading

func (c ceiling) Report(id, step int, v float64) {
	c[id] = append(c[id], study.Reading{Step: step, Value: v})
}
func (c ceiling) Begin(int, []int8, []int8)            {}
func (c ceiling) Finish(int, float64)                  {}
func (c ceiling) Forget(id int)                        { delete(c, id) }
func (c ceiling) ShouldStop(id int, _, _ float64) bool { return c[id][len(c[id])-1].Value > 100 }
func (c ceiling) Estimate(id int) (float64, bool)      { return 99, len(c[id]) > 0 }

func (c ceiling) Readings(id int, yield func(int, float64)) {
	for _, r := range c[id] {
		yield(r.Step, r.Value)
	}
}

// config returns a study of one integer from 0 to 999, whose default is 7.
func config(t *testing.T) study.Config {
	schema, err := space.NewSchema([]space.Spec{{Name: "n", Kind: space.Int, High: 999, Default: 7, Defaulted: true}})
	must(t, err)
	s, err := space.New(schema, space.Rules{})
	must(t, err)
	return study.Config{Space: s, Goals: trial.One(false), Judge: ceiling{}, Logger: slog.New(slog.DiscardHandler)}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func want[T any](t *testing.T, what string, got T, text string) {
	t.Helper()
	if fmt.Sprint(got) != text {
		t.Errorf("%s: got %v, want %s", what, got, text)
	}
}

// ask makes n trials, at the agenda's points and then at the lowest new ones.
func ask(t *testing.T, l *study.Ledger, n, budget int) (points []float64) {
	d, err := l.Draft(n, budget)
	must(t, err)
	for v := 0.0; d.Wanted() > 0; v++ {
		if d.IsNew([]float64{v}) {
			d.Take([]float64{v})
		}
	}
	d.Write(false)
	trials, err := d.Await()
	must(t, err)
	for _, asked := range trials {
		points = append(points, asked.Point...)
	}
	return points
}

func tell(l *study.Ledger, id int, value float64) error {
	_, err := l.Settle(id, trial.Trial{State: trial.Done, Value: value}, false)
	return err
}

func TestQueuedPointsComeFirstAndThenTheDefault(t *testing.T) {
	l := study.New(config(t))
	must(t, errors.Join(l.Enqueue([]float64{500}), l.Enqueue([]float64{0})))
	want(t, "points", ask(t, l, 4, 0), "[500 0 7 1]")
	want(t, "points within a budget", ask(t, l, 4, 6), "[2 3]")
	want(t, "a point outside the space is refused", l.Enqueue([]float64{1000}) != nil, "true")
}

func TestAResultStandsUntilItIsRetracted(t *testing.T) {
	l := study.New(config(t))
	ask(t, l, 2, 0)
	must(t, errors.Join(tell(l, 0, 5), tell(l, 0, 5), tell(l, 1, 3)))
	want(t, "another result is refused", errors.Is(tell(l, 1, 4), study.ErrFinished), "true")
	must(t, l.Retract(1))
	best, _ := l.Best()
	want(t, "best", best.ID, "0")
	want(t, "the freed point", ask(t, l, 1, 0), "[0]")
	want(t, "endings", len(l.AppendEnded(nil, 0, l.Tally().Endings)), "1")
}

func TestOnlyOneWorkerTakesATrial(t *testing.T) {
	l := study.New(config(t))
	ask(t, l, 1, 0)
	take := func() bool { _, ok := l.Take(0); return ok }
	want(t, "takes", []bool{take(), take()}, "[true false]")
	l.Release(0)
	want(t, "after a release", take(), "true")
}

func TestTheJudgeStopsATrial(t *testing.T) {
	l := study.New(config(t))
	ask(t, l, 1, 0)
	for step, value := range []float64{50, 200} {
		stopped, err := l.Progress(0, study.Reading{Step: step, Value: value})
		must(t, err)
		want(t, "stopped", stopped, fmt.Sprint(value > 100))
	}
	got, _ := l.Trial(0)
	want(t, "trial", fmt.Sprint(got.State, got.Value, got.Estimate, l.Curve(0)), "stopped 200 99 [{0 50} {1 200}]")
}

func TestAnnouncementsKeepTheirOrderAndDoNotNest(t *testing.T) {
	l := study.New(config(t))
	ask(t, l, 3, 0)
	must(t, errors.Join(tell(l, 2, 1), tell(l, 0, 1)))
	var heard []int
	l.Announce(func(ended trial.Trial) {
		must(t, tell(l, 1, 1))
		l.Announce(func(trial.Trial) { t.Error("a nested call was made") })
		heard = append(heard, ended.ID)
	})
	want(t, "order", heard, "[2 0 1]")
}

func TestReplayRepeatsAnyHistory(t *testing.T) {
	state := func(l *study.Ledger) string {
		n, text := l.Tally(), ""
		for _, r := range l.Trials() {
			text += fmt.Sprintln(r.ID, r.Point, r.End(), r.Barred, r.Added, l.Curve(r.ID))
		}
		best, _ := l.Best()
		return text + fmt.Sprint(best.ID, n.Spent, n.Failed, n.Queued, n.SinceGain, l.Pending())
	}
	for seed := range uint64(5) {
		rng, path := rand.New(rand.NewPCG(seed, 0)), filepath.Join(t.TempDir(), "journal")
		l, err := study.Open(config(t), path)
		must(t, err)
		ask(t, l, 2, 0)
		for step := range 60 { // a change that is refused must leave no trace either
			switch id, v := rng.IntN(l.Tally().Trials), float64(rng.IntN(130)); rng.IntN(8) {
			case 0:
				ask(t, l, 2, 0)
			case 1:
				_ = tell(l, id, v)
			case 2:
				_, _ = l.Settle(id, trial.Failure(nil), true)
			case 3:
				_, _ = l.Settle(id, trial.Trial{State: trial.Abandoned}, false)
			case 4:
				_ = l.Retract(id)
			case 5:
				_, _ = l.Progress(id, study.Reading{Step: step, Value: v})
			case 6:
				must(t, l.Enqueue([]float64{v}))
			case 7:
				added, err := l.Admit(trial.Trial{Point: []float64{10 * v}, Value: v})
				must(t, errors.Join(err, l.Add([]trial.Trial{added})))
			}
		}
		must(t, l.Close())
		want(t, "a closed ledger refuses", l.Enqueue([]float64{1}) != nil, "true")
		read, err := study.Read(path, func(journal.Description) (study.Config, error) { return config(t), nil })
		must(t, err)
		want(t, "snapshot", state(read), state(l))
	}
}
