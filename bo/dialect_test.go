package bo_test

import (
	"log/slog"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func goalNamed(name string, limits ...bo.Limit) bo.Options {
	return bo.Options{Labels: &bo.Labels{Goal: name, Limits: limits}}
}

func TestOtherToolsTables(t *testing.T) {
	const axHead = "trial_index,arm_name,trial_status,generation_node,"
	heap := bo.Limit{Name: "heap", Bound: 50}
	for name, c := range map[string]struct {
		opts bo.Options
		file string
		want string // the best x, "none", or a part of the error
		log  string
	}{
		"named constraints": {bo.Options{}, "value,params_x,system_attrs_constraints:a,system_attrs_constraints:b,state\n1,0.1,-1,2,COMPLETE\n2,0.2,,-1,COMPLETE\n3,0.3,False,-1,COMPLETE\n",
			"x=0.3", `constraints="system_attrs_constraints:a, system_attrs_constraints:b"`},
		"true breaks a constraint": {bo.Options{}, "value,params_x,system_attrs_constraints\n1,0.1,\"(np.True_, -1)\"\n2,0.2,\"[False, 0]\"\n", "x=0.2", "tool=Optuna"},
		"no limit is made up":      {goalNamed("", heap), "value,params_x,system_attrs_constraints\n1,0.1,\"(-1,)\"\n", "none", "no column for a limit"},
		"attributes":               {goalNamed("f1", heap), "value,params_x,user_attrs_f1,user_attrs_heap\n1,0.1,1,60\n2,0.2,9,40\n3,0.3,2,40\n", "x=0.3", `heap from \"user_attrs_heap\"`},
		"another named value":      {goalNamed("loss"), "value_f1,params_x\n1,0.1\n", `no column "loss"`, ""},
		"an unnamed value":         {goalNamed("loss"), "value,params_x\n1,0.1\n", "x=0.1", "unnamed value"},

		"feasibility":      {goalNamed("loss"), axHead + "is_feasible,loss,x\n0,0_0,COMPLETED,Sobol,False,1,0.1\n1,1_0,COMPLETED,Sobol,True,2,0.2\n", "x=0.2", "constraints=is_feasible"},
		"another metric":   {goalNamed("loss"), axHead + "auc,x\n0,0_0,COMPLETED,Sobol,1,0.1\n", `no column "loss"`, ""},
		"the only metric":  {bo.Options{}, "arm_name,auc,x,trial_index,trial_status,generator_model\n0_0,1,0.1,0,COMPLETED,Sobol\n", "x=0.1", "guessing"},
		"a total":          {goalNamed("loss"), axHead + "loss,x\n0,0_0,COMPLETED,Sobol,-1,0.1\n1,1_0,COMPLETED,Sobol,-2,0.2\nTotal,,,,-3,0.3\n", "x=0.2", "sum up"},
		"only parameters":  {bo.Options{}, axHead + "x,width\n0,0_0,COMPLETED,Sobol,0.1,8\n", `no column "value"`, ""},
		"two metrics":      {bo.Options{}, axHead + "error,time,x\n0,0_0,COMPLETED,Sobol,1,2,0.1\n", `no column "value"`, ""},
		"a metric 'error'": {goalNamed("error"), axHead + "error,time,x\n0,0_0,COMPLETED,Sobol,2,1,0.1\n1,1_0,COMPLETED,Sobol,1,2,0.2\n", "x=0.2", `left_out="[trial_index arm_name generation_node time]"`},
		"percentages":      {goalNamed("loss"), axHead + "loss,x\n0,baseline,COMPLETED,,0%,0.1\n", "to_df()", ""},

		"a named score": {goalNamed("mean_test_score"), "param_x,mean_test_score\n0.1,1\n", "x=0.1", "tool=scikit-learn"},
		"scikit-learn": {bo.Options{Maximize: true}, ",mean_fit_time,param_x,params,split0_test_score,mean_test_score,std_test_score,rank_test_score\n0,1,0.1,{},1,0.7,0,2\n1,1,0.2,{},0,0.8,0,1\n",
			"x=0.2", "higher scores are better"},
		"Ray Tune": {goalNamed("loss"), "loss,done,training_iteration,trial_id,config/x\n2,False,9,a,0.1\n1,True,3,b,0.2\n", "x=0.2", "different numbers of steps"},
		"Weights & Biases": {bo.Options{}, "Name,State,Created,ID,x,loss\na,finished,,0,0.1,3\nb,crashed,,1,0.2,1\nc,killed,,2,0.3,1\nd,running,,3,0.4,1\n",
			"x=0.1", `goals="value from \"loss\""`},
	} {
		var log strings.Builder
		c.opts.Logger = slog.New(slog.NewTextHandler(&log, nil))
		o, got := newStudy(t, unitLine(), c.opts), "none"
		if _, err := o.ImportCSV(strings.NewReader(c.file)); err != nil {
			got = err.Error()
		} else if best, ok := o.Best(); ok {
			got = best.Point.String()
		}
		if !strings.Contains(got, c.want) || !strings.Contains(log.String(), c.log) {
			t.Errorf("%s: got %s, want %s; the log should have %s:\n%s", name, got, c.want, c.log, &log)
		}
	}
}

func TestPandasWritesNoneAsNothing(t *testing.T) {
	o, log := warnedStudy(t, bo.Space{bo.Choice("penalty", "l2", "None").Default("l2"), bo.Int("depth", 1, 9).Default(3)}, bo.Options{})
	importText(t, o, "value,params_penalty,params_depth\n1,,2\n2,l2,\n")
	wantEqual(t, "points", pointsOf(o.Trials()[0])+", "+pointsOf(o.Trials()[1]), "penalty=None depth=2, penalty=l2 depth=3")
	wantWarning(t, log, "at its default", "rows=[3]")
}

func TestAStudysOwnFileChangesNothing(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{Noisy: true})
	check(t, o.AddAll([]bo.Trial{
		{Point: atX(t, 0.5), Outcome: bo.Outcome{Value: 1.0 / 3, Constraints: []float64{-1}}}, {Point: atX(t, 0.5), Outcome: bo.Outcome{Value: 1.0 / 3}},
		{Point: atX(t, 1.04), Outcome: bo.Outcome{Value: 2}}, {Point: atX(t, 0.1), State: bo.Failed}, {Point: atX(t, 0.2), State: bo.Stopped},
	}))
	playRounds(t, o, 2, sumOf)
	own := written(t, o.WriteCSV)
	wantEqual(t, "new results", importText(t, o, own), 0)
	wantEqual(t, "new results after a spreadsheet", importText(t, o, strings.ReplaceAll(own, "0.3333333333333333", "0.333333333")), 0)
	wantEqual(t, "new results with another value", importText(t, o, "id,value,x\n2,2.5,1.04\n"), 1)
}
