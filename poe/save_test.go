package poe_test

import (
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/poe"
)

// savedModels gives the inputs of each file of version 1. Between them they have every field, and they never change.
var savedModels = map[string]int{"samples": 3, "tree": 2, "plain": 3}

func savedBytes(t testing.TB, name string) []byte {
	data, err := os.ReadFile("testdata/version1-" + name + ".bin")
	check.OK(t, err)
	return data
}

func loadSaved(t testing.TB, name string) *poe.Model {
	m := new(poe.Model)
	check.OK(t, m.UnmarshalBinary(savedBytes(t, name)))
	return m
}

func TestVersion1Loads(t *testing.T) {
	want := check.JSON[map[string][]float64](t, "testdata/version1.json")
	for name, dim := range savedModels {
		check.Close(t, name, check.Predictions(loadSaved(t, name), check.Uniform(2, 4*dim), dim), want[name], 1e-6)
	}
}

func TestSavedAndClonedModelsGoOnLikeTheOriginal(t *testing.T) {
	for name, dim := range savedModels {
		m, at := loadSaved(t, name), check.Uniform(2, 10*dim)
		add := func(m *poe.Model, seed uint64) {
			x := check.Uniform(seed, 2*dim)
			for row := range slices.Chunk(slices.Concat(x, x[:dim]), dim) {
				check.OK(t, m.Add(row, check.Wave(row)))
			}
		}
		add(m, 3)
		loaded, clone := new(poe.Model), m.Clone()
		check.Saving(t, m, loaded, at, dim)
		if !reflect.DeepEqual(loaded.Options, m.Options) || loaded.Noise() != m.Noise() {
			t.Errorf("%s: loaded %+v with the noise %v", name, loaded.Options, loaded.Noise())
		}
		before := check.Predictions(m, at, dim)
		add(clone, 4)
		add(loaded, 4)
		check.Close(t, name+" beside its changed clone", check.Predictions(m, at, dim), before, 0)
		add(m, 4)
		check.Close(t, name+" cloned", check.Predictions(clone, at, dim), check.Predictions(m, at, dim), 0)
		check.Close(t, name+" loaded", check.Predictions(loaded, at, dim), check.Predictions(m, at, dim), 1e-8)
	}
}

func TestASavedModelIsAboutItsDatasSize(t *testing.T) {
	check.Long(t)
	for _, o := range []poe.Options{{}, {ExpertSize: 200}} {
		m, x, y := fitted(t, o, manyRows, 4)
		for row := range slices.Chunk(check.Uniform(3, 4*700), 4) { // which splits experts
			check.OK(t, m.Add(row, check.Wave(row)))
			x, y = append(x, row...), append(y, 0)
		}
		data := check.Saving(t, m, new(poe.Model), check.Uniform(2, 400), 4)
		check.Within(t, "the ratio of the sizes", float64(len(data))/float64(8*(len(x)+len(y))), 1, 1.05)
	}
}

func TestAnEmptyModelSavesItsOptions(t *testing.T) {
	data, err := (&poe.Model{Options: poe.Options{Seed: 1 << 63, Threads: 3}}).MarshalBinary()
	check.OK(t, err)
	m := loadSaved(t, "samples")
	m.Options.Threads = 2
	if err := m.UnmarshalBinary(data); err != nil || m.Len() != 0 || !reflect.DeepEqual(m.Options, poe.Options{Seed: 1 << 63, Threads: 2}) {
		t.Errorf("%d rows, %+v, %v", m.Len(), m.Options, err)
	}
}

func FuzzUnmarshal(f *testing.F) {
	for name := range savedModels {
		f.Add(savedBytes(f, name))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m := new(poe.Model)
		check.Decoding(t, m, func() int { return len(m.Experts()[0].Hyper().LengthScales) }, data)
	})
}
