package bo_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// Commit a388812 wrote this journal of releasedSpace, and this listing of its trials. They have
// every state, change of state and kind of parameter of that release, and never change.
const (
	releasedJournal = "testdata/released.jsonl"
	releasedTrials  = "testdata/released.txt"
)

func releasedSpace() bo.Space {
	return bo.Space{
		bo.Choice("model", "tree", "net", `größe "2"`),
		bo.Int("depth", 1, 12).When("model", "tree"),
		bo.Float("rate", 1e-5, 1).Log().When("model", "net"),
		bo.Levels("size", 1, 2.5, 1024),
		bo.Float("drop", 0.1, 0.7).Step(0.2),
		bo.Bool("cache"),
		bo.Int("lines", 64, 4096).Log().When("cache", "true"),
		bo.Int("shift", -8, 8).Step(4),
		bo.Float("mix", -1, 1),
		bo.Int("fixed", 3, 3),
	}
}

func TestReleasedJournalOpensWhole(t *testing.T) {
	text := readText(t, releasedJournal)
	opts := bo.Options{Journal: tempJournal(t, text), Maximize: true}
	o := newStudy(t, releasedSpace(), opts)
	wantEqual(t, "trials", describe(o.Trials()...), readText(t, releasedTrials))
	wantEqual(t, "trials that Read finds", describe(readStudy(t, opts.Journal).Trials()...), readText(t, releasedTrials))
	wantEqual(t, "best", bestOf(t, o).ID, 10)
	check(t, o.Close())
	wantEqual(t, "journal", readText(t, opts.Journal), text)
}

func TestReleasedJournalTakesNewFeaturesByAppending(t *testing.T) {
	text := readText(t, releasedJournal)
	opts := bo.Options{Journal: tempJournal(t, text), Maximize: true, Noisy: true, Budget: 16}
	opts.Related = [][]bo.Trial{readStudy(t, releasedJournal).Trials()}
	o := newStudy(t, append(releasedSpace(), bo.Int("threads", 1, 8).Default(2)), opts)
	check(t, errors.Join(o.Progress(8, 1, 0.5), o.Fail(8, bo.ErrStopped), o.Retract(10), o.Enqueue(o.Trials()[2].Point)))
	_, err := o.Run(t.Context(), infallible(sumOf))
	check(t, err)
	wantEqual(t, "the queued point", pointsOf(o.Trials()[14]), pointsOf(o.Trials()[2]))
	wantEqual(t, "an earlier trial's threads", o.Trials()[0].Point.Int("threads"), 2)
	reopened(t, o, opts)
	wantEqual(t, "trials that Read finds", describe(readStudy(t, opts.Journal).Trials()...), describe(o.Trials()...))
	wantEqual(t, "the old lines are as they were", strings.HasPrefix(readText(t, opts.Journal), text), true)
}

// Commit f772a34 wrote these journals and listings. They have its events and labels, in both versions.
func TestJournalsOfTheSecondReleaseOpenWhole(t *testing.T) {
	space := bo.Space{
		bo.Choice("model", "tree", "net").Default("tree"), bo.Int("depth", 1, 12).When("model", "tree").Default(3),
		bo.Float("rate", 1e-5, 1).Log().Default(0.01), bo.Bool("cache").Default(true),
	}
	for _, name := range []string{"testdata/f772a34-goals", "testdata/f772a34-labels"} {
		text, trials, read := readText(t, name+".jsonl"), readText(t, name+".txt"), readStudy(t, name+".jsonl")
		wantEqual(t, "trials that Read finds", describe(read.Trials()...), trials)
		wantEqual(t, "limits", fmt.Sprint(read.Options().Labels.Limits), "[rss<=512]")
		wantEqual(t, "a trial that broke a rule is eligible", read.Trials()[7].Eligible, false)

		opts := read.Options()
		opts.Journal = tempJournal(t, text)
		o := newStudy(t, space, opts)
		wantEqual(t, "trials", describe(o.Trials()...), trials)
		wantEqual(t, "journal", readText(t, opts.Journal), text)
		wantEqual(t, "the queued point", askOne(t, o).Point.Float("rate"), 0.25)
		if opts.Goals == nil {
			wantEqual(t, "curve", fmt.Sprint(o.Trials()[5].Curve), "[{1 8} {2 6}]")
		}
	}
}

// Commit b3ebdb1 wrote this journal and listing. They have durations, units, costs, a bound and an unmeasured goal.
func TestAJournalOfTheThirdReleaseOpensWhole(t *testing.T) {
	const name = "testdata/b3ebdb1-costs"
	text, read := readText(t, name+".jsonl"), readStudy(t, name+".jsonl")
	opts := read.Options()
	opts.Journal = tempJournal(t, text)
	for _, o := range []*bo.Optimizer{read, newStudy(t, read.Space(), opts)} {
		trials := o.Trials()
		wantEqual(t, "trials", describe(trials...), readText(t, name+".txt"))
		wantEqual(t, "units", fmt.Sprint(o.Options().Labels.Units), "map[rss:MB wall:s]")
		wantEqual(t, "a cost and a bound", fmt.Sprint(trials[3].Cost, trials[3].Censored), "4.5 true")
	}
	wantEqual(t, "journal", readText(t, opts.Journal), text)
}
