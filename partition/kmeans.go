package partition

import (
	"math"
	"math/rand/v2"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

const lloydRounds = 30

// A clustering assigns each point to a centre.
type clustering struct {
	points
	centres  points
	owner    []int     // each point's centre
	distance []float64 // squared, from each point to its centre
	size     []int     // points per centre
}

func kMeans(p points, parts int, rng *rand.Rand) [][]int {
	c := clustering{
		points:   p,
		centres:  points{make([]float64, parts*p.dim), p.dim},
		owner:    make([]int, p.len()),
		distance: make([]float64, p.len()),
		size:     make([]int, parts),
	}
	c.seed(rng)
	for range lloydRounds {
		c.fillEmpty()
		c.moveCentres()
		if !c.reassign() {
			break
		}
	}
	c.fillEmpty()

	groups := make([][]int, parts)
	for k := range groups {
		groups[k] = make([]int, 0, c.size[k])
	}
	for i, k := range c.owner {
		groups[k] = append(groups[k], i)
	}
	return groups
}

// seed draws each centre from the points, with probability proportional to the
// squared distance from the centres before it.
func (c *clustering) seed(rng *rand.Rand) {
	for i := range c.distance {
		c.distance[i] = math.Inf(1)
	}
	chosen := rng.IntN(len(c.owner))
	for k := range c.size {
		copy(c.centres.at(k), c.at(chosen))
		total := 0.0
		for i := range c.owner {
			if d := floats.SquaredDistance(c.at(i), c.centres.at(k)); d < c.distance[i] {
				c.owner[i], c.distance[i] = k, d
			}
			total += c.distance[i]
		}
		left := rng.Float64() * total
		for chosen = 0; chosen < len(c.owner)-1 && left >= c.distance[chosen]; chosen++ {
			left -= c.distance[chosen]
		}
	}
	for _, k := range c.owner {
		c.size[k]++
	}
}

// fillEmpty gives each empty cluster the outer half of the largest one. Halving,
// rather than moving one point, spreads repeated points over the parts.
func (c *clustering) fillEmpty() {
	for empty := range c.size {
		if c.size[empty] > 0 {
			continue
		}
		largest := 0
		for k, size := range c.size {
			if size > c.size[largest] {
				largest = k
			}
		}
		var members []int
		var distances []float64
		for i, k := range c.owner {
			if k == largest {
				members, distances = append(members, i), append(distances, c.distance[i])
			}
		}
		half := len(members) / 2
		selectRank(distances, members, half)
		for _, i := range members[half:] {
			c.move(i, empty)
		}
	}
}

func (c *clustering) move(i, to int) {
	c.size[c.owner[i]]--
	c.size[to]++
	c.owner[i] = to
}

// moveCentres puts each centre at the mean of its points. The running form of
// the mean is exact for repeated points, which therefore stay where they are.
func (c *clustering) moveCentres() {
	clear(c.centres.x)
	clear(c.size)
	for i, k := range c.owner {
		c.size[k]++
		centre, share := c.centres.at(k), 1/float64(c.size[k])
		for d, v := range c.at(i) {
			centre[d] += share * (v - centre[d])
		}
	}
}

// reassign moves each point to a strictly nearer centre, if there is one, and
// reports whether any moved.
func (c *clustering) reassign() (moved bool) {
	for i, owner := range c.owner {
		p := c.at(i)
		nearest, least := owner, floats.SquaredDistance(p, c.centres.at(owner))
		for k := range c.size {
			if d := floats.SquaredDistance(p, c.centres.at(k)); d < least {
				nearest, least = k, d
			}
		}
		c.distance[i] = least
		if nearest != owner {
			c.move(i, nearest)
			moved = true
		}
	}
	return moved
}
