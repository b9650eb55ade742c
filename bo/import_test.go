package bo_test

import (
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// warnedStudy returns a study, and the text that receives its warnings.
func warnedStudy(t testing.TB, space bo.Space, opts bo.Options) (*bo.Optimizer, *strings.Builder) {
	t.Helper()
	var log strings.Builder
	opts.Logger = slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelWarn}))
	return newStudy(t, space, opts), &log
}

func wantWarning(t testing.TB, log *strings.Builder, parts ...string) {
	t.Helper()
	wantError(t, errors.New(log.String()), parts...)
}

func importText(t testing.TB, o *bo.Optimizer, text string) int {
	t.Helper()
	n, err := o.ImportCSV(strings.NewReader(text))
	check(t, err)
	return n
}

func boosterSpace() bo.Space {
	return bo.Space{bo.Choice("booster", "dart", "linear"), bo.Int("leaves", 2, 64).When("booster", "dart"), bo.Float("eta", 0.001, 1).Log()}
}

func TestImportOptuna(t *testing.T) {
	o, log := warnedStudy(t, boosterSpace(), bo.Options{})
	importText(t, o, `,number,value,datetime_start,duration,params_booster,params_eta,params_leaves,user_attrs_host,system_attrs_constraints,state
0,0,0.8,2025-03-01 10:00:00.5,0 days 00:00:01,dart,0.1,31.0,a,"[-1.0, -2.0]",COMPLETE
1,1,0.2,2025-03-01 10:00:02.5,0 days 00:00:01,linear,0.5,,a,"(np.float64(0.5), -1)",COMPLETE
2,2,,2025-03-01 10:00:04.5,0 days 00:00:01,linear,1.0,,a,,FAIL
3,3,0.1,2025-03-01 10:00:06.5,0 days 00:00:01,dart,0.01,8.0,a,,PRUNED
4,4,,2025-03-01 10:00:08.5,0 days 00:00:01,dart,,,a,,FAIL
5,5,,2025-03-01 10:00:10.5,,linear,0.2,,a,,RUNNING
6,6,,,,,,,,,WAITING
`)
	wantEqual(t, "trials", describe(o.Trials()...), `0 done [booster=dart leaves=31 eta=0.1] 0.8 [-1 -2] "<nil>"
1 done [booster=linear eta=0.5] 0.2 [0.5 -1] "<nil>"
2 failed [booster=linear eta=1] 0 [] "no cause was given"
3 stopped [booster=dart leaves=8 eta=0.01] 0.1 [] "<nil>"
`)
	wantEqual(t, "best", bestOf(t, o).ID, 0)
	wantWarning(t, log, "lack a parameter", "rows=[6]")
	wantEqual(t, "warns of columns", strings.Contains(log.String(), "unknown columns"), false)
}

func TestOptunasBookkeepingIsNotAParameter(t *testing.T) {
	space := bo.Space{bo.Int("number", 0, 9), bo.Float("duration", 0, 9), bo.Bool("state")}
	o := imported(t, space, "number,value_loss,duration,params_duration,params_number,params_state,state\n0,1.5,0 days 00:00:01,2.5,7,True,COMPLETE\n")
	wantEqual(t, "trials", describe(o.Trials()...), "0 done [number=7 duration=2.5 state=true] 1.5 [] \"<nil>\"\n")
}

func TestImportAx(t *testing.T) {
	const file = `,trial_index,arm_name,trial_status,status_reason,generation_node,logloss,booster,eta,leaves
0,0,0_0,COMPLETED,,Sobol,0.8,dart,0.1,31.0
1,1,1_0,FAILED,out of memory,Sobol,,dart,0.5,64.0
2,2,2_0,EARLY_STOPPED,slow,MBM,0.1,linear,0.01,
3,3,3_0,EARLY_STOPPED,,MBM,,linear,0.02,
4,4,4_0,RUNNING,,MBM,0.05,linear,0.03,
5,5,5_0,ABANDONED,,MBM,,linear,0.04,
`
	o := imported(t, boosterSpace(), file)
	want := `0 done [booster=dart leaves=31 eta=0.1] 0.8 [] "<nil>"
1 failed [booster=dart leaves=64 eta=0.5] 0 [] "out of memory"
2 stopped [booster=linear eta=0.01] 0.1 [] "<nil>"
3 stopped [booster=linear eta=0.02] NaN [] "<nil>"
`
	wantEqual(t, "trials", describe(o.Trials()...), want)
	wantEqual(t, "best", bestOf(t, o).ID, 0)
	wantEqual(t, "after export", describe(imported(t, boosterSpace(), written(t, o.WriteCSV)).Trials()...), want)

	_, err := o.ImportCSV(strings.NewReader(strings.Replace(file, "arm_name", "auc", 1)))
	wantError(t, err, `no column "value"`, `"auc"`, `"logloss"`)
}

func TestMissingValueIsAFailedTrial(t *testing.T) {
	for _, cell := range []string{"", "NA", "#N/A", "-nan", "None", "#DIV/0!", "-inf"} {
		o := imported(t, unitLine(), ",x,value\n0,0.1,2\n1,0.2,"+cell+"\n")
		if failed := o.Trials()[1]; failed.State != bo.Failed || !strings.Contains(failed.Err.Error(), cell) {
			t.Errorf("%q gives %s", cell, describe(failed))
		}
	}
}

