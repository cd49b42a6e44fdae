package hindsight

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"example.com/reorderlab/inventory"
)

// benchmark reports the time that it takes to plan a scenario, without the replay.
func benchmark(b *testing.B, system *inventory.System, blocks []*inventory.Scenarios) {
	planner, scenarios := NewPlanner(system), 0
	b.ReportAllocs()
	for b.Loop() {
		for _, s := range blocks {
			check(b, planner.plan(b.Context(), s, s.Lanes))
			scenarios += s.Lanes
		}
	}
	b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(scenarios), "µs/scenario")
}

func BenchmarkFigure17(b *testing.B) {
	r, system := rand.New(rand.NewPCG(1, 1)), paperSystem(37, 0)
	var blocks []*inventory.Scenarios
	for mean := 10.0; mean <= 20; mean++ {
		for sd := 1.0; sd <= 3; sd += 0.25 {
			blocks = append(blocks, normalScenarios(r, system, inventory.BlockSize, mean, sd))
		}
	}
	benchmark(b, system, blocks)
}

func BenchmarkLeadTimes5To9(b *testing.B) {
	for _, mean := range []float64{10, 18} {
		b.Run(fmt.Sprint("mean=", mean), func(b *testing.B) {
			r, system := rand.New(rand.NewPCG(1, 1)), paperSystem(37, 2)
			var blocks []*inventory.Scenarios
			for range 16 {
				blocks = append(blocks, normalScenarios(r, system, inventory.BlockSize, mean, 3))
			}
			benchmark(b, system, blocks)
		})
	}
}

func BenchmarkLongHorizon(b *testing.B) {
	eachLongClass(b, []int{365, 3650, 36_500}, func(b *testing.B, system *inventory.System, s *inventory.Scenarios) {
		benchmark(b, system, []*inventory.Scenarios{s})
	})
}

func BenchmarkNewPlanner(b *testing.B) {
	system := paperSystem(37, 0)
	for b.Loop() {
		NewPlanner(system)
	}
}

// BenchmarkSmallCell is a new planner and 100 scenarios, the replay included.
func BenchmarkSmallCell(b *testing.B) {
	r, system := rand.New(rand.NewPCG(1, 1)), paperSystem(37, 0)
	blocks := []*inventory.Scenarios{normalScenarios(r, system, 64, 18, 2), normalScenarios(r, system, 36, 18, 2)}
	b.ReportAllocs()
	for b.Loop() {
		planner := NewPlanner(system)
		for _, s := range blocks {
			_, _, err := planner.Run(b.Context(), s)
			check(b, err)
		}
	}
}
