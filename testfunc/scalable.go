package testfunc

import "math"

// A family is a function that exists in any dimension.
type family struct {
	eval      func(x []float64) float64
	low, high float64
	at        func(i int) float64 // coordinate i of the minimiser; nil for the origin
	perInput  float64             // the minimum, over the dimension
	leastDim  int
	boxedOnly bool // it goes below its minimum outside the box
}

var scalable = map[string]family{
	"sphere":           {eval: sphere, low: -5, high: 5},
	"ellipsoid":        {eval: ellipsoid, low: -5, high: 5},
	"zakharov":         {eval: zakharov, low: -5, high: 10},
	"rosenbrock":       {eval: rosenbrock, low: -5, high: 10, at: all(1), leastDim: 2},
	"dixon-price":      {eval: dixonPrice, low: -10, high: 10, at: dixonPriceMinimizer},
	"different-powers": {eval: differentPowers, low: -5, high: 5},
	"sharp-ridge":      {eval: sharpRidge, low: -5, high: 5},
	"abs-sum":          {eval: absSum, low: -5, high: 5},
	"step":             {eval: step, low: -5, high: 5},
	"ackley":           {eval: ackley, low: -10, high: 10},
	"levy":             {eval: levy, low: -10, high: 10, at: all(1)},
	"rastrigin":        {eval: rastrigin, low: -5.12, high: 5.12},
	"griewank":         {eval: griewank, low: -600, high: 600},
	"styblinski-tang":  {eval: styblinskiTang, low: -5, high: 5, at: all(-2.903534027771177), perInput: -39.166165703771415},
	"schwefel":         {eval: schwefel, low: -500, high: 500, at: all(420.96874635998205), boxedOnly: true},
}

func all(v float64) func(int) float64 { return func(int) float64 { return v } }

func (s family) build(dim int) Function {
	minimizer := make([]float64, dim)
	if s.at != nil {
		for i := range minimizer {
			minimizer[i] = s.at(i)
		}
	}
	return Function{
		Low: repeat(s.low, dim), High: repeat(s.high, dim),
		Minimum: s.perInput * float64(dim), Minimizer: minimizer,
		Eval: s.eval, global: !s.boxedOnly,
	}
}

// In the formulas below, i counts from 1 to d, and r = (i-1)/(d-1).

func ramp(i int, x []float64) float64 { return float64(i) / float64(max(len(x)-1, 1)) }

// sphere is Σ xᵢ².
func sphere(x []float64) (sum float64) {
	for _, v := range x {
		sum += v * v
	}
	return sum
}

// ellipsoid is Σ 10⁴ʳ xᵢ².
func ellipsoid(x []float64) (sum float64) {
	for i, v := range x {
		sum += math.Pow(1e4, ramp(i, x)) * v * v
	}
	return sum
}

// zakharov is Σ xᵢ² + s² + s⁴, with s = Σ i·xᵢ/2.
func zakharov(x []float64) float64 {
	s := 0.0
	for i, v := range x {
		s += float64(i+1) * v / 2
	}
	return sphere(x) + s*s + square(s*s)
}

// rosenbrock is Σ 100(xᵢ₊₁ - xᵢ²)² + (xᵢ - 1)².
func rosenbrock(x []float64) (sum float64) {
	for i, next := range x[1:] {
		sum += 100*square(next-x[i]*x[i]) + square(x[i]-1)
	}
	return sum
}

// dixonPrice is (x₁ - 1)² + Σ i(2xᵢ² - xᵢ₋₁)², from i = 2.
func dixonPrice(x []float64) float64 {
	sum := square(x[0] - 1)
	for i, next := range x[1:] {
		sum += float64(i+2) * square(2*next*next-x[i])
	}
	return sum
}

func dixonPriceMinimizer(i int) float64 { return math.Exp2(math.Ldexp(1, -i) - 1) }

// differentPowers is √(Σ |xᵢ|²⁺⁴ʳ).
func differentPowers(x []float64) float64 {
	sum := 0.0
	for i, v := range x {
		sum += math.Pow(math.Abs(v), 2+4*ramp(i, x))
	}
	return math.Sqrt(sum)
}

// sharpRidge is x₁² + 100√(Σ xᵢ²), from i = 2.
func sharpRidge(x []float64) float64 { return x[0]*x[0] + 100*math.Sqrt(sphere(x[1:])) }

// absSum is Σ |xᵢ|.
func absSum(x []float64) (sum float64) {
	for _, v := range x {
		sum += math.Abs(v)
	}
	return sum
}

// step is Σ ⌊xᵢ + ½⌋².
func step(x []float64) (sum float64) {
	for _, v := range x {
		sum += square(math.Floor(v + 0.5))
	}
	return sum
}

// ackley is 20 - 20·exp(-0.2√(mean xᵢ²)) + e - exp(mean cos 2πxᵢ).
func ackley(x []float64) float64 {
	d, ripple := float64(len(x)), 0.0
	for _, v := range x {
		ripple += math.Cos(2*math.Pi*v) - 1
	}
	return 0 - 20*math.Expm1(-0.2*math.Sqrt(sphere(x)/d)) - math.E*math.Expm1(ripple/d)
}

// levy is sin²(πw₁) + Σ (wᵢ-1)²(1 + 10 sin²(πwᵢ+1)), with w = (x+3)/4, except
// that the last term's second factor is 1 + sin²(2πwᵢ).
func levy(x []float64) float64 {
	// With u = w - 1 the value at the minimiser is exactly zero.
	last := len(x) - 1
	sum := square(math.Sin(math.Pi * (x[0] - 1) / 4))
	for _, v := range x[:last] {
		u := (v - 1) / 4
		sum += u * u * (1 + 10*square(math.Sin(math.Pi*u+1)))
	}
	u := (x[last] - 1) / 4
	return sum + u*u*(1+square(math.Sin(2*math.Pi*u)))
}

// rastrigin is Σ xᵢ² + 10(1 - cos 2πxᵢ).
func rastrigin(x []float64) (sum float64) {
	for _, v := range x {
		sum += v*v + 10*(1-math.Cos(2*math.Pi*v))
	}
	return sum
}

// griewank is 1 + Σ xᵢ²/4000 - Π cos(xᵢ/√i).
func griewank(x []float64) float64 {
	product := 1.0
	for i, v := range x {
		product *= math.Cos(v / math.Sqrt(float64(i+1)))
	}
	return 1 - product + sphere(x)/4000
}

// styblinskiTang is Σ (xᵢ⁴ - 16xᵢ² + 5xᵢ)/2.
func styblinskiTang(x []float64) (sum float64) {
	for _, v := range x {
		sum += (square(v*v) - 16*v*v + 5*v) / 2
	}
	return sum
}

// schwefel is Σ 418.98… - xᵢ sin √|xᵢ|, where the constant makes the minimum zero.
func schwefel(x []float64) (sum float64) {
	for _, v := range x {
		sum += 418.98288727243371 - v*math.Sin(math.Sqrt(math.Abs(v)))
	}
	return sum
}
