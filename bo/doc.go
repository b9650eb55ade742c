// Package bo finds good settings for something that is expensive to try, by Bayesian optimisation.
// It fits a model to the results so far, and uses it to choose what to try next.
//
//	best, err := bo.Optimize(ctx, bo.Space{
//		bo.Float("rate", 1e-5, 1).Log(),
//		bo.Int("depth", 1, 12),
//		bo.Choice("codec", "zstd", "lz4"),
//	}, func(ctx context.Context, p bo.Point) (float64, error) {
//		return measure(ctx, p.Float("rate"), p.Int("depth"), p.Choice("codec"))
//	}, bo.Options{Budget: 100, Workers: 4})
//
// It minimises, unless [Options].Maximize is set. Values need no scaling, and may be noisy.
//
// # Spaces
//
// A [Space] lists the parameters: [Float], [Int], [Levels] for an ordered list of numbers, [Choice]
// for options without order, and [Bool]. [Param.Log] gives every decade equal attention,
// [Param.Step] puts values on a grid, and [Param.When] makes a parameter exist only under some
// options of another. A parameter with one value is a constant. The model ignores it, unless
// earlier results have other values for it.
//
// The model sees each point as it is evaluated, after rounding. No point is suggested twice unless
// its trial was abandoned or the study is noisy, so a finite space runs out: Run then ends, and Ask
// returns [ErrExhausted]. Options.Pool narrows a space to a list of points.
//
// # Running a study
//
// There are four ways to run one, each built on the next:
//
//   - [Tune] finds the best values for the tagged fields of a struct.
//   - [Optimize] searches a [Space] in one call.
//   - [New] and [Optimizer.Run] leave you the [Optimizer], to add earlier results before the run
//     and to read the trials after it. Run keeps Options.Workers evaluations going, with no barrier
//     between them, until the budget is spent, Options.Target is reached, Options.Patience runs out
//     or the context ends.
//   - [Optimizer.Ask] and [Optimizer.Tell] leave you the loop, for evaluations that happen in a
//     queue, on other machines or in a laboratory. Any number of trials may be pending, and results
//     may come in any order.
//
// [Optimizer.Best] is the best result observed. Under noise that is partly luck, and
// [Optimizer.Recommend] gives the trial that the model believes in. With Options.Noisy the search
// also measures points again, and Run returns that trial. [Optimizer.Predict] gives the model's
// estimate at any point. A noisy study with a default ends by reading its answer and the default in
// turn, and only that [Comparison] shows a gain.
//
// # Several objectives
//
// With Options.Goals a study seeks the trade-off among two to six objectives. Results come from
// [Objectives] or [Optimizer.TellValues]. [Optimizer.Front] returns the trials that no other
// dominates, and Best the best compromise among them.
//
// # Starting from what is known
//
// [Param.Default] gives today's settings, which are tried first. [Optimizer.Enqueue] names any other
// point to try. Options.Related passes in studies of similar tasks, as hints. Results of this very
// task come in through [Optimizer.Add], [Optimizer.AddAll] and [Optimizer.ImportCSV], and
// [Optimizer.Retract] takes a wrong one back.
//
// # Stopping trials early
//
// An evaluation that learns step by step can report its value so far to [Progress], which returns
// [ErrStopped] once the trial is unlikely to become the best.
//
// # Spending time
//
// Options.Allowance bounds what the trials may cost, as [Optimizer.Charge] or Run records it. A trial whose
// value passes [Optimizer.Cutoff] can be ended as [Censored], which [Timed] does for a function's run time.
//
// # Failures
//
// A trial can go wrong in two ways. It has Failed if the point is to blame: the evaluator returned
// an error, panicked, or gave a number that is not finite. The search then steers away. It is
// Abandoned if the run was lost, through a cancelled context or an error that wraps [ErrLost]. That
// costs no budget, and a result that turns up later is still taken.
//
// # Rules and constraints
//
// What is known before evaluating is a rule on inputs, and no suggestion breaks one. Give linear
// rules as Options.Linear, whose region is sampled directly however small it is, and any other as
// the function Options.Allowed.
//
// What is known only afterwards, such as the memory that a run used, is a constraint on the
// [Outcome]. A result is feasible when all of its constraints are at most 0, and only a feasible
// result can be the best.
//
// # Resuming
//
// With Options.Journal, every change is appended to a file of JSON Lines, and all but progress is
// on disk before the call that made it returns. Run the program again and the study carries on,
// starting with the trials that were pending. Bounds, options and rules may change between runs, and
// a parameter with a default may be added; names, kinds, goals and directions may not. One Optimizer
// at a time can have a journal open, but [Read] can look at it meanwhile. The error of a second [New]
// has a method Temporary, which reports true.
//
// [Optimizer.WriteCSV] and [Optimizer.WriteJSON] take the trials out.
//
// # Concurrency and randomness
//
// Every method of an Optimizer is safe for concurrent use, and a [Point], a [Param] and a
// [Strategy] are immutable. Models are fitted when they are needed, inside Ask, Predict and
// Recommend, which a context can interrupt; recording or reading a result never waits for one.
// No goroutine outlives the call that started it, and nothing is printed unless Options.Logger is set.
//
// On one machine, the same seed and the same sequence of calls give the same suggestions. With
// several workers the order of results, and so the sequence, can differ from run to run.
//
// # Limits
//
// Input past a limit is refused at once, with an error that names it.
//
//	parameters                          1,024
//	options or levels of a parameter    10,000
//	bytes in a name or an option        1,024
//	integers                            ±10^15
//	Linear rules                        256
//	rows of a Pool                      1,000,000
//	Goals                               6
//	constraints of a result             1,024
//	points in a batch, and Workers      10,000
//	a line of a journal                 16 MiB
//	a CSV file                          1 GiB
package bo
