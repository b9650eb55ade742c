package bo_test

import (
	"io"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/files"
)

func labSpace() bo.Space { return bo.Space{unitFloat("dose"), bo.Int("heat", 20, 80)} }

// planTrials makes pending trials at 0.2 and 30, 0.4 and 40, 0.6 and 50, and 1 and 60.
func planTrials(t *testing.T, o *bo.Optimizer) {
	t.Helper()
	for i, dose := range []float64{0.2, 0.4, 0.6, 1} {
		check(t, o.Enqueue(pointAt(t, labSpace(), dose, float64(30+10*i))))
	}
	askMany(t, o, 4)
}

func TestFilledSheetFinishesItsTrials(t *testing.T) {
	opts := bo.Options{Journal: tempJournal(t, "")}
	o := newStudy(t, labSpace(), opts)
	planTrials(t, o)
	sheet := written(t, func(w io.Writer) error { return files.WriteSheet(w, o, o.Trials()) })
	wantEqual(t, "sheet", sheet, "id,dose,heat,value\n0,0.2,30,\n1,0.4,40,\n2,0.6,50,\n3,1,60,\n")
	wantEqual(t, "results in the empty sheet", importText(t, o, sheet), 0)

	const monday = "id;dose;heat;value\n3;1,005;60,3;1,5\n0;0,21;31;7\n1;0,4;40;\n2;0,6;50;\n"
	wantEqual(t, "results on Monday", importText(t, o, monday), 2)
	wantEqual(t, "results on Tuesday", importText(t, o, strings.Replace(monday, "40;", "40;#N/A", 1)), 1)
	check(t, o.Close())
	o = newStudy(t, labSpace(), opts)
	wantEqual(t, "trials", describe(o.Trials()...), `0 done [dose=0.21 heat=31] 7 [] "<nil>"
1 failed [dose=0.4 heat=40] 0 [] "the value is #N/A"
2 pending [dose=0.6 heat=50] 0 [] "<nil>"
3 done [dose=1 heat=60] 1.5 [] "<nil>"
`)
	wantEqual(t, "best", bestOf(t, o).ID, 3)

	filled := strings.Replace(written(t, o.WriteCSV), "pending,,", "pending,0.5,", 1)
	wantEqual(t, "results in the study's own file", importText(t, o, filled), 1)
	wantEqual(t, "best", bestOf(t, o).ID, 2)

	check(t, o.Retract(0))
	wantEqual(t, "corrected results", importText(t, o, strings.Replace(monday, ";7", ";0,25", 1)), 1)
	wantEqual(t, "best", bestOf(t, o).ID, 0)
	wantEqual(t, "trials", len(o.Trials()), 4)
}

func TestRowsThatDoNotFinishTheirTrial(t *testing.T) {
	o, log := warnedStudy(t, labSpace(), bo.Options{})
	planTrials(t, o)
	_, err := o.ImportCSV(strings.NewReader("id,dose,heat,value\n0,0.2,30,1\n1,0.4,warm,2\n"))
	wantError(t, err, "row 3", `"heat"`)
	wantEqual(t, "pending after a refused file", countState(o, bo.Pending), 4)

	check(t, o.Tell(2, 9))
	importText(t, o, "id,state,dose,heat,value\n0,,0.9,30,1\n1,,0.4,40,2\n1,,0.4,40,3\n2,,0.6,50,4\n77,pending,0.5,50,5\n")
	wantEqual(t, "trials", describe(o.Trials()...), `0 pending [dose=0.2 heat=30] 0 [] "<nil>"
1 done [dose=0.4 heat=40] 2 [] "<nil>"
2 done [dose=0.6 heat=50] 9 [] "<nil>"
3 pending [dose=1 heat=60] 0 [] "<nil>"
4 done [dose=0.9 heat=30] 1 [] "<nil>"
5 done [dose=0.4 heat=40] 3 [] "<nil>"
6 done [dose=0.6 heat=50] 4 [] "<nil>"
`)
	wantWarning(t, log, `finish them" count=1 rows=[2]`, `other results" count=1 rows=[5]`, `give out" count=1 rows=[6]`)
}

func TestSheetWaitsForEveryGoal(t *testing.T) {
	o, log := warnedStudy(t, labSpace(), bo.Options{Goals: []bo.Goal{{Name: "yield", Maximize: true}, {Name: "cost"}}})
	planTrials(t, o)
	wantEqual(t, "results", importText(t, o, "id,dose,heat,yield,cost\n0,0.2,30,80,5\n1,0.4,40,90,\n"), 1)
	wantEqual(t, "pending", countState(o, bo.Pending), 3)
	wantWarning(t, log, "some of the goals", "rows=[3]")
}

func TestMergeCSVSkipsWhatIsHeld(t *testing.T) {
	o := newStudy(t, labSpace(), bo.Options{})
	planTrials(t, o)
	const old = "id,dose,heat,value,constraint\n,0.2,30,1,-1\n,0.7,70,2,\n,0.7,70,2,\n"
	for _, c := range []struct {
		text string
		want [2]int // recorded and skipped
	}{
		{old, [2]int{3, 0}},
		{old + ",0.7,70,2,\n0,0.2,30,1,-1\n", [2]int{2, 3}},
		{old + ",0.7,70,2,\n0,0.2,30,1,-1\n", [2]int{0, 5}},
	} {
		recorded, skipped, err := o.MergeCSV(strings.NewReader(c.text))
		check(t, err)
		wantEqual(t, "counts", [2]int{recorded, skipped}, c.want)
	}
}
