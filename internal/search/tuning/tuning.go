// Package tuning holds the fitted constants of the default search. The program in its folder fit
// shows what each is worth, and which way it should move.
package tuning

// Constants are not negative, and are fitted on a logarithmic scale. A "doubt" is the standard
// deviation of a logarithm, and d is the number of axes. Limits on time are not fitted, and stand beside
// the code that they limit.
type Constants struct {
	Prior

	// The global model's values.
	Shift          float64 // the expected shift of the logarithm, in typical gaps from the best: lower stretches the good end more
	WideShift      float64 // the same where the whole range matters: with several goals, and for Predict and Recommend
	ShiftDoubt     float64 // how readily the data overrule that
	NoiseShift     float64 // more shift, in standard deviations of noise, so as not to stretch that
	PriorVariance  float64 // the expected variance, as a multiple of the results'
	VarianceWeight float64 // the results that this expectation is worth
	Ruggedness     float64 // the part of the fitted noise that is taken for true detail, until repeats tell
	SumPrice       float64 // the evidence that a plain sum over the axes must add
	PriorCuts      float64 // steps that an axis is credited with, however many results tie along it
	SumRange       float64 // the distance within which the terms of such a sum are expected to bend

	// Failures.
	FailureQuantile float64 // the value that stands in for a failure: higher shuns its neighbours more
	FailureNoise    float64 // the doubt about that value, at even odds that the failure was an accident
	FailureScale    float64 // the classifier's expected length scale over √d
	PriorAccidents  float64 // accidents that are counted before any is seen
	AccidentOdds    float64 // the prior odds that all failures are accidents: walls that are not there against wasted trials
	GlobalWariness  float64 // the power of the chance of success, where stand-in values do most of the work
	LocalWariness   float64 // the same in a trust region: failed trials against nearing an edge
	Tolerated       float64 // the share of recent trials that fail at which those powers double

	// Noise and wrong readings.
	Inlier         float64 // standard deviations within which a repeat counts: waste against spikes
	SingleReading  float64 // how much less sure a lone reading is, since it may be a spike
	Spike          float64 // standard deviations above the others' prediction beyond which a reading is discounted,
	SpikeNoise     float64 // and how steeply
	Caution        float64 // standard deviations that Recommend holds against a result
	RepeatCaution  float64 // the same once repeats have told the noise
	FeasibleMargin float64 // standard deviations by which it must keep a noisy constraint
	IntervalWidth  float64 // the factor that makes intervals honest after repeats

	// Related studies.
	RelatedTrust float64 // their expected correlation with this one, and the standard deviation of every weight

	// Local models.
	LocalScale    float64 // the expected length scale, in the neighbourhood's extent
	ScaleSpread   float64 // how far one axis's length scale may stand from the others'
	NoiseLean     float64 // how strongly a smooth function is expected to have no noise
	LocalKnee     float64 // the sharpest warp
	NarrowView    float64 // neighbours per axis: detail against reach
	WideView      float64 // the most for a smooth function
	SmoothScale   float64 // an RBF kernel's length scales over Matérn's; 0 never tries one
	TurnPrice     float64 // the evidence per axis that a turned frame must add
	NoisyShare    float64 // of the variance: more noise than this, and the model is trusted over readings
	DrowningShare float64 // more than this, and the neighbourhood grows

	// The global search.
	Opening      float64 // points before there is a model
	Boldness     float64 // on the variance at first, and its root at the end: exploring against exploiting
	Margin       float64 // over the number of results: the least gain that is wanted, in warped units
	Timidity     float64 // takes its place with several goals, or where related studies have explored
	BelievedHope float64 // the part of a pending point's variance that counts as gain already: higher spreads a batch
	ChangePrice  float64 // what leaving one default takes from a score

	// The trust region.
	LocalStart  float64 // results per axis before it starts
	LocalShare  float64 // its turns for each of the global search's, at full skill and at the end of the budget
	LocalGrowth float64 // the logarithm of how much that grows through the budget
	Predictable float64 // the error of a local model at which it has half its skill
	LeastSkill  float64 // what it is credited with however it errs
	Horizon     float64 // times d: the budget that is assumed if none is given
	MinTrust    float64 // its least size, in the neighbourhood's radius
	TrustRate   float64 // the logarithm of its change after a gain or a miss

	// Other basins.
	Settled         float64 // the incumbent's promise below which they are sought
	RestartShare    float64 // their turns then, at full skill, over the square of the part of the budget that is left
	RestartHopeless float64 // the part of the gap that a restart must promise, or give up
	RestartElitism  float64 // a good start against a distant one
	TrendStart      float64 // trials per axis before the trend starts
	TrendClear      float64 // the unexplained variance below which its cloud narrows
	TrendDrowned    float64 // that above which it widens

	OptionsDeadline float64 // the part of the budget within which every option should be seen
	VicinityShare   float64 // turns round good defaults, for each other turn

	// Replication.
	EarlyReplication     float64 // the odds of a repeat: knowing the leaders against finding better ones
	LateReplication      float64 // the same at the end
	Ending               float64 // the part of the budget that is its end
	ReplicationLookahead float64 // readings by which a point's worth is judged

	// Several goals.
	ReferenceMargin float64 // of the front's span: its ends against its middle
	ReferenceReach  float64 // the most by which a turn widens that
}

