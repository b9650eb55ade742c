package problems

// A Suite is a named set of test functions.
type Suite struct {
	Name     string
	Problems []Function
}

func plain(name string, budget, batch int, noise, peerRegret float64, peer string) Function {
	return Function{name: name, budget: budget, batch: batch, noise: noise, Peer: peer, PeerRegret: peerRegret}
}

func shifted(name string, budget, batch int, noise float64) Function {
	return Function{name: name, budget: budget, batch: batch, noise: noise, shift: true}
}

// Rotated returns a test function that each seed shifts and rotates.
func Rotated(name string, budget, batch int, noise float64) Function {
	p := shifted(name, budget, batch, noise)
	p.turn = true
	return p
}

func discrete(p Function, integers, choices int) Function {
	p.integers, p.choices = integers, choices
	return p
}

// Everyday is the first of the Suites.
var Everyday = []Function{
	plain("branin-2", 100, 1, 0, -10.95, "Optuna GP"),
	plain("goldstein-price-2", 100, 1, 0, -2.30, "CMA-ES"),
	plain("rosenbrock-4", 100, 1, 0, 1.34, "TuRBO"),
	plain("styblinski-tang-5", 100, 1, 0, 2.59, "Optuna TPE"),
	plain("hartmann-6", 100, 1, 0, -8.90, "Optuna GP"),
	plain("levy-8", 100, 1, 0, 0.71, "Optuna GP"),
}

// Suites lists them all. The peers' figures are recorded ones; see docs/benchmarks/functions.md.
var Suites = []Suite{
	{"everyday", Everyday},
	{"paper", []Function{
		plain("ackley-5", 250, 5, 0.5, 0.56, "CMA-ES"),
		plain("levy-5", 250, 5, 0.5, -1.00, "CMA-ES"),
		plain("rastrigin-5", 250, 5, 0.5, 1.94, "TuRBO"),
		plain("rosenbrock-5", 250, 5, 0.5, 1.42, "TuRBO"),
		plain("ackley-10", 500, 10, 0.5, 0.99, "CMA-ES"),
		plain("levy-10", 500, 10, 0.5, -0.16, "CMA-ES"),
		plain("rastrigin-10", 500, 10, 0.5, 3.47, "TuRBO"),
		plain("rosenbrock-10", 500, 10, 0.5, 3.40, "TuRBO"),
	}},
	{"mixed", []Function{
		plain("int-rosenbrock-6", 100, 1, 0, 1.96, "Optuna GP"),
		plain("choice-hartmann-8", 100, 1, 0, -4.07, "Optuna GP"),
	}},
	{"wide", []Function{
		plain("levy-30", 400, 10, 0, 2.28, "TuRBO"),
		plain("padded-hartmann-50", 400, 10, 0, -4.89, "TuRBO"),
	}},
	{"moved", []Function{
		Rotated("ellipsoid-5", 100, 1, 0),
		Rotated("rosenbrock-3", 100, 1, 0),
		Rotated("sharp-ridge-4", 100, 1, 0),
		Rotated("different-powers-6", 100, 1, 0),
		Rotated("abs-sum-5", 100, 1, 0),
		Rotated("step-5", 100, 1, 0),
		Rotated("ackley-4", 100, 1, 0),
		Rotated("levy-6", 150, 1, 0),
		Rotated("rastrigin-4", 150, 1, 0),
		Rotated("styblinski-tang-4", 100, 1, 0),
		Rotated("griewank-6", 100, 1, 0),
		Rotated("hartmann-6", 100, 1, 0),
		shifted("zakharov-8", 150, 1, 0),
		shifted("dixon-price-5", 100, 1, 0),
		shifted("schwefel-4", 100, 1, 0),
		shifted("shekel-4", 150, 1, 0),
		shifted("michalewicz-5", 150, 1, 0),
		shifted("eggholder-2", 100, 1, 0),
		shifted("branin-2", 30, 1, 0),
		shifted("hartmann-6", 100, 1, 0.1),
		Rotated("ackley-6", 240, 6, 0.5),
		Rotated("levy-6", 240, 6, 0.5),
		Rotated("rastrigin-6", 240, 6, 0.5),
		shifted("sphere-8", 160, 4, 2),
	}},
	{"discrete", []Function{
		discrete(Rotated("ellipsoid-6", 100, 1, 0), 3, 0),
		discrete(shifted("ackley-6", 100, 1, 0), 2, 2),
		discrete(shifted("hartmann-6", 100, 1, 0), 1, 2),
		discrete(Rotated("levy-6", 100, 1, 0), 0, 3),
		discrete(Rotated("different-powers-8", 100, 1, 0), 3, 3),
		discrete(shifted("rosenbrock-5", 100, 1, 0), 5, 0),
	}},
}

// Designs are engineering problems with constraints.
var Designs = []Function{
	{name: "pressure-vessel-4", budget: 150, batch: 1},
	{name: "spring-3", budget: 150, batch: 1},
	{name: "speed-reducer-7", budget: 150, batch: 1},
}

// Long holds studies that outgrow one expert.
var Long = []Function{
	Rotated("rastrigin-10", 1500, 1, 0),
	Rotated("ackley-10", 1500, 10, 0.5),
	Rotated("levy-20", 1500, 10, 0),
	shifted("schwefel-10", 1500, 5, 0),
}
