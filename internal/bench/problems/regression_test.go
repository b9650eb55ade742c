package problems

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
)

// standard predicts a standard normal reading everywhere.
type standard struct{ rows []int }

func (s *standard) Fit(_ context.Context, _, y []float64) error {
	s.rows = append(s.rows, len(y))
	return nil
}

func (*standard) PredictReading(_, variance, _ []float64) {
	copy(variance, slices.Repeat([]float64{1}, len(variance)))
}

func TestRegressionIsScoredInTheSetsOwnUnit(t *testing.T) {
	folder, text := t.TempDir(), "x,y,fold\n"
	for i := range 300 {
		text += fmt.Sprintf("%d,%d,%d\n", i, 3-6*(i%2), i%10)
	}
	check.OK(t, os.Mkdir(filepath.Join(folder, "regression"), 0o777))
	for name, content := range map[string]string{"index.json": `[{"name": "signs", "inputs": 1}]`, "signs.csv": text} {
		check.OK(t, os.WriteFile(filepath.Join(folder, "regression", name), []byte(content), 0o666))
	}
	sets, err := LoadRegressionSets(folder)
	check.OK(t, err)
	for rows, splits := range map[int][]Split{270: sets[0].Folds(), 30: sets[0].FewRows()} {
		var r standard
		a, err := sets[0].Measure(t.Context(), &r, splits)
		check.OK(t, err)
		check.Close(t, "accuracy", []float64{a.Error, a.Loss, a.Coverage}, []float64{1, (math.Log(2*math.Pi/9) + 9) / 2, 0}, 1e-12)
		if !slices.Equal(r.rows, slices.Repeat([]int{rows}, 10)) {
			t.Errorf("fitted %v rows", r.rows)
		}
	}
}
