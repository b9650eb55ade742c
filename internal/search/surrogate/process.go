package surrogate

// A process is a fitted Gaussian process: an ensemble in the global model, and a single one, at its
// likeliest hyperparameters, in a local model or a classifier. Package kriging documents the methods.
type process interface {
	Len() int
	Cost() float64
	Variance() float64
	Noise() float64
	Evidence() float64

	Predict(mean, variance, x []float64)
	PredictGradient(dMean, dVariance, x []float64) (mean, variance float64)
	LeaveOneOut(mean, variance []float64)
	Fitted(i int) float64

	Add(x []float64, y, noise float64) bool
	Believe(x []float64, noise float64) (mean, variance float64, taken bool)
	Truncate(n int)
	SetValues(y []float64)
}
