package testfunc

import "math"

// These engineering designs have their minima where constraints meet. Each
// Minimizer lies inside by about one part in 10¹³, so that it is feasible
// however the arithmetic is rounded.

// spring is the weight of a coil spring, from the diameters of its wire and its
// coil and the number of turns, which is continuous. The constraints are on
// deflection, shear stress, surge frequency and outer diameter.
func spring() Function {
	return Function{
		Low: []float64{0.05, 0.25, 2}, High: []float64{2, 1.3, 15},
		Minimum:   0.012665232788319417,
		Minimizer: []float64{0.05168906108276346, 0.35671773979943, 11.288965751615},
		Eval: func(x []float64) float64 {
			wire, coil, turns := x[0], x[1], x[2]
			return (turns + 2) * coil * wire * wire
		},
		Constraints: func(x []float64) []float64 {
			wire, coil, turns := x[0], x[1], x[2]
			return []float64{
				1 - cube(coil)*turns/(71785*square(wire*wire)),
				coil*(4*coil-wire)/(12566*cube(wire)*(coil-wire)) + 1/(5108*wire*wire) - 1,
				1 - 140.45*wire/(coil*coil*turns),
				(wire+coil)/1.5 - 1,
			}
		},
	}
}

// pressureVessel is the cost of a cylinder with hemispherical heads, from the
// thicknesses of shell and heads, in sixteenths of an inch, and the inner radius
// and length. The constraints are on both thicknesses, the volume and the length.
func pressureVessel() Function {
	return Function{
		Low: []float64{0.0625, 0.0625, 10, 10}, High: []float64{6.1875, 6.1875, 200, 200},
		Steps:     []float64{0.0625, 0.0625, 0, 0},
		Minimum:   6059.714335048435,
		Minimizer: []float64{0.8125, 0.4375, 42.098445595854, 176.636595842455},
		Eval: func(x []float64) float64 {
			shell, head, radius, length := x[0], x[1], x[2], x[3]
			return 0.6224*shell*radius*length + 1.7781*head*radius*radius + (3.1661*length+19.84*radius)*shell*shell
		},
		Constraints: func(x []float64) []float64 {
			shell, head, radius, length := x[0], x[1], x[2], x[3]
			return []float64{
				0.0193*radius - shell,
				0.00954*radius - head,
				1296000 - math.Pi*radius*radius*(length+4*radius/3),
				length - 240,
			}
		},
	}
}

// speedReducer is the weight of Golinski's gearbox, from the face width, the
// module and the whole number of the pinion's teeth, and the lengths and
// diameters of two shafts. This is the formulation in which both lengths range
// from 7.3, with the best value 2994.471; where the second starts at 7.8 it is
// 2996.348. The constraints are on the teeth's bending and surface stress, each
// shaft's deflection and stress, and five proportions.
func speedReducer() Function {
	return Function{
		Low:       []float64{2.6, 0.7, 17, 7.3, 7.3, 2.9, 5},
		High:      []float64{3.6, 0.8, 28, 8.3, 8.3, 3.9, 5.5},
		Steps:     []float64{0, 0, 1, 0, 0, 0, 0},
		Minimum:   2994.47106614682,
		Minimizer: []float64{3.5000000000001, 0.7, 17, 7.3, 7.7153199114785, 3.3502146660965, 5.2866544649803},
		Eval: func(x []float64) float64 {
			width, module, teeth, l1, l2, d1, d2 := x[0], x[1], x[2], x[3], x[4], x[5], x[6]
			return 0.7854*width*module*module*(3.3333*teeth*teeth+14.9334*teeth-43.0934) -
				1.508*width*(d1*d1+d2*d2) + 7.4777*(cube(d1)+cube(d2)) + 0.7854*(l1*d1*d1+l2*d2*d2)
		},
		Constraints: func(x []float64) []float64 {
			width, module, teeth, l1, l2, d1, d2 := x[0], x[1], x[2], x[3], x[4], x[5], x[6]
			pitch := module * teeth
			return []float64{
				27/(width*module*pitch) - 1,
				397.5/(width*pitch*pitch) - 1,
				1.93*cube(l1)/(pitch*square(d1*d1)) - 1,
				1.93*cube(l2)/(pitch*square(d2*d2)) - 1,
				math.Sqrt(square(745*l1/pitch)+16.9e6)/(110*cube(d1)) - 1,
				math.Sqrt(square(745*l2/pitch)+157.5e6)/(85*cube(d2)) - 1,
				pitch/40 - 1,
				5*module/width - 1,
				width/(12*module) - 1,
				(1.5*d1+1.9)/l1 - 1,
				(1.1*d2+1.9)/l2 - 1,
			}
		},
	}
}
