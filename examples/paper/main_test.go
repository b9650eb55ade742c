package main

import (
	"context"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bopro-go/bopro/testfunc"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func paper(ctx context.Context, dir, args string) (string, error) {
	var out strings.Builder
	err := command(ctx, append([]string{"-out", dir}, strings.Fields(args)...), &out)
	return out.String(), err
}

func read(dir, name string) string { return string(must(os.ReadFile(filepath.Join(dir, name)))) }

func wantText(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%.3000s", want, text)
		}
	}
}

func TestStudy(t *testing.T) {
	args, runs := "-variants pro-bt-ent-c-lcb,default,random -expert-size 20,200 -functions shubert-2 -seeds 1 -workers 2", 4
	if testing.Short() {
		args, runs = "-variants pro-bt-ent-c-lcb,random -functions shubert-2 -seeds 1", 2
	}
	dir := t.TempDir()
	wantText(t, must(paper(t.Context(), dir, args)), "0 already saved", " left", "report.html")
	table := read(dir, "runs.csv")
	rows := must(csv.NewReader(strings.NewReader(table)).ReadAll())
	if len(rows) != 1+runs {
		t.Fatalf("runs.csv:\n%s", table)
	}
	opening := slices.Index(rows[0], "opening_regret")
	for _, row := range rows[1:] {
		if row[opening] != rows[1][opening] {
			t.Errorf("the variants opened differently:\n%s", table)
		}
	}
	wantText(t, read(dir, "summary.md"), "| shubert-2 |", "| 3.613 ± 1.644 |", "| pro-bt-ent-c-lcb | random |")
	wantText(t, read(dir, "report.html"), "Regret progress", "Overhead progress", "Regret against overhead",
		"Spread of final regret", "Regret by dimension", "Geometric mean", "Paired t-tests")

	wantText(t, must(paper(t.Context(), dir, args)), " 0 to do")
	if again := read(dir, "runs.csv"); again != table {
		t.Errorf("a second command changed runs.csv from\n%s\nto\n%s", table, again)
	}
}

func TestProtocol(t *testing.T) {
	f := must(testfunc.ByName("levy-5"))
	evaluations, exact := 0, f.Eval
	f.Eval = func(x []float64) float64 { evaluations++; return exact(x) }
	r := must(job{variant{label: randomLabel}, f, 0}.perform(t.Context()))
	if evaluations != 250 || len(r.Overhead) != 48 || r.Protocol != (protocol{12, 250, 5, 0.5}) || slices.Min(r.Regret) < 0 {
		t.Errorf("%d evaluations gave %+v", evaluations, r)
	}
}

// cancelAfter ends a context once some lines have been printed.
type cancelAfter struct {
	lines  int
	cancel context.CancelFunc
}

func (c *cancelAfter) Write(p []byte) (int, error) {
	if c.lines--; c.lines == 0 {
		c.cancel()
	}
	return len(p), nil
}

func TestResume(t *testing.T) {
	const args = "-variants random -functions levy-5 -seeds 5"
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := command(ctx, append(strings.Fields(args), "-out", dir), &cancelAfter{3, cancel})
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("error %v, want a cancellation", err)
	}
	wantText(t, err.Error(), "2 of 5 runs saved")

	// This is what a kill in the middle of a save leaves.
	must(0, os.WriteFile(filepath.Join(dir, "runs", "random_levy-5_2.json.1.partial"), []byte(`{"prot`), 0o666))
	wantText(t, must(paper(t.Context(), dir, args)), "2 already saved, 3 to do")

	const name = "runs/random_levy-5_0.json"
	saved := read(dir, name)
	for _, damaged := range []string{strings.Replace(saved, `"noise":0.5`, `"noise":0.25`, 1), saved[:100], strings.Replace(saved, `"regret":[`, `"regret":[1,`, 1)} {
		must(0, os.WriteFile(filepath.Join(dir, name), []byte(damaged), 0o666))
		if _, err := paper(t.Context(), dir, args); err == nil || !strings.Contains(err.Error(), "random_levy-5_0.json") || read(dir, name) != damaged {
			t.Errorf("error %v for the saved run %.150s", err, damaged)
		}
	}
}

