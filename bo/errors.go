package bo

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
)

// named puts the package's name before an error, unless that is nil.
func named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("bo: %w", err)
}

// prevented says what an error prevented, unless it is nil.
func prevented(what string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("bo: %s: %w", what, err)
}

// explain is like prevented, but the context's own error stays bare, for callers that compare it.
func explain(ctx context.Context, what string, err error) error {
	if err == ctx.Err() {
		return err
	}
	return prevented(what, err)
}

// wraps is errors.Is for a user's error. A nil pointer returned as an error can panic when it is
// unwrapped, and that must fail one trial, not end the program.
func wraps(err, target error) bool {
	defer func() { _ = recover() }()
	return errors.Is(err, target)
}

// panicError describes a recovered value. Called while the panic unwinds, it has the panic's stack.
func panicError(v any) error {
	if err, ok := v.(error); ok {
		return fmt.Errorf("panic: %w\n\n%s", err, debug.Stack())
	}
	return fmt.Errorf("panic: %v\n\n%s", v, debug.Stack())
}

// wrapped is the same for errors.As.
func wrapped[T error](err error) (target T, ok bool) {
	defer func() { _ = recover() }()
	ok = errors.As(err, &target)
	return target, ok
}
