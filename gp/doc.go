// Package gp is exact Gaussian-process regression: a constant mean, a kernel with one length
// scale per input, Gaussian noise, and hyperparameters that maximise the marginal likelihood.
//
// Points are flat row-major slices, and neither they nor the values need scaling. A fit to n
// points costs about n³ operations for each of some tens of likelihood evaluations, and a
// prediction n² for each point. Beyond a few thousand points, use package poe.
//
// A [Model] is one such process. An [Ensemble] is a few with sampled hyperparameters, which suits a search, and
// a [Classifier] learns where an event happens.
//
// Bad data gives an error. Slices of the wrong length, or a question to a model that has no
// data, are mistakes, and panic.
package gp
