package hindsight

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/reorderlab/inventory"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func flat(rate float64) []inventory.Tier { return []inventory.Tier{{UpTo: math.Inf(1), Rate: rate}} }

// optimum returns the hindsight profit of the first lane, which must be proven.
func optimum(t testing.TB, system *inventory.System, s *inventory.Scenarios) float64 {
	t.Helper()
	outcome, gap, err := NewPlanner(system).Run(t.Context(), s)
	check(t, err)
	if gap[0] != 0 {
		t.Fatalf("gap %v", gap[0])
	}
	return outcome.Of(inventory.Profit)[0]
}

// replay returns the profit of a plan.
func replay(t testing.TB, system *inventory.System, s *inventory.Scenarios, orders []float64) float64 {
	t.Helper()
	outcome, err := inventory.NewSimulator(system).Run(&plans{orders}, inventory.Information{}, s)
	check(t, err)
	return outcome.Of(inventory.Profit)[0]
}

// paperSystem is the main paper's plant, with lead times 7 ± spread.
func paperSystem(periods, spread int) *inventory.System {
	return &inventory.System{
		Plant: inventory.Plant{
			Price: 100, DiscountRate: 0.005, InitialStock: 30, Reserve: 1,
			StorageCapacity: 50, ShippingCapacity: 100, ReviewEvery: 1,
			Costs: inventory.Costs{Shortage: 20, Holding: flat(5), Handling: 10, Shipping: 5},
		},
		Supply:  inventory.Supply{Nominal: 7, Longest: 7 + spread},
		Horizon: inventory.Horizon{Periods: periods - 7, Lookahead: 7},
	}
}

func normalScenarios(r *rand.Rand, system *inventory.System, lanes int, mean, sd float64) *inventory.Scenarios {
	s := &inventory.Scenarios{Lanes: lanes}
	spread := system.Supply.Longest - system.Supply.Nominal
	for range lanes * system.Horizon.Total() {
		s.Demand = append(s.Demand, math.Abs(mean+sd*r.NormFloat64()))
		if spread > 0 {
			s.LeadTime = append(s.LeadTime, int32(system.Supply.Nominal-spread+r.IntN(2*spread+1)))
		}
	}
	return s
}

// randomPlant mixes every feature, with quantities in the given unit and every
// period scored. Half of the plants have whole numbers, which makes ties.
func randomPlant(seed uint64, longest int, unit float64) (*inventory.System, *inventory.Scenarios) {
	r := rand.New(rand.NewPCG(seed, 1))
	chance := func(p float64) bool { return r.Float64() < p }
	whole := chance(0.5)
	draw := func(most, zero float64) float64 {
		x := most * r.Float64()
		if chance(zero) {
			return 0
		}
		if whole {
			return math.Round(x)
		}
		return x
	}
	series := func(n int, value func() float64) (s []float64) {
		for range n {
			s = append(s, value())
		}
		return s
	}
	periods := 1 + r.IntN(longest)
	plant := inventory.NewPlant()
	plant.Price, plant.InitialStock = draw(150, 0.15), unit*draw(50, 0.3)
	plant.DiscountRate = []float64{0, 0, 0.005, 0.05, 0.4}[r.IntN(5)]
	plant.Costs = inventory.Costs{Shortage: draw(40, 0.3), Holding: flat(draw(8, 0.2)), Handling: draw(8, 0.3), Shipping: draw(4, 0.3)}
	if chance(0.5) {
		plant.InitialPipeline = series(r.IntN(10), func() float64 { return unit * draw(45, 0.3) })
	}
	if chance(0.8) {
		plant.StorageCapacity = unit * draw(50, 0.05)
	}
	if chance(0.85) {
		plant.ShippingCapacity = unit * draw(60, 0.03)
	}
	if chance(0.25) {
		plant.Costs.Purchase = series(1+r.IntN(periods), func() float64 { return draw(40, 0.1) })
	}
	if chance(0.2) {
		plant.ReviewEvery = 2 + r.IntN(3)
	}
	if chance(0.25) {
		plant.Decay = series(1+r.IntN(periods), func() float64 { return []float64{0, 0, 0.02, 0.1, 0.3, 1}[r.IntN(6)] })
	}
	if plant.Backlog = chance(0.3); plant.Backlog && chance(0.4) {
		plant.InitialStock = -plant.InitialStock
	}
	if !plant.Backlog && plant.Decay == nil {
		plant.Reserve = min(unit*draw(5, 0.5), plant.InitialStock, plant.StorageCapacity)
	}
	lead := r.IntN(8)
	system := &inventory.System{Plant: plant, Supply: inventory.Supply{Nominal: lead, Longest: lead}, Horizon: inventory.Horizon{Periods: periods}}
	idle := []float64{0, 0, 0, 0.1, 0.1, 0.6, 0.6, 1}[r.IntN(8)]
	s := &inventory.Scenarios{Lanes: 1, Demand: series(periods, func() float64 { return unit * draw(25, idle) })}
	if chance(0.4) {
		system.Supply.Longest += 3
		for range periods {
			s.LeadTime = append(s.LeadTime, int32(max(0, lead-3+r.IntN(7))))
		}
	}
	return system, s
}