// A Prior is what the global model expects of its hyperparameters.
type Prior struct {
	Total        float64 // the sum of the axes' inverse squared length scales
	TotalDoubt   float64 // how readily the data overrule that
	Spread       float64 // the doubt about an axis's relevance: higher lets a few carry everything
	Option       float64 // the squared distance between two options, where that across a range is 1
	Bend         float64 // the doubt about an axis's warp
	Range        float64 // the distance within which the effect of one axis bends
	AdditiveOdds float64 // such effects against interactions
	Linear       float64 // their straight part against the rest
	Noise        float64 // as a part of the variance
	NoiseTail    float64 // how much more readily the data raise that than lower it
	Blur         float64 // more noise for the worst value, and by the cube of their ranks for the others
	Doubt        float64 // how readily the data overrule the odds, the straight part, smoothness and noise
	SpreadDoubt  float64 // the same for Spread, Bend, Range and Blur
	Heat         float64 // the likelihood's temperature: 1 samples the posterior, and lower keeps nearer its peak
}

// Fitted are the constants in use.
var Fitted = Constants{
	Prior: Prior{
		Total: 4.3, TotalDoubt: 0.9, Spread: 1.7, Option: 0.35, Bend: 0.45, Range: 0.9,
		AdditiveOdds: .3, Linear: .95, Noise: 3e-4, NoiseTail: .5, Blur: .016, Doubt: 1.6, SpreadDoubt: 0.55, Heat: .36,
	},
	Shift: .85, WideShift: 3, ShiftDoubt: 0.7, NoiseShift: 15, PriorVariance: 2, VarianceWeight: 3, Ruggedness: .1, SumPrice: 1, SumRange: 0.4,
	PriorCuts: .1,

	FailureQuantile: 0.6, FailureNoise: 0.16, FailureScale: 0.6, PriorAccidents: 0.1, AccidentOdds: 0.3,
	GlobalWariness: 1, LocalWariness: 5, Tolerated: 0.075,

	Inlier: 3, SingleReading: 1.35, Spike: 2.1, SpikeNoise: 5, Caution: 2.3, RepeatCaution: 0.8, FeasibleMargin: 1.8, IntervalWidth: 1.6,

	RelatedTrust: 0.7,

	LocalScale: 1.2, ScaleSpread: 0.37, NoiseLean: 0.23, LocalKnee: 0.7, NarrowView: 6, WideView: 17,
	SmoothScale: 0.4, TurnPrice: 1.2, NoisyShare: 0.03, DrowningShare: 0.19,

	Opening: 4, Boldness: 1.5, Margin: .6, Timidity: .35, BelievedHope: 0.2, ChangePrice: .15,

	LocalStart: 6, LocalShare: 10, LocalGrowth: 3.6, Predictable: .18, LeastSkill: .04, Horizon: 25, MinTrust: 0.14, TrustRate: 0.15,

	Settled: 6e-4, RestartShare: 7.5, RestartHopeless: 0.005, RestartElitism: 4, TrendStart: 50, TrendClear: 0.15, TrendDrowned: 0.7,

	OptionsDeadline: 0.7, VicinityShare: 3,

	EarlyReplication: .11, LateReplication: 2.3, Ending: 0.25, ReplicationLookahead: 2.5,

	ReferenceMargin: .12, ReferenceReach: 100,
}
