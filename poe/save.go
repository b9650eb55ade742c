package poe

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/sampler"
	"github.com/bopro-go/bopro/internal/numeric/saved"
	"github.com/bopro-go/bopro/kernel"
	"github.com/bopro-go/bopro/partition"
)

// The kinds of saved model.
const (
	savedEmpty = iota
	savedShared
	savedSeparate
	savedConditioned
)

// MarshalBinary returns the options of the last fit, the hyperparameters and the data, with a version and
// a checksum. It leaves out Threads, and Expert.Prior, which is a function.
func (m *Model) MarshalBinary() ([]byte, error) {
	if len(m.pending) > 0 {
		return m.Clone().MarshalBinary()
	}
	w := saved.NewWriter("poe")
	if m.regressor == nil {
		m.Options.save(w)
		w.Int(0, savedEmpty)
		return w.Close(), nil
	}
	m.fitted.save(w)
	w.Int(m.fittedRows)
	if err := m.regressor.save(w); err != nil {
		return nil, fmt.Errorf("poe: %w", err)
	}
	return w.Close(), nil
}

// UnmarshalBinary replaces the model by a saved one, and keeps only its Threads and, for a plain product, its
// Expert.Prior. After an error the model is as it was.
func (m *Model) UnmarshalBinary(data []byte) error {
	r, err := saved.NewReader("poe", data)
	if err != nil {
		return fmt.Errorf("poe: %w", err)
	}
	o := loadOptions(r)
	o.Threads, o.Expert.Prior = max(m.Options.Threads, 0), m.Options.Expert.Prior
	var loaded regressor
	var dim, rows int
	fittedRows := r.Int()
	kind := r.Int()
	switch kind {
	case savedEmpty:
		fittedRows, err = 0, r.Close()
	case savedShared, savedConditioned:
		o.Expert.Prior = nil // which would choose the plain product at the next fit
		loaded, dim, rows, err = loadShared(r, o, fittedRows, kind == savedConditioned)
	case savedSeparate:
		loaded, dim, rows, err = loadSeparate(r, o)
	default:
		err = fmt.Errorf("unknown kind %d", kind)
	}
	if err == nil && loaded != nil && fittedRows < 1 {
		err = fmt.Errorf("it was fitted to %d rows", fittedRows)
	}
	if err != nil {
		return fmt.Errorf("poe: the saved model is invalid: %w", err)
	}
	m.Options, m.regressor, m.fitted, m.dim, m.rows, m.fittedRows = o.clone(), loaded, o, dim, rows, fittedRows
	m.given, m.pending = kind == savedConditioned, nil
	return nil
}

func (o *Options) save(w *saved.Writer) {
	w.Int(o.ExpertSize, o.Nearest, int(o.Partition), int(o.Weights), int(o.Calibration))
	w.Word(o.Seed)
	e := &o.Expert
	w.Int(int(e.Kernel), e.MaxEvaluations)
	w.Float(e.MinNoise, e.Tolerance)
	w.Ints(e.Categorical)
	w.Bool(e.Robust)
}

func loadOptions(r *saved.Reader) Options {
	return Options{
		ExpertSize: r.Int(), Nearest: r.Int(), Partition: partition.Method(r.Int()), Weights: Weighting(r.Int()), Calibration: calibrate.Method(r.Int()), Seed: r.Word(),
		Expert: gp.Options{Kernel: kernel.Kind(r.Int()), MaxEvaluations: r.Int(), MinNoise: r.Float(), Tolerance: r.Float(), Categorical: r.Ints(), Robust: r.Bool()},
	}
}

// checkSizes says whether any of the numbers is negative or absurdly large.
func checkSizes(what string, numbers ...float64) error {
	for _, v := range numbers {
		if !(v >= 0 && v <= 1e300) {
			return fmt.Errorf("%s is %v", what, v)
		}
	}
	return nil
}

func (s *shared) save(w *saved.Writer) error {
	if s.given {
		w.Int(savedConditioned)
	} else {
		w.Int(savedShared)
	}
	w.Floats(s.table.x)
	w.Floats(s.table.y)
	w.Floats(s.table.known)
	w.Float(s.meanNoise, s.tried)
	w.Float(s.blend[:]...)
	w.Int(s.leafSize, len(s.samples))
	var previous *kriging.Hyper
	for i := range s.samples {
		s.samples[i].Save(w, previous)
		previous = &s.samples[i].Hyper
		w.Int(len(s.samples[i].Levels))
		for _, levels := range s.samples[i].Levels {
			w.Floats(levels)
		}
	}
	return nil
}

