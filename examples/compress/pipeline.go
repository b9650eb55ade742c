package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"sync"
)

// A pipeline compresses blocks side by side. Each block becomes one member of a
// gzip file, and any gzip reader joins them again.
type pipeline struct {
	level, blockSize, workers int
}

func (p pipeline) compress(data []byte) ([]byte, error) {
	members := make([][]byte, (len(data)+p.blockSize-1)/p.blockSize)
	errs := make([]error, p.workers)
	var wg sync.WaitGroup
	for worker := range p.workers {
		wg.Add(1)
		go func() {
			defer wg.Done()
			errs[worker] = p.compressShare(members, data, worker)
		}()
	}
	wg.Wait()
	return bytes.Join(members, nil), errors.Join(errs...)
}

// compressShare fills the members that fall to one worker.
func (p pipeline) compressShare(members [][]byte, data []byte, worker int) error {
	w, err := gzip.NewWriterLevel(nil, p.level)
	if err != nil {
		return err
	}
	for i := worker; i < len(members); i += p.workers {
		var member bytes.Buffer
		w.Reset(&member)
		rest := data[i*p.blockSize:]
		_, err := w.Write(rest[:min(p.blockSize, len(rest))])
		if err := errors.Join(err, w.Close()); err != nil {
			return err
		}
		members[i] = member.Bytes()
	}
	return nil
}