func TestUnmeasuredConstraintIsNeverBest(t *testing.T) {
	opts := bo.Options{Journal: tempJournal(t, "")}
	o, log := warnedStudy(t, unitLine(), opts)
	importText(t, o, ",x,value,constraint_1,constraint_2\n0,0.1,9,-1,-1\n1,0.5,1,-1,\n2,0.6,2,NA,-1\n3,0.9,3\n")
	wantWarning(t, log, "not measured", `rows="[3 4 5]"`)
	mean, _, err := o.Predict(t.Context(), atX(t, 0.55))
	check(t, err)
	wantBelow(t, "prediction among the unmeasured rows", mean, 5)
	check(t, o.Close())
	for _, o := range []*bo.Optimizer{o, newStudy(t, unitLine(), opts), imported(t, unitLine(), written(t, o.WriteCSV))} {
		wantEqual(t, "results", countState(o, bo.Done), 4)
		wantEqual(t, "best", bestOf(t, o).ID, 0)
	}
	wantEqual(t, "best where a trial has fewer constraints", bestOf(t, imported(t, unitLine(), "id,state,value,x,constraint_1,error\n0,done,9,0,-1,\n1,done,1,1,,\n")).ID, 1)
}

func TestRoundedSharesKeepTheirRule(t *testing.T) {
	shares := copiesOf(3, unitFloat)
	opts := bo.Options{Linear: sumBetween(shares, 1, 1), Journal: tempJournal(t, "")}
	o, log := warnedStudy(t, shares, opts)
	importText(t, o, "x0,x1,x2,value\n0.5,0.25,0.25,4\n0.333,0.333,0.333,3\n0.333,0.333,0.330,2\n1.5,-0.5,0,1\n")
	wantWarning(t, log, "cannot be best", `rows="[4 5]"`, "Options.Linear[1]")
	check(t, o.Close())
	best := bestOf(t, newStudy(t, shares, opts))
	wantEqual(t, "best after resuming", fmt.Sprintf("%d %.3f", best.ID, best.Point.Vector()), "1 [0.333 0.333 0.333]")
}

func TestImportFillsInDefaults(t *testing.T) {
	space := bo.Space{unitFloat("x"), bo.Int("n", 1, 9).Default(6), bo.Bool("on").Default(true)}
	wantEqual(t, "trials", describe(imported(t, space, "x,n,value\n0.1,2,1\n0.2,,2\n").Trials()...), `0 done [x=0.1 n=2 on=true] 1 [] "<nil>"
1 done [x=0.2 n=6 on=true] 2 [] "<nil>"
`)
}

func TestGoalsGoByName(t *testing.T) {
	opts := bo.Options{Goals: []bo.Goal{{Name: "error"}, {Name: "x", Maximize: true}, {Name: "ns/op"}}}
	const own = "id,state,goal:error,goal:x,ns/op,x,error\n0,done,1,2,3,0.5,\n1,done,1,NaN,3,0.25,\n"
	for name, text := range map[string]string{
		"own":           own,
		"another order": "NS/OP,x,goal:x,error\n3,0.5,2,1\n3,0.25,NA,1\n",
		"Optuna, named": "values_ns/op,values_error,values_x,params_x,state\n3,1,2,0.5,COMPLETE\n3,1,NA,0.25,COMPLETE\n",
		"Optuna":        "values_0,values_1,values_2,params_x\n1,2,3,0.5\n1,NA,3,0.25\n",
	} {
		o := newStudy(t, unitLine(), opts)
		importText(t, o, text)
		wantEqual(t, name, written(t, o.WriteCSV), own)
	}
	o := newStudy(t, unitLine(), opts)
	_, err := o.ImportCSV(strings.NewReader("x,value,error\n0.5,1,2\n"))
	wantError(t, err, `no column "goal:x", "ns/op"`)
	importText(t, o, "values_0,values_1,values_2,params_x,state\n,,,0.5,PRUNED\n")
	wantEqual(t, "trials on the front", len(o.Front()), 0)
}

func TestLimitsAreWrittenAsMeasured(t *testing.T) {
	var opts bo.Options
	opts.Labels = &bo.Labels{Goal: "wall", Limits: []bo.Limit{
		{Name: "rss", Bound: 0.3}, {Name: "rss", Bound: 0.1, AtLeast: true}, {Name: "wall", Bound: 10},
	}}
	const own = "id,state,wall,x,rss,error\n0,done,2,0.5,0.25,\n1,done,1,0.25,0.7,\n2,done,0.5,1,NaN,\n"
	for _, text := range []string{own, strings.Replace(own, "NaN", "", 1), "x,rss,value\n0.5,0.25,2\n0.25,0.7,1\n1,,0.5\n"} {
		o := newStudy(t, unitLine(), opts)
		importText(t, o, text)
		best := bestOf(t, o)
		wantEqual(t, "best", fmt.Sprintf("%d %.2f", best.ID, best.Constraints), "0 [-0.05 -0.15 -8.00]")
		wantEqual(t, "file", written(t, o.WriteCSV), own)
	}
	o := newStudy(t, unitLine(), opts)
	importText(t, o, "x,wall\n0.5,1\n")
	importText(t, o, "x,value,constraint_1,constraint_2,constraint_3\n0.5,2,-0.1,-0.1,-8\n")
	wantEqual(t, "constraints without names are not the limits'", fmt.Sprint(o.Trials()[1].Constraints), "[NaN NaN -8 -0.1 -0.1 -8]")
}
