package files_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/files"
)

func booster() bo.Space {
	return bo.Space{bo.Choice("booster", "dart", "linear"), bo.Int("leaves", 2, 64).When("booster", "dart"), bo.Float("eta", 0, 1)}
}

func file(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("the error %v lacks %q", err, part)
		}
	}
}

const journal = `{"journal":"bopro","version":2,"goals":[{"name":"time","direction":"minimize"},{"name":"score","direction":"maximize"}],` +
	`"space":[{"name":"booster","kind":"choice"},{"name":"eta","kind":"float"}]}
{"id":0,"state":"done","params":{"booster":"linear","eta":1},"values":{"time":3,"score":7}}
`

func TestPool(t *testing.T) {
	for text, want := range map[string]string{
		"name;Booster;eta;leaves\nfirst;dart;0,5;8\nsecond;linear;1;\n": "[booster=dart leaves=8 eta=0.5 booster=linear eta=1]",
		journal: "[booster=linear eta=1]",
	} {
		if pool, err := files.Pool(file(t, text), booster()); err != nil || fmt.Sprint(pool) != want {
			t.Errorf("got %v, %v; want %s", pool, err, want)
		}
	}
	for text, parts := range map[string][]string{
		"booster,eta\nlinear,1\n\nlinear,2\n": {"row 4", `"eta"`, "bounds"},
		"booster,eta\n":                       {"no rows"},
		"booster\nlinear\n":                   {`no column "eta"`},
	} {
		path := file(t, text)
		_, err := files.Pool(path, booster())
		wantError(t, err, append(parts, path)...)
	}
}

func TestRelatedTakesOtherBoundsAndOptions(t *testing.T) {
	trials, err := files.Related(file(t, "booster,leaves,gpu,value\ndart,500,a,1\nforest,,a,2\nlinear,,b,NaN\nlinear,,b,\n"), booster(), bo.Options{})
	var got []string
	for _, r := range trials {
		got = append(got, fmt.Sprintf("%v %v %v", r.State, r.Point, r.Value))
	}
	if want := []string{"done booster=dart leaves=500 1", "done booster=forest 2", "failed booster=linear 0"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	if _, err := bo.New(booster(), bo.Options{Related: [][]bo.Trial{trials}}); err != nil {
		t.Error(err)
	}
	_, err = files.Related(file(t, "gpu,value\na,1\n"), booster(), bo.Options{})
	wantError(t, err, "no column", `"booster"`)
}

func TestRelatedMatchesAJournalsGoalsByName(t *testing.T) {
	path := file(t, journal)
	trials, err := files.Related(path, booster(), bo.Options{Labels: &bo.Labels{Goal: "score"}})
	if err != nil || len(trials) != 1 || trials[0].Value != -7 || trials[0].Values != nil {
		t.Errorf("got %v, %v; want the score with its sign turned", trials, err)
	}
	_, err = files.Related(path, booster(), bo.Options{Labels: &bo.Labels{Goal: "size"}})
	wantError(t, err, `no goal "size"`, `"time"`)
}
