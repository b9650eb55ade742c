package problems

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
)

// emulated is a bump at the first option and 0.3, with a step down above the second level of an integer.
const emulated = `{"name": "e", "goal": "min", "least": -3, "decile": -2,
	"params": [{"name": "x", "kind": "float"}, {"name": "n", "kind": "int", "levels": 5}, {"name": "c", "kind": "choice", "levels": 2}],
	"value": {"mean": 0, "scales": [0.5, 1e9, 1, 1], "weights": [-2], "centres": [[0.3, 0, 1, 0]], "trees": [[[1, 0.3, 1, 2], [0], [-1]]]}}`

func readEmulator(t *testing.T, text string) ([]Emulator, error) {
	data := t.TempDir()
	check.OK(t, os.Mkdir(filepath.Join(data, "emulators"), 0o777))
	check.OK(t, os.WriteFile(filepath.Join(data, "emulators", "e.json"), []byte(text), 0o666))
	return ReadEmulators(data)
}

func TestAnEmulatorIsItsProcessPlusItsTrees(t *testing.T) {
	all, err := readEmulator(t, emulated)
	check.OK(t, err)
	e, r := all[0], math.Sqrt(3*(1+2))
	got := []float64{e.Value.at(e.features([]float64{0.3, 2, 0})), e.Value.at(e.features([]float64{0.8, 1, 1}))}
	check.Close(t, "values", got, []float64{-3, -2 * (1 + r) * math.Exp(-r)}, 1e-9)
	figures, err := e.Run(t.Context(), Contender{Until: 40}, 1)
	check.OK(t, err)
	check.Close(t, "the gap after 40, at its floor", figures[1:], []float64{math.Log(0.01)}, 1e-9)
}

func TestBadEmulatorsAreNamed(t *testing.T) {
	for _, c := range [][3]string{{"[1, 0.3, 1, 2]", "[1, 0.3, 0, 2]", "node 0"}, {"0.5, 1e9", "0.5", "4 scales"}, {`"int"`, `"whole"`, "n is no float"}} {
		if _, err := readEmulator(t, strings.Replace(emulated, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: %v", c[1], err)
		}
	}
}

func TestEverySpellingKeepsTheOptimumWithinReach(t *testing.T) {
	if testing.Short() {
		t.Skip("runs whole studies")
	}
	tables, err := ReadTables(folder(t, strings.Clone), "tables")
	check.OK(t, err)
	problems := []Problem{Sparse{tables[0]}}
	for _, s := range Spellings {
		problems = append(problems, &Spelled(Columns(tables, true), s)[0])
	}
	for _, p := range problems {
		figures, err := p.Run(t.Context(), Contender{Until: 60}, 1)
		check.OK(t, err)
		if figures[len(figures)-1] > 2 || figures[0] > 3 {
			t.Errorf("%v: figures %v", p, figures)
		}
	}
}
