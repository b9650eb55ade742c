package reading

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestOddJSON(t *testing.T) {
	const good = `{"loss":0.9}` + "\n"
	check(t, []example{
		{`{"loss":[0.3]}`, "loss", "0.3"}, {`{"t":"5\u00b5s"}`, "t", "5 µs"}, {`{"":1,"a":{},"b":[],"loss":2}`, "loss", "2"},
		{good + `{"loss": 1,5}`, "loss", "!plain number"}, {good + `{"loss": 12:30}`, "loss", "!"}, {good + `{"loss": }`, "loss", "!"},
		{good + `{"step":2,"loss":0.5` + "\n" + `{"step":3,"loss":0.4}`, "loss", "0.4"}, {"main() {\nloss=3", "loss", "3"},
		{"{'a': 1,\n'loss': 0.5,\n'val': {'loss': 2}}", "loss", "0.5"}, {"{\n\"val\" :\n{\n\"loss\" : 3\n}\n}", "val.loss", "3"},
		{`INFO {"msg":"loss=0.3"}`, "loss", "0.3"}, {good + `{"msg":"loss: computing"}`, "loss", "0.9"},
		{`score: {"score": 0.5}`, "score", "0.5"}, {`loss=0.5 {"config":{"loss":2}}`, "loss", "0.5"},
		{good + strings.Repeat(`{"a":`, 100_000) + "\nloss=1", "loss", "1"},
	})
}

// randomJSON returns a value for encoding/json, and adds its numbers to a map by their paths.
func randomJSON(rng *rand.Rand, path string, numbers map[string]float64) any {
	switch kind := rng.IntN(5); {
	case path == "" || kind == 0 && len(path) < 20:
		object := map[string]any{}
		for _, i := range rng.Perm(4)[:rng.IntN(5)] {
			key := []string{"loss", "a/b", `q"{`, "<é>"}[i]
			object[key] = randomJSON(rng, path+key+".", numbers)
		}
		return object
	case kind == 1 && len(path) < 20:
		list := make([]any, rng.IntN(4))
		for i := range list {
			list[i] = randomJSON(rng, fmt.Sprint(path, i, "."), numbers)
		}
		return list
	case kind == 2:
		return []any{nil, true, `"loss": 9, }`}[rng.IntN(3)]
	}
	v := rng.NormFloat64() * []float64{1e-9, 1, 1e25}[rng.IntN(3)]
	numbers[strings.TrimSuffix(path, ".")] = v
	return v
}

func TestEveryNumberInJSONIsReadByItsPath(t *testing.T) {
	rng, checked := rand.New(rand.NewPCG(1, 2)), 0
	for range 200 {
		numbers := map[string]float64{}
		value := randomJSON(rng, "", numbers)
		compact, _ := json.Marshal(value)
		indented, _ := json.MarshalIndent(value, "", "\t")
		for path, want := range numbers {
			for _, text := range []string{string(compact), string(indented), "12:00 INFO " + string(compact), "result: " + string(indented)} {
				check(t, []example{{text, path, Quantity{Value: want}.String()}})
			}
			checked++
		}
	}
	if checked < 200 {
		t.Errorf("only %d numbers were checked", checked)
	}
}

// A learning curve is made of what Add returns, so that must be neither early nor stale.
func TestAddReturnsOnlyWhatAnObjectSettles(t *testing.T) {
	g := NewLog([]string{"step", "loss"}, nil)
	for _, line := range []string{"{", `"val": {`, `"loss": 2`, "},", `"loss": 0.5,`, `"step": 1`} {
		if found := g.Add(line); len(found) > 0 {
			t.Errorf("%s gives %v", line, found)
		}
	}
	if found := g.Add("}"); found["loss"].Value != 0.5 || found["step"].Value != 1 {
		t.Errorf("the object gives %v", found)
	}
	if found := g.Add(`{"step": 2, "val": {"loss": 3}}`); len(found) != 1 || found["step"].Value != 2 {
		t.Errorf("an object without the loss gives %v", found)
	}
}
