package journal

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// mostDigits fit a uint64, whatever they are.
const mostDigits = 19

// powersOfFive lists those that fit a uint64.
var powersOfFive = func() (powers [28]uint64) {
	powers[0] = 1
	for k := 1; k < len(powers); k++ {
		powers[k] = 5 * powers[k-1]
	}
	return powers
}()

// plainDecimal reads a JSON number that has no exponent and at most mostDigits after its leading zeros, several
// times as fast as strconv. It returns its length, or 0 if the text starts with anything else.
func plainDecimal(text []byte) (v float64, length int) {
	start := 0
	if len(text) > 0 && text[0] == '-' {
		start = 1
	}
	whole, end := digits(text, start, 0)
	count, places := end-start, 0
	if count == 0 || text[start] == '0' && count > 1 {
		return 0, 0
	}
	if point := end + 1; end < len(text) && text[end] == '.' {
		for end = point; whole == 0 && count < mostDigits && end < len(text) && text[end] == '0'; end++ {
		}
		from := end
		if whole == 0 && count == 1 {
			count = 0
		}
		whole, end = digits(text, from, whole)
		if count, places = count+end-from, end-point; places == 0 {
			return 0, 0
		}
	}
	if count > mostDigits || places >= len(powersOfFive) || end < len(text) && text[end]|0x20 == 'e' {
		return 0, 0
	}
	if v = shifted(whole, places); start > 0 {
		v = -v
	}
	return v, end
}

// digits appends those from text[i] on to n, eight at a time while it can, and returns where they end.
func digits(text []byte, i int, n uint64) (uint64, int) {
	const each = 0x0101010101010101
	for ; i+8 <= len(text); i += 8 {
		d := binary.LittleEndian.Uint64(text[i:]) ^ '0'*each
		if (d|(d+6*each))&(0xf0*each) != 0 {
			break
		}
		d = (d*10 + d>>8) & 0x00ff00ff00ff00ff
		d = (d*100 + d>>16) & 0x0000ffff0000ffff
		n = n*1e8 + (d*1e4+d>>32)&0xffffffff
	}
	for ; i < len(text) && text[i]-'0' <= 9; i++ {
		n = n*10 + uint64(text[i]-'0')
	}
	return n, i
}

// shifted returns the float64 nearest n/10^places. The quotient by the power of five has bits to
// spare, and the lowest of them says whether there was a remainder, so it is rounded only once.
func shifted(n uint64, places int) float64 {
	if n == 0 || places == 0 {
		return float64(n)
	}
	up, down := bits.LeadingZeros64(n), bits.LeadingZeros64(powersOfFive[places])
	n <<= up
	quotient, remainder := bits.Div64(n>>2, n<<62, powersOfFive[places]<<down)
	if remainder != 0 {
		quotient |= 1
	}
	return float64(int64(quotient)) * math.Float64frombits(uint64(1023+down-up-places-62)<<52)
}
