package testfunc

import "math"

// fixed holds the functions of one dimension only. Minima without a closed form
// are zeros of the gradient, found with 50-digit arithmetic and rounded.
var fixed = map[string]func() Function{
	"branin-2":           branin,
	"goldstein-price-2":  goldsteinPrice,
	"six-hump-camel-2":   sixHumpCamel,
	"eggholder-2":        eggholder,
	"shubert-2":          shubert,
	"shekel-4":           shekel,
	"michalewicz-5":      michalewicz,
	"hartmann-3":         hartmann3,
	"hartmann-6":         hartmann6,
	"padded-hartmann-50": paddedHartmann,
	"choice-hartmann-8":  choiceHartmann,
	"int-rosenbrock-6":   intRosenbrock,
	"spring-3":           spring,
	"pressure-vessel-4":  pressureVessel,
	"speed-reducer-7":    speedReducer,
}

// branin has three equal minima.
func branin() Function {
	return Function{
		Low: []float64{-5, 0}, High: []float64{10, 15},
		Minimum: 5 / (4 * math.Pi), Minimizer: []float64{math.Pi, 2.275},
		global: true,
		Eval: func(x []float64) float64 {
			valley := x[1] - 5.1/(4*math.Pi*math.Pi)*x[0]*x[0] + 5/math.Pi*x[0] - 6
			return valley*valley + 10*(1-1/(8*math.Pi))*math.Cos(x[0]) + 10
		},
	}
}

// goldsteinPrice spans six orders of magnitude.
func goldsteinPrice() Function {
	return Function{
		Low: repeat(-2, 2), High: repeat(2, 2),
		Minimum: 3, Minimizer: []float64{0, -1},
		global: true,
		Eval: func(x []float64) float64 {
			s, t := x[0]+x[1], 2*x[0]-3*x[1]
			return (1 + square(s+1)*(19-14*s+3*s*s)) * (30 + t*t*(18-16*t+3*t*t))
		},
	}
}

// sixHumpCamel has six basins, of which two are the lowest.
func sixHumpCamel() Function {
	return Function{
		Low: []float64{-3, -2}, High: []float64{3, 2},
		Minimum: -1.0316284534898774, Minimizer: []float64{0.08984201310031806, -0.7126564030207396},
		global: true,
		Eval: func(x []float64) float64 {
			a, b := x[0]*x[0], x[1]*x[1]
			return (4-2.1*a+a*a/3)*a + x[0]*x[1] + 4*(b-1)*b
		},
	}
}

// eggholder has its minimum on the edge of the box, and goes lower beyond it.
func eggholder() Function {
	return Function{
		Low: repeat(-512, 2), High: repeat(512, 2),
		Minimum: -959.6406627208508, Minimizer: []float64{512, 404.2318051137578},
		Eval: func(x []float64) float64 {
			a, b := x[0], x[1]+47
			return -b*math.Sin(math.Sqrt(math.Abs(b+a/2))) - a*math.Sin(math.Sqrt(math.Abs(a-b)))
		},
	}
}

// shubert is periodic, with 18 equal minima in the box.
func shubert() Function {
	waves := func(v float64) (sum float64) {
		for i := 1.0; i <= 5; i++ {
			sum += i * math.Cos((i+1)*v+i)
		}
		return sum
	}
	return Function{
		Low: repeat(-10, 2), High: repeat(10, 2),
		Minimum: -186.73090883102383, Minimizer: []float64{-1.425128428319761, -0.8003211004719731},
		global: true,
		Eval:   func(x []float64) float64 { return waves(x[0]) * waves(x[1]) },
	}
}

// shekel is a plain with ten narrow wells, as in Dixon and Szegő's collection.
func shekel() Function {
	wells := []struct {
		centre [4]float64
		offset float64
	}{
		{[4]float64{4, 4, 4, 4}, 0.1}, {[4]float64{1, 1, 1, 1}, 0.2},
		{[4]float64{8, 8, 8, 8}, 0.2}, {[4]float64{6, 6, 6, 6}, 0.4},
		{[4]float64{3, 7, 3, 7}, 0.4}, {[4]float64{2, 9, 2, 9}, 0.6},
		{[4]float64{5, 5, 3, 3}, 0.3}, {[4]float64{8, 1, 8, 1}, 0.7},
		{[4]float64{6, 2, 6, 2}, 0.5}, {[4]float64{7, 3.6, 7, 3.6}, 0.5},
	}
	return Function{
		Low: repeat(0, 4), High: repeat(10, 4),
		Minimum:   -10.536409816692043,
		Minimizer: []float64{4.000746531592046, 4.000592934138532, 3.9996633980403224, 3.9995098005868077},
		global:    true,
		Eval: func(x []float64) (sum float64) {
			for _, well := range wells {
				distance := well.offset
				for j, c := range well.centre {
					distance += square(x[j] - c)
				}
				sum -= 1 / distance
			}
			return sum
		},
	}
}

