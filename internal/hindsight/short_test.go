package hindsight

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/reorderlab/inventory"
)

// The horizons straddle the largest that fits.
func TestShortHorizonsEqualTheLinearProgram(t *testing.T) {
	var solved, crossed, steady int
	for seed := range uint64(3 * plants) {
		system, s := randomPlant(seed, 50, 1)
		plant := &system.Plant
		plant.Backlog, plant.Decay, plant.InitialStock = false, nil, math.Abs(plant.InitialStock)
		var in Instance
		in.read(system, s, 0)
		solver := NewSolver(system)
		solver.prepare(&in)
		proven := solver.solveShort()
		short := solver.short
		if !proven {
			if short.usable && !short.layout.relaxed && short.pivots > 0 {
				t.Errorf("seed %d: gave up after %d pivots", seed, short.pivots)
			}
			continue
		}
		if short.pivots > 0 {
			solved++
			if short.layout.relaxed {
				crossed++
			}
			if short.overloaded.slots > 0 {
				steady++
			}
		}
		orders := slices.Clone(solver.orders)
		general, err := solver.solveProgram(t.Context())
		check(t, err)
		if got, want := replay(t, system, s, orders), replay(t, system, s, general.Orders); !near(got, want) {
			t.Errorf("seed %d: profit %v, but %v by the linear program", seed, got, want)
		}
	}
	if solved < 1000 || crossed < 200 || steady < 100 {
		t.Errorf("%d plants took pivots: %d with crossing orders, %d from a steady overload", solved, crossed, steady)
	}
}

func TestShortHorizonsOfThePaperPlaceTheSameOrders(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	for _, spread := range []int{0, 2} {
		system := paperSystem(37, spread)
		solver := NewSolver(system)
		var in Instance
		for mean := 12.0; mean <= 24; mean++ {
			block := normalScenarios(r, system, inventory.BlockSize, mean, 3)
			for lane := range block.Lanes {
				in.read(system, block, lane)
				plan, err := solver.Solve(t.Context(), &in)
				check(t, err)
				got := slices.Clone(plan.Orders)
				want, err := solver.solveProgram(t.Context())
				check(t, err)
				if !slices.EqualFunc(got, want.Orders, near) {
					t.Fatalf("mean %v, lane %d: orders %v, but %v by the linear program", mean, lane, got, want.Orders)
				}
			}
		}
	}
}
