package tuning

import "example.com/reorderlab/policies"

// A bound counts if, at the slope there, one more width of the range would gain this
// share of the objective.
const (
	// A study's own range may be narrow, so anything above rounding error counts.
	leastGain = 1e-8
	// A default range is wide already, and profit often levels off towards its end.
	leastDefaultGain = 1e-3
)

// onBound lists the parameters that their range holds back at a point. pressure
// gives the objective's relative slope towards a coordinate's face of the cube.
func (s *space) onBound(point []float64, pressure func(coordinate int) float64) map[string]string {
	values, bounds := s.values(point), map[string]string{}
	for _, a := range s.axes {
		if a.index < 0 {
			continue
		}
		least := leastGain
		if a.byDefault {
			least = leastDefaultGain
		}
		switch u := point[a.index]; {
		case u == 1 && a.Max < a.ceiling(values) && pressure(a.index) > least:
			bounds[a.name] = "max"
		case u == 0 && a.limiter().canFall() && pressure(a.index) > least:
			bounds[a.limiter().name] = "min"
		}
	}
	return bounds
}

// limiter returns the parameter whose own range sets a's Min.
func (a *axis) limiter() *axis {
	if a.raised {
		return a.atLeast.limiter()
	}
	return a
}

func (a *axis) canFall() bool {
	return a.index >= 0 && (a.sign != policies.NotNegative || a.Min > 0)
}
