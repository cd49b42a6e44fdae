package hindsight

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"example.com/reorderlab/inventory"
)

// wideClass is a change to the main paper's plant with an order cost of 300.
type wideClass struct {
	name   string
	change func(*inventory.System)
}

func capacities(storage, shipping float64) func(*inventory.System) {
	return func(s *inventory.System) { s.Plant.StorageCapacity, s.Plant.ShippingCapacity = storage, shipping }
}

func (c wideClass) system(periods, spread int) *inventory.System {
	system := paperSystem(periods, spread)
	system.Horizon, system.Plant.Costs.Order = inventory.Horizon{Periods: periods}, inventory.Series{300}
	system.Plant.DiscountRate = 0.25 / float64(periods)
	c.change(system)
	return system
}

func BenchmarkOrderCostBesideHiGHS(b *testing.B) {
	unlimited := math.Inf(1)
	for _, c := range []wideClass{{"storage", capacities(25, unlimited)}, {"shipping", capacities(unlimited, 100)}, {"both", capacities(25, 100)}} {
		for _, spread := range []int{0, 2} {
			for _, mean := range []float64{13, 17} {
				b.Run(fmt.Sprintf("%s,lead=7±%d,mean=%g", c.name, spread, mean), func(b *testing.B) {
					r, system := rand.New(rand.NewPCG(1, 1)), c.system(52, spread)
					var instances []*inventory.Scenarios
					for range 3 {
						instances = append(instances, normalScenarios(r, system, 1, mean, 3))
					}
					besideHiGHS(b, WriteModel, system, instances...)
				})
			}
		}
	}
}

// BenchmarkWidePlants also reports the gap as a share of the profit.
func BenchmarkWidePlants(b *testing.B) {
	unlimited := math.Inf(1)
	split := func(s *inventory.System) {
		s.Supply = inventory.Supply{Nominal: 7, Longest: 9, Split: []inventory.Share{{LeadTime: 5, Weight: 0.6}, {LeadTime: 7, Weight: 0.3}, {LeadTime: 9, Weight: 0.1}}}
	}
	tiers := func(s *inventory.System) {
		s.Plant.Costs.Holding = append([]inventory.Tier{{UpTo: 12, Rate: 8}}, flat(2)...)
	}
	for _, c := range []wideClass{
		{"unlimited", capacities(unlimited, unlimited)},
		{"backlog", func(s *inventory.System) {
			capacities(unlimited, unlimited)(s)
			s.Plant.Backlog, s.Plant.Reserve = true, 0
		}},
		{"storage", capacities(25, unlimited)},
		{"tiers", func(s *inventory.System) { capacities(unlimited, unlimited)(s); tiers(s) }},
		{"shipping", capacities(50, 100)},
		{"shipping,backlog", func(s *inventory.System) { s.Plant.Backlog, s.Plant.Reserve = true, 0 }},
		{"shipping,tiers", tiers},
		{"split", split},
		{"split,free-orders", func(s *inventory.System) { split(s); s.Plant.Costs.Order = nil }},
	} {
		for _, periods := range []int{8, 52, 365, 3650, 100_000} {
			b.Run(fmt.Sprintf("%s/periods=%d", c.name, periods), func(b *testing.B) {
				system := c.system(periods, 0)
				s := normalScenarios(rand.New(rand.NewPCG(1, 1)), c.system(periods, 0), 1, 16, 3)
				s.LeadTime = nil
				in, solver := Instance{}, NewSolver(system)
				in.read(system, s, 0)
				var plan Plan
				for b.Loop() {
					var err error
					plan, err = solver.Solve(b.Context(), &in)
					check(b, err)
				}
				b.ReportMetric(100*plan.Gap/math.Abs(replay(b, system, s, plan.Orders)), "%gap")
			})
		}
	}
}
