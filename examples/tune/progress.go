package main

import (
	"context"
	"math"
	"sync"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/examples/tune/internal/reading"
)

// progress passes a command's learning curve, from either of its streams, to the study.
type progress struct {
	mu    sync.Mutex
	begun bool
	step  int
	err   error // why the command is to end, such as [bo.ErrStopped]
}

// report takes the readings of one line, and says whether the command should go
// on. Only the first finite value at each whole step counts.
func (p *progress) report(ctx context.Context, step, value reading.Reading) bool {
	if step == "" || value == "" {
		return true
	}
	at, _, stepErr := step.Number()
	v, _, valueErr := value.Number()
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.err == nil && stepErr == nil && valueErr == nil && math.Abs(at) < math.MaxInt && (!p.begun || int(at) > p.step) {
		p.begun, p.step = true, int(at)
		p.err = bo.Progress(ctx, p.step, v)
	}
	return p.err == nil
}
