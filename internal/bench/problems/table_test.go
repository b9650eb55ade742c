package problems

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
)

// folder holds one table, of 12 levels by 11 options with a few holes, and two objectives.
func folder(t *testing.T, edit func(rows string) string) string {
	data, rows := t.TempDir(), "size,kind,time,yield\n"
	for i := range 12 * 11 {
		if size, kind := i/11, i%11; i%17 != 5 {
			rows += fmt.Sprintf("%d.0,%c,%d,%d\n", size, 'a'+kind, 10+(size-4)*(size-4)*11+kind*3%11, size*11+kind)
		}
	}
	index := `[{"name": "t", "objectives": [{"name": "time", "goal": "min"}, {"name": "yield", "goal": "max"}], "params": [
		{"name": "size", "kind": "levels", "values": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]},
		{"name": "kind", "kind": "choice", "values": ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k"]}]}]`
	check.OK(t, os.Mkdir(filepath.Join(data, "tables"), 0o777))
	check.OK(t, os.WriteFile(filepath.Join(data, "tables", "index.json"), []byte(index), 0o666))
	check.OK(t, os.WriteFile(filepath.Join(data, "tables", "t.csv"), []byte(edit(rows)), 0o666))
	return data
}

func TestRanksCountStrictlyBetterRows(t *testing.T) {
	tables, err := ReadTables(folder(t, strings.Clone), "tables")
	check.OK(t, err)
	got := []float64{tables[0].lnRank(0, 10), tables[0].lnRank(0, 12), tables[0].lnRank(1, -130), tables[0].lnRank(0, math.NaN())}
	check.Close(t, "ln ranks", got, []float64{0, math.Log(3), math.Log(2), math.Log(125)}, 1e-12)
}

func TestEachProtocolSolvesASmallTable(t *testing.T) {
	if testing.Short() {
		t.Skip("runs whole studies")
	}
	tables, err := ReadTables(folder(t, strings.Clone), "tables")
	check.OK(t, err)
	for p, limit := range map[Problem]float64{&Columns(tables, true)[0]: 0, Noisy{Table: tables[0]}: 1.1, Related{Table: tables[0], Budget: 40}: 0.7, tables[0].front(): -3} {
		figures, err := p.Run(t.Context(), Contender{}, 1)
		check.OK(t, err)
		if figures[0] > limit+2 || figures[len(figures)/2] > limit {
			t.Errorf("%T: figures %v", p, figures)
		}
	}
}

func TestTrueFrontsHaveTheirKnownVolumes(t *testing.T) {
	fronts := Fronts(nil)
	got := []float64{fronts[0].trueVolume, fronts[1].trueVolume, fronts[3].trueVolume}
	check.Close(t, "volumes", got, []float64{0.21 + 2.0/3, 0.21 + 1.0/3, 1.331 - math.Pi/6}, 0.01)
}

func TestBadTablesAreNamed(t *testing.T) {
	for row, want := range map[string]string{"12,a,1,1": `"12" is no value of size`, "1,a,fast,1": `"fast"`, "1,a,1": "wrong number of fields"} {
		_, err := ReadTables(folder(t, func(rows string) string { return rows + row }), "tables")
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "line 126") {
			t.Errorf("%s: %v", row, err)
		}
	}
}
