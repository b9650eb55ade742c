package main

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/examples/tune/internal/reading"
)

// progress passes a command's learning curve, from either of its streams, to the study.
type progress struct {
	mu     sync.Mutex
	begun  bool
	step   int   // the last that was reported
	latest *int  // the last that was printed
	err    error // why the command is to end, such as [bo.ErrStopped]
}

// report takes the readings of one line, and says whether the command should go on. A value belongs to
// the latest step that was printed, and only the first at each whole step counts.
func (p *progress) report(ctx context.Context, m *measures, found map[string]reading.Reading) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if step, ok := found[inOutput(m.step)]; ok && (step.Err == nil || errors.Is(step.Err, reading.ErrFraction)) {
		at, _ := step.In("") // 1.5k is 1500, and any other unit is dropped
		if at = cmp.Or(at, step.Value); math.Abs(at) < math.MaxInt {
			whole := int(at)
			p.latest = &whole
		}
	}
	name := m.goals[0].Name
	if r, ok := found[inOutput(name)]; ok && r.Err == nil && p.err == nil && p.latest != nil && (!p.begun || *p.latest > p.step) {
		if v, err := m.units.convert(ctx, name, r); err == nil { // the result reports an error that lasts
			p.begun, p.step = true, *p.latest
			p.err = bo.Progress(ctx, p.step, v)
		}
	}
	return p.err == nil
}
