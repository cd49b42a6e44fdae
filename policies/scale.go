package policies

import "math"

// typical returns a generous demand for one period; 1 if there is none to go by.
func (s Scale) typical() float64 {
	if s.Mean == 0 {
		return 1
	}
	return s.Mean + 2*s.SD
}

// cover returns a generous inventory position: the demand over the longest lead
// time and a review interval, with four standard deviations to spare.
func (s Scale) cover() float64 {
	periods := float64(max(s.Supply.Longest, s.Supply.Nominal) + s.Plant.ReviewEvery)
	return s.Plant.Reserve + s.typical() + periods*s.Mean + 4*s.SD*math.Sqrt(periods)
}
