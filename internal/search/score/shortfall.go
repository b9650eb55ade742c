package score

import "math"

const (
	tableReach = 7  // standard deviations either side
	tableSteps = 16 // to each
)

// shortfalls holds, for each step, the cubic that has the function's values and slopes at its ends.
var shortfalls = func() (table [2*tableReach*tableSteps + 1][4]float64) {
	at := func(i int) (value, slope float64) {
		z := float64(i)/tableSteps - tableReach
		below := math.Erfc(-z/math.Sqrt2) / 2
		return math.Exp(-z*z/2)/math.Sqrt(2*math.Pi) + z*below, below / tableSteps
	}
	for i := range table {
		a, da := at(i)
		b, db := at(i + 1)
		table[i] = [4]float64{a, da, 3*(b-a) - 2*da - db, 2*(a-b) + da + db}
	}
	return table
}()

// shortfall returns E[max(z - Z, 0)] for a standard normal Z, to four digits. Below the table it
// falls as a power, not a Gaussian, so that hopeless points can still be ranked.
func shortfall(z float64) float64 {
	if z >= tableReach {
		return z
	} else if !(z > -tableReach) {
		t := tableReach * tableReach / (z * z)
		return shortfalls[0][0] * t * t * t
	}
	place := (z + tableReach) * tableSteps
	i := int(place)
	c, t := &shortfalls[i], place-float64(i)
	return c[0] + t*(c[1]+t*(c[2]+t*c[3]))
}
