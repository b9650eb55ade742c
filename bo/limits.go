package bo

// Input past one of these limits is refused at once. The package comment lists them for users.
const (
	maxParams      = 1024
	maxOptions     = 10_000 // options of a Choice, or values of a Levels
	maxText        = 1024   // bytes in a name or an option
	maxBatch       = 10_000 // points in one AskBatch, and Workers
	maxLinear      = 256
	maxConstraints = 1024

	// maxWhole bounds integers, and the number of steps in a range, so that a float64 holds
	// every value and every coordinate between two values.
	maxWhole = 1e15
)
