package bo_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func studyOfCSV(t *testing.T, space bo.Space, opts bo.Options, text string) *bo.Optimizer {
	t.Helper()
	o := newStudy(t, space, opts)
	_, err := o.ImportCSV(strings.NewReader(text))
	check(t, err)
	return o
}

func TestUnitsSurviveOurOwnCSV(t *testing.T) {
	in := func(units map[string]string) bo.Options {
		return bo.Options{Labels: &bo.Labels{Goal: "time", Limits: []bo.Limit{{Name: "mem", Bound: 1}}, Units: units}}
	}
	text := written(t, studyOfCSV(t, unitLine(), in(map[string]string{"mem": "GB"}), "x,time,mem\n0.5,3,0.4\n").WriteCSV)
	wantEqual(t, "the file", text, "id,state,time,x,mem,error,unit:mem\n0,done,3,0.5,0.4,,GB\n")
	wantEqual(t, "the file, read and written again", written(t, studyOfCSV(t, unitLine(), in(nil), text).WriteCSV), text)
	_, err := newStudy(t, unitLine(), in(map[string]string{"mem": "MB"})).ImportCSV(strings.NewReader(text))
	wantError(t, err, "row 2", `"GB"`, `"MB"`)
	_, err = newStudy(t, unitLine(), in(map[string]string{"mem": "MB"})).ImportCSV(strings.NewReader("X; Time; Mem; Unit:Mem\n0,5; 3; 0,4; GB\n"))
	wantError(t, err, `"GB"`, `"MB"`)
}

func TestOurOwnCSVIsNotTakenForRounded(t *testing.T) {
	opts := bo.Options{Linear: []bo.Linear{{Weights: map[string]float64{"x": 1}, Max: 0.96}}}
	o := newStudy(t, unitLine(), opts)
	check(t, o.Add(atX(t, 1), 5))
	again := studyOfCSV(t, unitLine(), opts, written(t, o.WriteCSV)).Trials()[0]
	wantEqual(t, "the trial", fmt.Sprint(again.Point, again.Eligible), "x=1 false")
}

func TestAToolsOwnColumnsDoNotHideOurs(t *testing.T) {
	o := studyOfCSV(t, unitLine(), bo.Options{Labels: &bo.Labels{Goal: "loss"}}, "loss,x,config/x\n3,0.01,0.5\n")
	wantEqual(t, "Ray's point", bestOf(t, o).Point.String(), "x=0.5")
	o = studyOfCSV(t, unitLine(), bo.Options{Labels: &bo.Labels{Goal: "runtime"}}, "Name,State,Created,Runtime,x,runtime\na,finished,,12,0.5,7\n")
	wantEqual(t, "the value from Weights & Biases", bestOf(t, o).Value, 7)
}

func TestMergingTwiceChangesNothingWhenValuesAreClose(t *testing.T) {
	for _, text := range []string{"id,value,x\n1,1000000001,1\n2,1000000002,1\n", "x,id,value\n1,1,1000000010\n1,2,1000000012\nTotal,,2000000022\n"} {
		o := newStudy(t, unitLine(), bo.Options{})
		for _, want := range []int{2, 0} {
			recorded, _, err := o.MergeCSV(strings.NewReader(text))
			check(t, err)
			wantEqual(t, "rows recorded", recorded, want)
		}
	}
}

func TestAnIDNamesItsPoint(t *testing.T) {
	o := newStudy(t, mixedSpace(), bo.Options{})
	asked := askMany(t, o, 2)
	for range 2 {
		_, err := o.ImportCSV(strings.NewReader("id,value\n1,0.5\n0,\n"))
		check(t, err)
	}
	wantEqual(t, "the study", fmt.Sprint(len(o.Trials()), bestOf(t, o).Point), fmt.Sprint(2, asked[1].Point))
	_, err := o.ImportCSV(strings.NewReader("id,value\n7,0.5\n"))
	wantError(t, err, "row 2", "no column", "id")
}

func TestAFilePastTheLimitIsNotRead(t *testing.T) {
	f, err := os.Create(filepath.Join(t.TempDir(), "large.csv"))
	check(t, err)
	defer f.Close()
	check(t, f.Truncate(1<<30+1))
	_, err = newStudy(t, unitLine(), bo.Options{}).ImportCSV(f)
	wantError(t, err, "passes the limit")
	at, _ := f.Seek(0, io.SeekCurrent)
	wantEqual(t, "bytes read", at, 0)
}
