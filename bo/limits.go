package bo

// Input past one of these limits is refused at once, as is input past those of package space. The
// package comment lists them for users.
const (
	maxBatch       = 10_000 // points in one AskBatch, and Workers
	maxConstraints = 1024
	maxGoals       = 6
)
