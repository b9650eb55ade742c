package gp

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/saved"
	"github.com/bopro-go/bopro/kernel"
)

// maxSavedRows keeps a small file from asking for more than a gigabyte of factor.
const maxSavedRows = 16384

var errTooLarge = fmt.Errorf("a saved model has at most %d rows; package poe has no such limit", maxSavedRows)

// MarshalBinary returns the options, the hyperparameters and the data, with a version and a checksum. It
// leaves out Options.Threads, and Options.Prior, which is a function. A model of more than 16,384 rows is refused.
func (m *Model) MarshalBinary() ([]byte, error) {
	if m.Len() > maxSavedRows {
		return nil, fmt.Errorf("gp: %w", errTooLarge)
	}
	w, o, d := saved.NewWriter("gp"), m.Options, m.process.Data()
	if m.Len() > 0 { // what the model is, even if the options have been changed since
		o.Kernel, o.Categorical, o.Robust = m.process.Options.Kernel, m.process.Options.Categorical, m.robust
	}
	w.Int(int(o.Kernel), o.MaxEvaluations)
	w.Float(o.MinNoise, o.Tolerance)
	w.Ints(o.Categorical)
	w.Bool(o.Robust)
	if w.Floats(d.Y); m.Len() > 0 {
		w.Floats(d.X)
		m.process.Hyper().Save(w, nil)
		w.Floats(m.extraNoise)
		w.Bool(m.copies)
		w.Bool(m.localNoise)
		if slices.Equal(d.Known, m.extraNoise) {
			d.Known = nil
		}
		if slices.Max(d.Noise) == 0 {
			d.Noise = nil
		}
		w.Floats(d.Known)
		w.Floats(d.Noise)
	}
	return w.Close(), nil
}

// UnmarshalBinary replaces the model by a saved one, in O(n³), and keeps only its Options.Prior and Options.Threads.
// After an error the model is as it was.
func (m *Model) UnmarshalBinary(data []byte) error {
	var loaded Model
	if err := loaded.load(data); err != nil {
		return fmt.Errorf("gp: %w", err)
	}
	loaded.Options.Prior, loaded.Options.Threads = m.Options.Prior, m.Options.Threads
	m.Options, m.process, m.extraNoise = loaded.Options, loaded.process, loaded.extraNoise
	m.robust, m.copies, m.localNoise = loaded.robust, loaded.copies, loaded.localNoise
	m.places.forget()
	return nil
}

func (m *Model) load(data []byte) error {
	r, err := saved.NewReader("gp", data)
	if err != nil {
		return err
	}
	m.Options = Options{Kernel: kernel.Kind(r.Int()), MaxEvaluations: r.Int(), MinNoise: r.Float(), Tolerance: r.Float(), Categorical: r.Ints(), Robust: r.Bool()}
	d := kriging.Data{Y: r.Floats()}
	if len(d.Y) == 0 {
		return r.Close()
	}
	d.X = r.Floats()
	inner := kriging.LoadHyper(r, nil)
	m.extraNoise, m.copies, m.localNoise, d.Known, d.Noise = r.Floats(), r.Bool(), r.Bool(), r.Floats(), r.Floats()
	if d.Known == nil {
		d.Known = m.extraNoise
	}
	if err := r.Close(); err != nil {
		return err
	}
	if len(d.Y) > maxSavedRows {
		return errTooLarge
	}
	h := outer(&inner)
	h.ExtraNoise = m.extraNoise
	if err := cmp.Or(m.Options.checkData(&h, d.X, d.Y), checkExtraNoise(d.Known, len(d.Y), h.Noise), checkExtraNoise(d.Noise, len(d.Y), 0)); err != nil {
		return fmt.Errorf("the saved model is invalid: %w", err)
	}
	m.adopt(&m.Options)
	// A matrix that was barely positive definite may not be so with another machine's rounding.
	for _, jitter := range []float64{0, 1e-13, 1e-10} {
		if inner.Noise = h.Noise + jitter*h.Variance; m.process.Condition(&inner, d) < 0 {
			return nil
		}
	}
	return errors.New("the saved model is invalid: its covariance matrix is singular")
}