func TestBadFlags(t *testing.T) {
	for args, want := range map[string]string{
		"-variants pro-bt": "pro-bt", "-variants ,": "-variants", "-functions nosuch-5": "nosuch", "-functions ,": "-functions",
		"-seeds 0": "-seeds", "-workers -1": "-workers", "-expert-size big": "big", "-expert-size 0": "-expert-size",
		"-nosuch": "-nosuch", "-functions int-rosenbrock-6": "discrete", "-variants default random": `"random"`,
	} {
		dir := t.TempDir()
		if _, err := paper(t.Context(), dir, args); err == nil || !strings.Contains(err.Error(), want) || len(must(os.ReadDir(dir))) > 0 {
			t.Errorf("%s: error %v, want one that names %s and no files", args, err, want)
		}
	}
}

func TestLists(t *testing.T) {
	variants := names(must(parseVariants("ind-rd-ei, glo-ei,default,glo-ei", "100,200")))
	if want := []string{"ind-rd-ei@100", "ind-rd-ei", "glo-ei", "default"}; !slices.Equal(variants, want) {
		t.Errorf("variants %v, want %v", variants, want)
	}
	if v, f := must(parseVariants("all,random", "200")), must(parseFunctions("all,levy-5")); len(v) != 89 || len(f) != 47 {
		t.Errorf("%d variants and %d functions, want 89 and 47", len(v), len(f))
	}
}

// invented returns results in which variant i has regret (i+1)·(seed+1) and takes i+1 seconds.
func invented(args string) results {
	s := must(parseFlags(strings.Fields(args), io.Discard))
	var runs []run
	for _, j := range s.jobs() {
		rank := float64(slices.Index(s.variants, j.variant) + 1)
		runs = append(runs, run{Regret: []float64{1000, rank * float64(j.seed+1)}, Overhead: []float64{rank}})
	}
	return must(newResults(s, runs))
}

func TestSummary(t *testing.T) {
	var doc strings.Builder
	must(0, invented("-variants pro-bt-ent-c-lcb,glo-lcb -functions all -seeds 2").writeMarkdown(&doc))
	wantText(t, doc.String(),
		"| pro-bt-ent-c-lcb | **0.347 ± 0.347** | **1.5** | **1.414** | **1.5** | **1000.00 ± 0.00** |",
		"| pro-bt-ent-c-lcb | glo-lcb | -0.693 | -66.7% | **<0.001** | -50.0% | **<0.001** |",
		"| levy-5 | 0.347 ± 0.347 | 0.941 ± 0.148 | 1.040 ± 0.347 | 1.034 ± 0.019 |",
		"| mean | 0.347 ± 0.347 | 4.052 |")
}

func TestManyVariants(t *testing.T) {
	r := invented("-variants all -functions levy-5 -seeds 2")
	var summary, page strings.Builder
	must(0, errors.Join(r.writeMarkdown(&summary), r.writeHTML(&page)))
	if lines := strings.Count(summary.String(), "\n"); lines > 250 {
		t.Errorf("the summary has %d lines", lines)
	}
	wantText(t, page.String(), append(names(r.variants), "the 10 variants with the least")...)
}

func TestTimeLeft(t *testing.T) {
	small := job{variant: variant{label: randomLabel}, function: must(testfunc.ByName("levy-5"))}
	large := job{variant: small.variant, function: must(testfunc.ByName("levy-10"))}
	var out strings.Builder
	p := newProgress(&out, 3, 2)
	for _, j := range []job{small, large, large} {
		p.expect(j)
	}
	p.finish(small, run{Regret: []float64{1}}, 10*time.Second)
	wantText(t, out.String(), "[1/3]", "about 40s left")
}
