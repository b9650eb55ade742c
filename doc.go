// Package bopro is Bayesian optimisation in pure Go: it finds the best settings of something that
// is expensive to evaluate, in few tries.
//
// This package holds no code. Start with [github.com/bopro-go/bopro/bo], and write a study as an
// HTML page with [github.com/bopro-go/bopro/bo/report].
//
// The optimiser runs on a regression library that works alone too: poe is a product of Gaussian-process experts
// for any number of rows, and gp has exact processes. With acq, which scores predictions, and sobol and lhs, which
// fill a cube, they make a search of your own. partition splits points, linalg factorises matrices, and testfunc
// holds functions with known minima.
package bopro
