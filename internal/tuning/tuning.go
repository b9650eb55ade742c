// Package tuning holds the constants of the default search. The program in its folder fit
// shows what each is worth, and which way it should move.
package tuning

// Shares say how the trials are split among the main proposers. Only their ratios count.
type Shares struct{ Global, Coordinate, Local, Restart float64 }

// Total returns their sum.
func (s Shares) Total() float64 { return s.Global + s.Coordinate + s.Local + s.Restart }

// Constants are not negative, and are fitted on a logarithmic scale. A "doubt" is the
// standard deviation of a logarithm, a space is "rough" if all its axes are coarse, and d is the
// number of axes. A "hopeless" score is minus the logarithm of an expected gain in warped units.
type Constants struct {
	// The global model.
	GlobalScale      float64 // the expected length scale over √d: longer generalises sooner, and misses more
	GlobalScaleDoubt float64 // how readily the data overrule that
	ScaleSpread      float64 // how far one axis's length scale may stand from the others'
	NoiseLean        float64 // how strongly a smooth function is expected to have no noise
	GlobalKnee       float64 // the sharpest warp: lower attends more to good values; 8 or more fixes it
	AdditivePrice    float64 // the evidence that an additive term must add
	RefitGrowth      float64 // the growth of an expert between fits: accuracy against time
	RefitSize        float64 // the size at which that growth would be a doubling
	LimitEffort      float64 // operations of a likelihood beyond which constraints take turns to be fitted
	FitEffort        float64 // operations for one fit: accuracy against the longest ask

	// Coarse axes.
	LevelJump        float64 // times 1/d: how unlike its neighbours a level is expected to be
	LevelSlope       float64 // times 1/d: how unlike the two ends are
	SwitchJump       float64 // times 1/d: how much a switch is expected to change
	OptionJump       float64 // times 1/d: the same for a choice of more
	FactorDoubt      float64 // how readily the data overrule those four
	AdditiveOdds     float64 // main effects against interactions; 0 leaves the additive term out
	AdditiveDoubt    float64 // how readily the data overrule that
	AdditiveDecay    float64 // times d: higher lets a main effect be more jagged
	RoughNoise       float64 // the expected share of the variance that nothing explains
	RoughNoiseDoubt  float64 // how readily the data overrule that
	Ruggedness       float64 // the part of that share that is taken for truth rather than noise
	Pessimism        float64 // 1 plus how much worse than the results the rest is expected to be, in standard deviations
	MeanWeight       float64 // the results that this expectation is worth
	PriorVariance    float64 // the expected variance, as a multiple of the results'
	VarianceWeight   float64 // the results that this expectation is worth
	LogShift         float64 // of a rough space's warp: lower stretches the good end more
	EstimateLogShift float64 // the same for Predict and Recommend, which must not stretch noise
	GoalsLogShift    float64 // the same with several goals, whose whole range matters
	LogQuantile      float64 // the value from which the shift is measured
	LogNoiseShift    float64 // more shift, in standard deviations of noise, so as not to stretch that

	// Failures.
	FailureQuantile float64 // the value that stands in for a failure: higher shuns its neighbours more
	FailureNoise    float64 // the doubt about that value
	AccidentNoise   float64 // more doubt, at even odds that the failure was an accident
	FailureScale    float64 // the classifier's length scales, as a multiple of a goal's
	PriorAccidents  float64 // the prior rate of accidents: so many,
	PriorSuccesses  float64 // to so many successes
	AccidentOdds    float64 // the prior odds that all failures are accidents: walls that are not there against wasted trials
	Recklessness    float64 // the power of that probability that gives the share of turns that ignore failure
	Wariness        float64 // the power of the chance of success: failed trials against nearing an edge
	RoughWariness   float64 // the same where stand-in values do most of that work
	Tolerated       float64 // the share of recent trials that fail at which that power doubles

	// Noise and wrong readings.
	Inlier                 float64 // standard deviations within which a repeat counts: waste against spikes
	SingleReading          float64 // how much less sure a lone reading is, since it may be a spike
	SpikeAbove, SpikeBelow float64 // standard deviations from the others' prediction beyond which a reading is discounted,
	SmoothSpike            float64 // the same either way, where close points leave less doubt about the noise,
	SpikeNoise             float64 // and how steeply
	OutlierGap             float64 // times the others' range: how good is too good to be true
	OutlierPatience        float64 // times d+2: trials spent on looking for such a peak
	BelievedHope           float64 // the part of a pending point's variance that counts as gain already: higher spreads a batch
	Caution                float64 // standard deviations that Recommend holds against a result
	RoughCaution           float64 // the same in a rough space
	FeasibleMargin         float64 // standard deviations by which it must keep a noisy constraint
	IntervalWidth          float64 // the factor that makes intervals honest after repeats

	// Related studies.
	RelatedTrust    float64 // the expected weight of their mean
	RelatedShared   float64 // the doubt about that: higher drops misleading studies sooner
	RelatedOwn      float64 // how far one study's weight may stand from the others'
	RelatedDoubt    float64 // how readily the data overrule those two
	RelatedVariance float64 // what they are expected to leave unexplained
	TransferTrials  float64 // opening trials at their best points

	// Local models.
	LocalScale       float64 // the expected length scale, in the neighbourhood's extent
	LocalScaleDoubt  float64 // how readily the data overrule that
	LocalKnee        float64 // the sharpest warp
	NarrowView       float64 // neighbours per axis: detail against reach
	WideView         float64 // the most for a smooth function
	LocalRadius      float64 // the share of the neighbours that the trust region is measured by
	SmoothScale      float64 // an RBF kernel's length scales over Matérn's; 0 never tries one
	TurnPrice        float64 // the evidence per axis that a turned frame must add
	NoisyShare       float64 // of the variance: more noise than this, and the model is trusted over readings
	DrowningShare    float64 // more than this, and the neighbourhood grows
	NoisyFitEffort   float64 // operations for one fit under noise
	LocalEffort      float64 // operations per result for fits: accuracy against time
	NoisyLocalEffort float64 // the same under noise

	// The trust region.
	LocalStart                     float64 // results per axis before it starts
	FirstTrust, MinTrust, MaxTrust float64 // its size, in the neighbourhood's radius
	TrustGrowth, TrustDecay        float64 // its change after a gain and a miss
	Pinning                        float64 // times the square of their misses: turns for which coarse axes keep still
	Greed                          float64 // on its variance: lower converges faster, and stalls more
	LocalStandby                   float64 // the share above which a restart gets the turns that others pass

	// Scores and candidates.
	GlobalBoldness     float64 // on the global variance: exploring against exploiting
	RoughBoldness      float64 // the same in a rough space
	EndBonus           float64 // the log prior of a level at an end of its range: monotone effects against inner optima
	EndMemory          float64 // the results at that end that halve it
	EndPrior           float64 // the leaders that it is worth against those that lie elsewhere
	GlobalMargin       float64 // the least gain that the global search wants
	GlobalHopeless     float64 // the score at which it passes its turn
	CoordinateHopeless float64 // the same for coordinate search
	LongShot           float64 // the share of hopeless turns that are taken all the same
	CoordinateGap      float64 // the least move of coordinate search
	GlobalCandidates   float64 // the most random candidates: thoroughness against time
	RoughCandidates    float64 // the same in a rough space
	LocalCandidates    float64 // those in a trust region
	SearchEffort       float64 // operations for the global candidates
	ClimbEffort        float64 // the same for a climb
	ClimbEvaluations   float64 // of the gradient, from the best candidate
	Elite              float64 // best results round which a rough space is searched

	// The schedule.
	RoughOpening             float64 // the points of the opening in a rough space
	Horizon                  float64 // times d: the budget that is assumed if none is given
	Ending                   float64 // the part of the budget that is kept for polishing
	Descending               float64 // the promise above which the basin is still being descended
	Stuck                    float64 // times d+2: misses after which it is not
	EarlyGlobal, LateGlobal  float64 // the global search's share while descending
	CoordinateRatio          float64 // coordinate search's, as a multiple of that
	EarlyRestart             float64 // the restart's
	DefaultShares            Shares  // at first, after a good default
	PolishingShares          Shares  // once the basin promises little
	EndingShares             Shares  // at the end of the budget
	SpentShares              Shares  // once it promises nothing
	RoughShares              Shares  // in a rough space or a pool,
	LateCoordinate           float64 // and the factor on coordinate search's there by the end of the budget
	RuggedError, SmoothError float64 // what a local model leaves unexplained where a rough space is rugged, and smooth
	SmoothLocal              float64 // the factor on the trust region's share in the second case,
	SmoothBoldness           float64 // and the global search's boldness
	FrontShares              Shares  // with several goals

	// Restarts.
	RestartPromise  float64 // the incumbent's promise below which another basin is urgent
	RestartUrgency  float64 // its share then, against the rest
	RestartTrials   float64 // times d: how long that lasts
	RestartHopeful  float64 // the part of the gap that it must promise to stay urgent
	RestartHopeless float64 // the part below which it gives up
	RestartElitism  float64 // a good start against a distant one
	MixedRestart    float64 // the factor on its share where coarse axes give other ways out of a basin
	Ridge           float64 // the rise that parts two basins

	// Options.
	OptionsStart       float64 // results per axis before they are tried at the incumbent
	OptionsShare       float64 // their share then
	OptionsReach       float64 // the squared distance within which an old try counts
	OptionsRecentReach float64 // the same for a recent one
	OptionsDeadline    float64 // the part of the budget within which every option should be seen
	OptionsPace        float64 // how hard that is pressed

	// The trend.
	TrendStart   float64 // trials per axis before it starts
	TrendShare   float64 // its share then
	TrendClear   float64 // the unexplained variance below which the cloud narrows
	TrendDrowned float64 // that above which it widens

	// Replication.
	EarlyReplication     float64 // the odds of a repeat: knowing the leaders against finding better ones
	LateReplication      float64 // the same at the end,
	ReplicationEnding    float64 // which is this part of the budget
	SmoothReplication    float64 // the factor on those where points can be close
	ReplicationLookahead float64 // readings by which a point's worth is judged
	ReplicationHopeless  float64 // the worth at which it passes

	// Several goals.
	FrontBoldness   float64 // on the variances: exploring against filling the front
	FrontElite      float64 // points of the front round which candidates are drawn
	ReferenceMargin float64 // of the front's span: its ends against its middle
	NarrowFront     float64 // of a goal's typical size: the least margin
}

