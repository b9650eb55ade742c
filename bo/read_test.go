package bo_test

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func describeSpace(space bo.Space) (text string) {
	for _, p := range space {
		text += fmt.Sprintln(p.Info())
	}
	return text
}

func TestReadShowsARunningStudyAndChangesNothing(t *testing.T) {
	small := func(p bo.Point) bool { return p.Float("size") < 1000 }
	opts := bo.Options{Journal: tempJournal(t, ""), Maximize: true, Noisy: true, Allowed: small}
	o := newStudy(t, mixedSpace(), opts)
	wantEqual(t, "trials of a new study", len(readStudy(t, opts.Journal).Trials()), 0)
	playRounds(t, o, 6, sumOf)
	values := netValues()
	values["size"] = 1024
	check(t, o.Add(pointOf(t, mixedSpace(), values), 1e6)) // against a rule that the file does not hold
	pending, before := askOne(t, o), readText(t, opts.Journal)

	snapshot := readStudy(t, opts.Journal)
	wantEqual(t, "trials", describe(snapshot.Trials()...), describe(o.Trials()...))
	wantEqual(t, "space", describeSpace(snapshot.Space()), describeSpace(mixedSpace()))
	wantEqual(t, "best", bestOf(t, snapshot).ID, bestOf(t, o).ID)
	wantEqual(t, "Maximizes and Noisy", snapshot.Maximizes() && snapshot.Options().Noisy, true)
	wantEqual(t, "eligible", fmt.Sprint(snapshot.Trials()[0].Eligible, snapshot.Trials()[6].Eligible), "true false")
	_, _, err := snapshot.Predict(t.Context(), pending.Point)
	check(t, err)
	_, err = snapshot.Ask(t.Context())
	for _, err := range []error{
		err, snapshot.Tell(pending.ID, 1), snapshot.Add(pending.Point, 1), snapshot.Retract(0),
		snapshot.Enqueue(pending.Point), snapshot.Progress(pending.ID, 1, 1),
	} {
		wantError(t, err, "read-only")
	}
	check(t, snapshot.Close())
	wantEqual(t, "journal", readText(t, opts.Journal), before)
	check(t, o.Tell(pending.ID, 1))
	wantEqual(t, "state in the snapshot", snapshot.Trials()[pending.ID].State, bo.Pending)
}

func TestReadCopesWithAFileThatEndsAnywhere(t *testing.T) {
	text, path := readText(t, version1)+laterEvents, tempJournal(t, "")
	trials := 0
	for size := strings.Index(text, "\n"); size < len(text); size += scaled(3, 41) {
		check(t, os.WriteFile(path, []byte(text[:size]), 0o666))
		n := len(readStudy(t, path).Trials())
		if n < trials || n == 4 || readText(t, path) != text[:size] { // trials 3 and 4 are one import
			t.Fatalf("%d bytes give %d trials after %d, or have changed", size, n, trials)
		}
		trials = n
	}
	wantEqual(t, "trials", trials, 6)
}

func TestReadSaysWhyItCannot(t *testing.T) {
	missing := tempJournal(t, "")
	for range 2 {
		_, err := bo.Read(missing)
		wantEqual(t, "is ErrNotExist", errors.Is(err, os.ErrNotExist), true)
	}
	for contents, cause := range map[string]string{
		"x,value\n": "not the header",
		`{"journ`:   "no header yet",
		strings.Replace(describedHeader, `"bool"`, `"set"`, 1):        `"set"`,
		strings.Replace(readText(t, version1), `"id":2`, `"id":7`, 1): "line 4",
	} {
		path := tempJournal(t, contents)
		_, err := bo.Read(path)
		wantError(t, err, path, cause)
	}
	_, err := bo.Read(t.TempDir())
	wantError(t, err, "not a regular file")
}

func TestReadHasTheLatestSpaceOrInfersOne(t *testing.T) {
	opts := bo.Options{Journal: tempJournal(t, readText(t, version1))}
	wantEqual(t, "inferred space", describeSpace(readStudy(t, opts.Journal).Space()), describeSpace(bo.Space{
		bo.Choice("model", "net", "tree"),
		bo.Int("depth", 3, 12).When("model", "tree"),
		bo.Float("rate", 1e-5, 0.25).When("model", "net"),
		bo.Levels("size", 1, 2.5, 1024),
		bo.Float("drop", 0.1, 0.7),
		bo.Bool("cache"),
	}))
	for _, space := range []bo.Space{mixedSpace(), changed(map[int]bo.Param{4: bo.Float("drop", 0, 1)})} {
		o := newStudy(t, space, opts)
		askOne(t, o)
		check(t, o.Close())
		wantEqual(t, "recorded space", describeSpace(readStudy(t, opts.Journal).Space()), describeSpace(space))
	}

	switches := `{"journal":"bopro","version":1,"direction":"minimize","space":[{"name":"a","kind":"bool"},{"name":"b","kind":"bool"}]}
{"id":0,"state":"pending","params":{"a":false}}
{"id":1,"state":"pending","params":{"a":true,"b":false}}
`
	wantEqual(t, "inferred switches", describeSpace(readStudy(t, tempJournal(t, switches)).Space()),
		describeSpace(bo.Space{bo.Bool("a"), bo.Bool("b").When("a", "true")}))
}
