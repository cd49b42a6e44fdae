package tuning

import (
	"testing"

	"pgregory.net/rapid"

	"example.com/reorderlab/policies"
)

func TestEveryPointKeepsAtLeastAndTheStudysRanges(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		problem := fairProblem("ss", policies.Values{})
		config, given := problem.Policy, map[string]policies.Range{}
		for _, name := range []string{"reorder_point", "order_up_to"} {
			low := float64(rapid.IntRange(-300, 300).Draw(t, "low"))
			r := policies.Range{Min: low, Max: low + float64(rapid.IntRange(0, 300).Draw(t, "width"))}
			r.Log = low > 0 && rapid.Bool().Draw(t, "log")
			switch rapid.SampledFrom([]string{"default", "range", "fixed"}).Draw(t, name) {
			case "range":
				config.Tuned[name], given[name] = &r, r
			case "fixed":
				delete(config.Tuned, name)
				config.Fixed[name], given[name] = low, policies.Range{Min: low, Max: low}
			}
		}
		s, err := newSpace(config, policies.Scale{Setting: config.Setting, Mean: 10, SD: 3})
		if impossible := len(given) == 2 && given["order_up_to"].Max < given["reorder_point"].Min; impossible != (err != nil) {
			t.Fatalf("%v: error %v", given, err)
		} else if impossible {
			return
		}
		if len(given) < 2 && s.dimensions == 0 {
			t.Fatalf("%v leaves the default range no room: %v", given, s.ranges())
		}
		unit := rapid.OneOf(rapid.Float64Range(0, 1), rapid.Just(0.0), rapid.Just(1.0))
		values := s.values(rapid.SliceOfN(unit, s.dimensions, s.dimensions).Draw(t, "point"))
		if len(values) != 2 || !(values["reorder_point"] <= values["order_up_to"]) {
			t.Fatalf("values %v", values)
		}
		for _, ranges := range []map[string]policies.Range{given, s.ranges()} {
			for name, r := range ranges {
				if !(r.Min <= values[name] && values[name] <= r.Max) {
					t.Fatalf("%s = %v is outside %v", name, values[name], r)
				}
			}
		}
	})
}