func loadShared(r *saved.Reader, o Options, fittedRows int, given bool) (_ regressor, dim, rows int, err error) {
	s := &shared{options: o, fittedRows: fittedRows, given: given, table: table{r.Floats(), r.Floats(), r.Floats()}, meanNoise: r.Float(), tried: r.Float()}
	for k := range s.blend {
		s.blend[k] = r.Float()
	}
	s.leafSize = r.Int()
	var previous *kriging.Hyper
	for range r.Count(40) {
		sample := sampler.Sample{Hyper: kriging.LoadHyper(r, previous)}
		for range r.Count(1) {
			sample.Levels = append(sample.Levels, r.Floats())
		}
		s.samples, previous = append(s.samples, sample), &sample.Hyper
	}
	if err := cmp.Or(r.Close(), o.check(), s.table.check(&o)); err != nil {
		return nil, 0, 0, err
	}
	if err := s.checkLoaded(); err != nil {
		return nil, 0, 0, err
	}
	sites, _ := s.findSites()
	if err := s.check(len(sites)); err != nil {
		return nil, 0, 0, err
	}
	s.plant(sites)
	for row := fittedRows; row < len(s.table.y); row++ {
		s.place(int32(row))
	}
	s.preload(context.Background())
	return s, s.table.dim(), len(s.table.y), nil
}

func (s *shared) checkLoaded() error {
	if rows := len(s.table.y); s.fittedRows < 1 || s.fittedRows > rows || !s.given && dueForFit(rows, s.fittedRows) {
		return fmt.Errorf("it was fitted to %d of %d rows", s.fittedRows, rows)
	}
	if len(s.samples) == 0 || s.blend[0] == 0 {
		return errors.New("it has no hyperparameters, or no variance")
	}
	return cmp.Or(kriging.CheckKind(s.options.Expert.Kernel), checkSizes("a variance", s.meanNoise, s.tried), checkSizes("a calibration weight", s.blend[:]...))
}

func (s *separate) save(w *saved.Writer) error {
	w.Int(savedSeparate)
	w.Float(s.unit, s.meanNoise, s.scale)
	w.Floats(s.axes.scales)
	for _, labels := range s.axes.labels {
		w.Floats(labels)
	}
	w.Int(len(s.parts))
	for _, p := range s.parts {
		data, err := p.model.MarshalBinary()
		if err != nil {
			return err
		}
		w.Floats(p.centre)
		w.Bytes(data)
	}
	return nil
}

func loadSeparate(r *saved.Reader, o Options) (_ regressor, dim, rows int, err error) {
	s := &separate{options: o, unit: r.Float(), meanNoise: r.Float(), scale: r.Float(), axes: axes{scales: r.Floats()}}
	s.dim = len(s.axes.scales)
	for range s.dim {
		s.axes.labels = append(s.axes.labels, r.Floats())
	}
	var centres [][]float64
	var models [][]byte
	for range r.Count(40) {
		centres, models = append(centres, r.Floats()), append(models, r.Bytes())
	}
	err = cmp.Or(r.Close(), o.check(), checkSizes("a variance", s.unit, 1/s.unit, s.meanNoise, s.scale, 1/s.scale), checkSizes("a scale", s.axes.scales...))
	if err != nil || len(models) == 0 {
		return nil, 0, 0, cmp.Or(err, errors.New("it has no experts"))
	}
	for i, data := range models {
		m := &gp.Model{Options: o.Expert}
		if err := m.UnmarshalBinary(data); err != nil {
			return nil, 0, 0, fmt.Errorf("expert %d: %w", i, err)
		}
		if m.Len() == 0 || len(m.Hyper().LengthScales) != s.dim || len(centres[i]) != s.axes.dim() || slices.ContainsFunc(centres[i], math.IsNaN) {
			return nil, 0, 0, fmt.Errorf("expert %d has no data of %d inputs, or no centre", i, s.dim)
		}
		s.parts, rows = append(s.parts, newPart(m, centres[i])), rows+m.Len()
	}
	return s, s.dim, rows, nil
}
