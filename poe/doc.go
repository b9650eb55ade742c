// Package poe is regression by a product of small Gaussian-process experts, for five rows or for millions.
// It predicts a mean and a calibrated variance, takes rows one by one, and can be saved.
//
// Points are flat row-major slices, as in package gp. Neither they nor the values need scaling, and
// results do not depend on the number of threads. Bad data gives an error. Slices of the wrong length, or
// a question to a model that has no data, are mistakes, and panic.
//
// # The default: shared hyperparameters
//
// With zero [Options], all experts share one flexible kernel, which learns how much each input matters, a
// warp of its scale, and the directions along which the function varies. Up to about a thousand rows, each
// expert has all of them and its own sample of the hyperparameters, and their predictions are averaged.
// Beyond that, experts have overlapping neighbourhoods of a few hundred rows, and fade into each other.
// The variance at a point is corrected by the left-out residuals near it.
//
// [Model.Condition] makes the same experts with hyperparameters that you give.
//
// # The plain product
//
// Some options, such as ExpertSize, choose the plain product of Y. H. Ong's BO-pro-c instead. The data are
// split into parts, each with an expert and hyperparameters of its own, and a prediction asks the nearest.
// It is faster and rougher: its mean steps where the nearest experts change.
package poe
