package hindsight

import (
	"math/rand/v2"
	"testing"
)

func TestABlockPlacesTheOrdersOfItsLanesSolvedAlone(t *testing.T) {
	r, together := rand.New(rand.NewPCG(8, 8)), 0
	for seed := range uint64(plants / 2) {
		system, _ := randomPlant(seed, 40, 1)
		system.Supply.Longest = system.Supply.Nominal
		s := normalScenarios(r, system, 1+r.IntN(6), 15*r.Float64(), 3)
		system.Horizon.History = r.IntN(3)
		s.Demand = append(make([]float64, system.Horizon.History*s.Lanes), s.Demand...)
		planner, solver := NewPlanner(system), NewSolver(system)
		check(t, planner.plan(t.Context(), s, s.Lanes))
		if planner.solver.sourcing.justInTime {
			together++
		}
		var in Instance
		for lane := range s.Lanes {
			in.read(system, s, lane)
			plan, err := solver.Solve(t.Context(), &in)
			check(t, err)
			for period, want := range plan.Orders {
				if got := planner.plans.orders[period*s.Lanes+lane]; got != want {
					t.Fatalf("seed %d, lane %d, period %d: order %v, but %v alone", seed, lane, period, got, want)
				}
			}
		}
	}
	if together < 200 {
		t.Errorf("only %d blocks were planned at once", together)
	}
}