// michalewicz is -Σ sin xᵢ · sin²⁰(i·xᵢ²/π): a plain with narrow trenches.
func michalewicz() Function {
	return Function{
		Low: repeat(0, 5), High: repeat(math.Pi, 5),
		Minimum:   -4.687658179088146,
		Minimizer: []float64{2.2029055201726093, math.Pi / 2, 1.2849915705529245, 1.9230584698663629, 1.7204697725658413},
		Eval: func(x []float64) (sum float64) {
			for i, v := range x {
				sum -= math.Sin(v) * math.Pow(math.Sin(float64(i+1)*v*v/math.Pi), 20)
			}
			return sum
		},
	}
}

// hartmann returns -Σ αᵢ exp(-Σ aᵢⱼ(xⱼ - pᵢⱼ/10⁴)²): four Gaussian wells.
func hartmann(a, p [4][]float64) func(x []float64) float64 {
	return func(x []float64) (sum float64) {
		for i, alpha := range [4]float64{1, 1.2, 3, 3.2} {
			exponent := 0.0
			for j, weight := range a[i] {
				exponent -= weight * square(x[j]-p[i][j]/1e4)
			}
			sum -= alpha * math.Exp(exponent)
		}
		return sum
	}
}

func hartmann3() Function {
	return Function{
		Low: repeat(0, 3), High: repeat(1, 3),
		Minimum:   -3.8627797873326625,
		Minimizer: []float64{0.11458887665506896, 0.55564889461693, 0.8525469846866774},
		global:    true,
		Eval: hartmann(
			[4][]float64{{3, 10, 30}, {0.1, 10, 35}, {3, 10, 30}, {0.1, 10, 35}},
			[4][]float64{{3689, 1170, 2673}, {4699, 4387, 7470}, {1091, 8732, 5547}, {381, 5743, 8828}},
		),
	}
}

func hartmann6() Function {
	return Function{
		Low: repeat(0, 6), High: repeat(1, 6),
		Minimum: -3.3223680114155148,
		Minimizer: []float64{
			0.20168951100670543, 0.15001069182345797, 0.476873974221897,
			0.2753324304940561, 0.31165161660011326, 0.6573005340656203,
		},
		global: true,
		Eval: hartmann([4][]float64{
			{10, 3, 17, 3.5, 1.7, 8},
			{0.05, 10, 17, 0.1, 8, 14},
			{3, 3.5, 1.7, 10, 17, 8},
			{17, 8, 0.05, 10, 0.1, 14},
		}, [4][]float64{
			{1312, 1696, 5569, 124, 8283, 5886},
			{2329, 4135, 8307, 3736, 1004, 9991},
			{2348, 1451, 3522, 2883, 3047, 6650},
			{4047, 8828, 8732, 5743, 1091, 381},
		}),
	}
}

// paddedHartmann is hartmann6 with 44 more inputs, which it ignores.
func paddedHartmann() Function {
	f := hartmann6()
	f.Low, f.High = repeat(0, 50), repeat(1, 50)
	f.Minimizer = append(f.Minimizer, repeat(0.5, 44)...)
	return f
}

// choiceHartmann is hartmann6 scaled by one five-way choice and raised by another.
func choiceHartmann() Function {
	scale := [5]float64{0.6, 0.8, 1, 0.5, 0.9}
	offset := [5]float64{0.4, 0, 0.9, 0.2, 0.6}
	f := hartmann6()
	plain := f.Eval
	f.Low, f.High = append(f.Low, 0, 0), append(f.High, 4, 4)
	f.Minimizer = append(f.Minimizer, 2, 1)
	f.Choices = []int{6: 5, 7: 5}
	f.Eval = func(x []float64) float64 { return plain(x)*scale[int(x[6])] + offset[int(x[7])] }
	return f
}

// intRosenbrock is Rosenbrock's function with its last three inputs integers.
func intRosenbrock() Function {
	return Function{
		Low: repeat(-2, 6), High: repeat(3, 6),
		Minimizer: repeat(1, 6),
		Steps:     []float64{0, 0, 0, 1, 1, 1},
		global:    true,
		Eval:      rosenbrock,
	}
}
