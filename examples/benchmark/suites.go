package main

type suite struct {
	name     string
	problems []problem
}

func plain(name string, budget, batch int, noise, peerRegret float64, peer string) problem {
	return problem{name: name, budget: budget, batch: batch, noise: noise, peer: peer, peerRegret: peerRegret}
}

func shifted(name string, budget, batch int, noise float64) problem {
	return problem{name: name, budget: budget, batch: batch, noise: noise, shift: true}
}

func rotated(name string, budget, batch int, noise float64) problem {
	p := shifted(name, budget, batch, noise)
	p.turn = true
	return p
}

func discrete(p problem, integers, choices int) problem {
	p.integers, p.choices = integers, choices
	return p
}

var everyday = []problem{
	plain("branin-2", 100, 1, 0, -10.95, "Optuna GP"),
	plain("goldstein-price-2", 100, 1, 0, -2.30, "CMA-ES"),
	plain("rosenbrock-4", 100, 1, 0, 1.34, "TuRBO"),
	plain("styblinski-tang-5", 100, 1, 0, 2.59, "Optuna TPE"),
	plain("hartmann-6", 100, 1, 0, -8.90, "Optuna GP"),
	plain("levy-8", 100, 1, 0, 0.71, "Optuna GP"),
}

// The peers' figures are recorded ones; docs/results.md says how they were taken.
var suites = []suite{
	{"everyday", everyday},
	{"paper", []problem{
		plain("ackley-5", 250, 5, 0.5, 0.56, "CMA-ES"),
		plain("levy-5", 250, 5, 0.5, -1.00, "CMA-ES"),
		plain("rastrigin-5", 250, 5, 0.5, 1.94, "TuRBO"),
		plain("rosenbrock-5", 250, 5, 0.5, 1.42, "TuRBO"),
		plain("ackley-10", 500, 10, 0.5, 0.99, "CMA-ES"),
		plain("levy-10", 500, 10, 0.5, -0.16, "CMA-ES"),
		plain("rastrigin-10", 500, 10, 0.5, 3.47, "TuRBO"),
		plain("rosenbrock-10", 500, 10, 0.5, 3.40, "TuRBO"),
	}},
	{"mixed", []problem{
		plain("int-rosenbrock-6", 100, 1, 0, 1.96, "Optuna GP"),
		plain("choice-hartmann-8", 100, 1, 0, -4.07, "Optuna GP"),
	}},
	{"wide", []problem{
		plain("levy-30", 400, 10, 0, 2.28, "TuRBO"),
		plain("padded-hartmann-50", 400, 10, 0, -4.89, "TuRBO"),
	}},
	{"moved", []problem{
		rotated("ellipsoid-5", 100, 1, 0),
		rotated("rosenbrock-3", 100, 1, 0),
		rotated("sharp-ridge-4", 100, 1, 0),
		rotated("different-powers-6", 100, 1, 0),
		rotated("abs-sum-5", 100, 1, 0),
		rotated("step-5", 100, 1, 0),
		rotated("ackley-4", 100, 1, 0),
		rotated("levy-6", 150, 1, 0),
		rotated("rastrigin-4", 150, 1, 0),
		rotated("styblinski-tang-4", 100, 1, 0),
		rotated("griewank-6", 100, 1, 0),
		rotated("hartmann-6", 100, 1, 0),
		shifted("zakharov-8", 150, 1, 0),
		shifted("dixon-price-5", 100, 1, 0),
		shifted("schwefel-4", 100, 1, 0),
		shifted("shekel-4", 150, 1, 0),
		shifted("michalewicz-5", 150, 1, 0),
		shifted("eggholder-2", 100, 1, 0),
		shifted("branin-2", 30, 1, 0),
		shifted("hartmann-6", 100, 1, 0.1),
		rotated("ackley-6", 240, 6, 0.5),
		rotated("levy-6", 240, 6, 0.5),
		rotated("rastrigin-6", 240, 6, 0.5),
		shifted("sphere-8", 160, 4, 2),
	}},
	{"discrete", []problem{
		discrete(rotated("ellipsoid-6", 100, 1, 0), 3, 0),
		discrete(shifted("ackley-6", 100, 1, 0), 2, 2),
		discrete(shifted("hartmann-6", 100, 1, 0), 1, 2),
		discrete(rotated("levy-6", 100, 1, 0), 0, 3),
		discrete(rotated("different-powers-8", 100, 1, 0), 3, 3),
		discrete(shifted("rosenbrock-5", 100, 1, 0), 5, 0),
	}},
}

var designs = []string{"pressure-vessel-4", "spring-3", "speed-reducer-7"}

// long holds studies that outgrow one expert.
var long = []problem{
	rotated("rastrigin-10", 1500, 1, 0),
	rotated("ackley-10", 1500, 10, 0.5),
	rotated("levy-20", 1500, 10, 0),
	shifted("schwefel-10", 1500, 5, 0),
}
