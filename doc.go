// Package bopro is Bayesian optimisation in pure Go: it finds the best settings of something that
// is expensive to evaluate, in few tries.
//
// This package holds no code. Start with [github.com/bopro-go/bopro/bo], and write a study as an
// HTML page with [github.com/bopro-go/bopro/bo/report].
//
// The layers underneath work alone too: gp and poe are regression by one Gaussian process and by a
// product of many, acq scores predictions, sobol and lhs fill a cube, partition splits points,
// linalg factorises matrices, and testfunc holds functions with known minima.
package bopro
