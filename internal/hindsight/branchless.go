package hindsight

import "math"

// These compile without branches, which random demand would make unpredictable, and
// without the care that min and max take over NaN.

// bitsOf orders positive numbers as they are, and puts all others below them.
func bitsOf(x float64) int64 { return int64(math.Float64bits(x)) }

func positivePart(x float64) float64 { return math.Float64frombits(uint64(max(bitsOf(x), 0))) }

// lesser is min for numbers that are not negative.
func lesser(x, y float64) float64 { return math.Float64frombits(uint64(min(bitsOf(x), bitsOf(y)))) }

func oneIf(condition bool) uint8 {
	if condition {
		return 1
	}
	return 0
}
