package sobol

import (
	_ "embed"
	"strconv"
	"strings"
	"sync"
)

// joeKuo is the start of Joe and Kuo's new-joe-kuo-6.21201 (see NOTICE). After a
// header, each line gives a dimension from 2 on, the degree s of its primitive
// polynomial, the polynomial's inner coefficients as bits, and s initial numbers.
//
//go:embed joe-kuo-6.1024.txt
var joeKuo string

// directions returns the direction numbers of every dimension, as binary
// fractions. The result is shared and must not be changed.
var directions = sync.OnceValue(func() [][precision]uint32 {
	table := make([][precision]uint32, MaxDim)
	for j := range precision {
		table[0][j] = 1 << (precision - 1 - j)
	}
	for i, line := range strings.Split(joeKuo, "\n")[1:MaxDim] {
		table[i+1] = parseDimension(line)
	}
	return table
})

func parseDimension(line string) (v [precision]uint32) {
	fields := strings.Fields(line)
	number := func(i int) uint32 {
		n, err := strconv.ParseUint(fields[i], 10, 32)
		if err != nil {
			panic("sobol: damaged table of direction numbers: " + err.Error())
		}
		return uint32(n)
	}
	degree, coefficients := int(number(1)), number(2)
	for j := range degree {
		v[j] = number(3+j) << (precision - 1 - j)
	}
	for j := degree; j < precision; j++ {
		v[j] = v[j-degree] ^ v[j-degree]>>degree
		for k := 1; k < degree; k++ {
			v[j] ^= (coefficients >> (degree - 1 - k) & 1) * v[j-k]
		}
	}
	return v
}