// Fitted are the constants in use.
var Fitted = Constants{
	GlobalScale: 0.39, GlobalScaleDoubt: 0.85, ScaleSpread: 0.37, NoiseLean: 0.23, GlobalKnee: 0.06,
	AdditivePrice: 0.65, RefitGrowth: 0.05, RefitSize: 1500, LimitEffort: 1.5e6, FitEffort: 5e8,

	LevelJump: 0.04, LevelSlope: 2.3, SwitchJump: 1, OptionJump: 0.75, FactorDoubt: 1.5,
	AdditiveOdds: 0.85, AdditiveDoubt: 0.8, AdditiveDecay: 1.1, RoughNoise: 0.0065, RoughNoiseDoubt: 1, Ruggedness: 0.45,
	Pessimism: 1.13, MeanWeight: 2.5, PriorVariance: 1.2, VarianceWeight: 3.7,
	LogShift: 0.42, EstimateLogShift: 3, GoalsLogShift: 1, LogQuantile: 0.31, LogNoiseShift: 5.5,

	FailureQuantile: 0.64, FailureNoise: 0.032, AccidentNoise: 0.16, FailureScale: 1.5,
	PriorAccidents: 0.1, PriorSuccesses: 4, AccidentOdds: 0.3, Recklessness: 0.33, Wariness: 4, Tolerated: 0.075, RoughWariness: 0.2,

	Inlier: 3, SingleReading: 1.35, SpikeAbove: 1.5, SpikeBelow: 3.5, SmoothSpike: 2.1, SpikeNoise: 5,
	OutlierGap: 3, OutlierPatience: 4, BelievedHope: 0.2,
	Caution: 3, RoughCaution: 1, FeasibleMargin: 2.3, IntervalWidth: 1.6,

	RelatedTrust: 0.7, RelatedShared: 0.7, RelatedOwn: 0.7, RelatedDoubt: 0.7, RelatedVariance: 0.5, TransferTrials: 3.5,

	LocalScale: 1.2, LocalScaleDoubt: 1.2, LocalKnee: 0.7, NarrowView: 6, WideView: 17, LocalRadius: 0.45,
	SmoothScale: 0.4, TurnPrice: 1.2, NoisyShare: 0.03, DrowningShare: 0.19,
	NoisyFitEffort: 5e7, LocalEffort: 8e6, NoisyLocalEffort: 3.5e5,

	LocalStart: 4.3, FirstTrust: 0.6, MinTrust: 0.14, MaxTrust: 2, TrustGrowth: 0.12, TrustDecay: 0.186,
	Pinning: 0.7, Greed: 0.62, LocalStandby: 0.25,

	GlobalBoldness: 1.15, RoughBoldness: 2.6, EndBonus: 1.1, EndMemory: 19, EndPrior: 6, GlobalMargin: 2e-4,
	GlobalHopeless: 17, CoordinateHopeless: 9.9, LongShot: 0.15, CoordinateGap: 0.07,
	GlobalCandidates: 480, RoughCandidates: 160, LocalCandidates: 96, SearchEffort: 1e7,
	ClimbEffort: 4e6, ClimbEvaluations: 25, Elite: 3,

	RoughOpening: 3, Horizon: 25, Ending: 0.29, Descending: 4e-4, Stuck: 4.3,
	EarlyGlobal: 0.65, LateGlobal: 0.1, CoordinateRatio: 1.6, EarlyRestart: 0.07,
	DefaultShares:   Shares{Global: 0.25, Coordinate: 0.15, Local: 1},
	PolishingShares: Shares{Global: 0.23, Coordinate: 0.37, Local: 1.6, Restart: 0.46},
	EndingShares:    Shares{Global: 0.11, Coordinate: 0.18, Local: 0.9, Restart: 0.11},
	SpentShares:     Shares{Global: 0.23, Coordinate: 0.37, Local: 0.02, Restart: 0.46},
	RoughShares:     Shares{Global: 1, Coordinate: 0.12, Local: 0.16},
	LateCoordinate:  3,

	RuggedError: 0.33, SmoothError: 0.16, SmoothLocal: 10, SmoothBoldness: 0.4,
	FrontShares: Shares{Global: 1, Coordinate: 0.05},

	RestartPromise: 0.009, MixedRestart: 0.7, RestartUrgency: 4.2, RestartTrials: 5,
	RestartHopeful: 0.1, RestartHopeless: 0.002, RestartElitism: 7.9, Ridge: 0.006,

	OptionsStart: 5.5, OptionsShare: 2.5, OptionsReach: 0.2, OptionsRecentReach: 2.1, OptionsDeadline: 0.7, OptionsPace: 0.7,

	TrendStart: 50, TrendShare: 0.7, TrendClear: 0.15, TrendDrowned: 0.7,

	EarlyReplication: 0.15, LateReplication: 3.3, ReplicationEnding: 0.25, SmoothReplication: 0.75,
	ReplicationLookahead: 2.5, ReplicationHopeless: 15,

	FrontBoldness: 1, FrontElite: 6, ReferenceMargin: 0.15, NarrowFront: 0.1,
}
