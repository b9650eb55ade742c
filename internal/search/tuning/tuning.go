// Package tuning holds the fitted constants of the default search. The program internal/bench/fit
// shows what each is worth, and which way it should move.
package tuning

// Constants are not negative, and are fitted on a logarithmic scale; d is the number of axes. Limits on time are
// not fitted, and stand beside the code that they limit. The prior of the global model belongs to gp.Ensemble.
type Constants struct {
	// The global model's values.
	Shift           float64 // of the logarithm, in typical gaps from the best: lower stretches the good end more
	WideShift       float64 // the same where the whole range matters: with several goals, and for Predict and Recommend
	ShiftPenalty    float64 // the log likelihood that a smaller shift must gain
	NoiseShift      float64 // more shift, in standard deviations of noise, so as not to stretch that
	AdditivePenalty float64 // the evidence that the additive model must add
	PriorCuts       float64 // steps that an axis is credited with, however many results tie along it

	// Failures.
	FailureQuantile   float64 // the value that is imputed for a failure: higher shuns its neighbours more
	FailureNoise      float64 // the variance of that value, at even odds that the failure was an accident
	FailureScale      float64 // the classifier's expected length scale over √d
	AccidentOdds      float64 // the prior odds that all failures are accidents: walls that are not there against wasted trials
	GlobalExponent    float64 // of the chance of success, where imputed values do most of the work
	LocalExponent     float64 // the same in a trust region: failed trials against nearing an edge
	ToleratedFailures float64 // the share of recent trials that fail at which those exponents double

	// Noise.
	Inlier         float64 // standard deviations within which a repeat counts: waste against spikes
	SingleReading  float64 // how much less sure a lone reading is, since it may be a spike
	Kappa          float64 // standard deviations that Recommend holds against a result
	RepeatKappa    float64 // the same once there are repeats
	NuggetShare    float64 // the part of a residual that it takes for true detail, until there are repeats
	FeasibleMargin float64 // standard deviations by which it must keep a noisy constraint

	RelatedCorrelation float64 // that is expected of related studies with this one, and the standard deviation of every weight

	// Local models.
	LocalScale      float64 // the expected length scale, in the neighbourhood's extent
	ScaleSpread     float64 // how far one axis's length scale may stand from the others'
	NoiseLean       float64 // how strongly a smooth function is expected to have no noise
	LocalKnee       float64 // of the sharpest transform
	FewNeighbours   float64 // per axis: detail against reach
	ManyNeighbours  float64 // the most for a smooth function
	SmoothScale     float64 // an RBF kernel's length scales over Matérn's; 0 never tries one
	RotationPenalty float64 // the evidence per axis that a rotated frame must add
	NoisyShare      float64 // of the variance: more noise than this, and the model is trusted over readings
	GrowthShare     float64 // more than this, and the neighbourhood grows

	// The global search.
	Opening            float64 // points before there is a model
	VarianceMultiplier float64 // at first, and its root at the end: exploring against exploiting
	GreedyMultiplier   float64 // takes its place with several goals, or where related studies have explored
	Margin             float64 // over the number of results: the least gain that is wanted, in transformed units
	PendingVariance    float64 // the part of a pending point's variance that counts as gain already: higher spreads a batch
	ChangePenalty      float64 // what leaving one default takes from a score

	// The trust region.
	LocalStart   float64 // results per axis before it starts
	LocalShare   float64 // its turns for each of the global search's, at full skill and at the end of the budget
	LocalGrowth  float64 // the logarithm of how much that grows through the budget
	DefaultShare float64 // its turns before that, round a default that beat the opening
	HalfSkill    float64 // the relative error of a local model at which it has half its skill
	LeastSkill   float64 // what it is credited with however it errs
	Horizon      float64 // times d: the budget that is assumed if none is given
	MinTrust     float64 // its least size, in the neighbourhood's radius
	TrustRate    float64 // the logarithm of its change after a gain or a miss

	OptionsDeadline float64 // the part of the budget within which every option should be seen

	// Replication.
	EarlyReplication     float64 // the odds of a repeat: knowing the leaders against finding better ones
	LateReplication      float64 // the same at the end
	Ending               float64 // the part of the budget that is its end
	ReplicationLookahead float64 // readings by which a point's worth is judged

	// Several goals.
	ReferenceMargin float64 // of the front's span: its ends against its middle
	ReferenceReach  float64 // the most by which a suggestion widens that
}

// Fitted are the constants in use.
var Fitted = Constants{
	Shift: .85, WideShift: 3, ShiftPenalty: 2.5, NoiseShift: 15, AdditivePenalty: 1, PriorCuts: .1,

	FailureQuantile: 0.6, FailureNoise: 0.3, FailureScale: 0.6, AccidentOdds: 0.3,
	GlobalExponent: 1, LocalExponent: 5, ToleratedFailures: 0.075,

	Inlier: 3, SingleReading: 1.35, Kappa: 1.5, RepeatKappa: 0.5, NuggetShare: 0.25, FeasibleMargin: 1.8,

	RelatedCorrelation: 0.7,

	LocalScale: 1.2, ScaleSpread: 0.37, NoiseLean: 0.23, LocalKnee: 0.7, FewNeighbours: 6, ManyNeighbours: 17,
	SmoothScale: 0.4, RotationPenalty: 1.2, NoisyShare: 0.03, GrowthShare: 0.19,

	Opening: 4, VarianceMultiplier: 1.5, GreedyMultiplier: .35, Margin: .6, PendingVariance: 0.2, ChangePenalty: .15,

	LocalStart: 6, LocalShare: 10, LocalGrowth: 3.6, DefaultShare: 3, HalfSkill: .18, LeastSkill: .04, Horizon: 25, MinTrust: 0.14, TrustRate: 0.15,

	OptionsDeadline: 0.7,

	EarlyReplication: .11, LateReplication: 2.3, Ending: 0.25, ReplicationLookahead: 2.5,

	ReferenceMargin: .12, ReferenceReach: 100,
}
