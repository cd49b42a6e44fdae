package hindsight

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/reorderlab/inventory"
)

// plants is the number of random plants in the largest property test.
const plants = 3000

func solveLane(t *testing.T, system *inventory.System, s *inventory.Scenarios) (*Solver, []float64) {
	t.Helper()
	var in Instance
	in.read(system, s, 0)
	solver := NewSolver(system)
	plan, err := solver.Solve(t.Context(), &in)
	check(t, err)
	return solver, slices.Clone(plan.Orders)
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-8*(math.Abs(want)+1) }

func TestShortcutsEqualTheGeneralMethod(t *testing.T) {
	networks := 0
	for seed := range uint64(plants) {
		system, s := randomPlant(seed, 120, 1)
		solver, orders := solveLane(t, system, s)
		if solver.network.pivots > 0 {
			networks++
			if len(solver.program.periods) > 0 {
				t.Errorf("seed %d: the network method gave up", seed)
			}
		}
		general, err := solver.solveProgram(t.Context())
		check(t, err)
		if got, want := replay(t, system, s, orders), replay(t, system, s, general.Orders); !near(got, want) || general.Gap != 0 {
			t.Errorf("seed %d: profit %v, but %v with gap %v by the general method", seed, got, want, general.Gap)
		}
	}
	if networks < 100 {
		t.Errorf("only %d plants used the network method", networks)
	}
}

func TestLongLeadTimesEqualTheNetworkMethod(t *testing.T) {
	for lead := 10; lead < 200; lead += 13 {
		system := paperSystem(600, 0)
		system.Supply = inventory.Supply{Nominal: lead, Longest: lead}
		system.Plant.ShippingCapacity, system.Plant.Costs.Shipping, system.Plant.DiscountRate = float64(16*lead), 0.1, 0.001
		s := normalScenarios(rand.New(rand.NewPCG(6, 6)), system, 1, 17, 5)
		solver, orders := solveLane(t, system, s)
		general, err := solver.solveProgram(t.Context())
		check(t, err)
		system.Horizon = inventory.Horizon{Periods: 600}
		if got, want := replay(t, system, s, general.Orders), replay(t, system, s, orders); !near(got, want) || solver.network.pivots == 0 {
			t.Errorf("lead time %d: profit %v, but %v after %d network pivots", lead, got, want, solver.network.pivots)
		}
	}
}

// Without discounting many costs tie, which can stall a simplex method.
func TestLongTiedPlantsTakeFewPivots(t *testing.T) {
	for seed := range uint64(300) {
		system, s := randomPlant(seed, 1000, 1)
		if system.Plant.DiscountRate > 0 || system.Plant.Backlog {
			continue
		}
		solver, _ := solveLane(t, system, s)
		if pivots := solver.network.pivots + solver.program.solver.Pivots(); pivots > 10*len(s.Demand) {
			t.Errorf("seed %d: %d pivots for %d periods", seed, pivots, len(s.Demand))
		}
	}
}

func TestNoOtherPlanBeatsTheOptimum(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	const lanes = inventory.BlockSize
	for seed := range uint64(plants / 4) {
		system, s := randomPlant(seed, 25, 1)
		if seed%2 == 1 {
			system, s = widePlant(seed, 20, 1)
		}
		_, orders := solveLane(t, system, s)
		best := replay(t, system, s, orders)

		copies, rivals := &inventory.Scenarios{Lanes: lanes}, plans{}
		for period, q := range orders {
			for lane := range lanes {
				copies.Demand = append(copies.Demand, s.Demand[period])
				if s.LeadTime != nil {
					copies.LeadTime = append(copies.LeadTime, s.LeadTime[period])
				}
				change := 0.0
				if r.IntN(len(orders)) <= lane/16 {
					change = r.NormFloat64() * math.Pow(4, float64(lane%4-1))
				}
				rivals.orders = append(rivals.orders, q+change)
			}
		}
		outcome, err := inventory.NewSimulator(system).Run(&rivals, inventory.Information{}, copies)
		check(t, err)
		if rival := slices.Max(outcome.Of(inventory.Profit)); rival > best && !near(rival, best) {
			t.Errorf("seed %d: a plan earns %v, above the optimum %v", seed, rival, best)
		}
	}
}

func TestProfitScalesWithQuantitiesAndRates(t *testing.T) {
	for seed := range uint64(plants / 4) {
		system, s := randomPlant(seed, 60, 1)
		want := optimum(t, system, s)
		for _, scale := range []struct{ unit, money float64 }{{1e-3, 1e-6}, {1e6, 1e-6}, {1e6, 1e7}} {
			system, s = randomPlant(seed, 60, scale.unit)
			c := &system.Plant.Costs
			for _, rate := range []*float64{&system.Plant.Price, &c.Shortage, &c.Holding[0].Rate, &c.Handling, &c.Shipping} {
				*rate *= scale.money
			}
			for i := range c.Purchase {
				c.Purchase[i] *= scale.money
			}
			if got := optimum(t, system, s) / (scale.unit * scale.money); !near(got, want) {
				t.Errorf("seed %d, scale %v: profit %v, want %v", seed, scale, got, want)
			}
		}
	}
}

// The last periods are scored alone, so an error in them cannot hide behind the first.
func TestSteepDiscounting(t *testing.T) {
	for seed := range uint64(10) {
		system := paperSystem(1500, 0)
		system.Plant.DiscountRate, system.Plant.Costs.Shipping, system.Plant.Costs.Handling = 0.3, 0.1, 1
		system.Horizon = inventory.Horizon{Warmup: 1450, Periods: 50}
		s := normalScenarios(rand.New(rand.NewPCG(seed, 3)), system, 1, 16, 3)
		solver, orders := solveLane(t, system, s)
		general, err := solver.solveProgram(t.Context())
		check(t, err)
		if got, want := replay(t, system, s, general.Orders), replay(t, system, s, orders); !near(got, want) || want <= 0 {
			t.Errorf("seed %d: profit %v by the general method, %v by the network", seed, got, want)
		}
		system.Supply.Longest, system.Horizon = 9, inventory.Horizon{Periods: 3000}
		optimum(t, system, normalScenarios(rand.New(rand.NewPCG(seed, 3)), system, 1, 16, 3))
	}
}

func TestTiesGoToOrderingLessAndLater(t *testing.T) {
	for name, c := range map[string]struct {
		price, shipping float64
		want            []float64
	}{
		"nothing to gain": {0, math.Inf(1), []float64{0, 0, 0, 0, 0, 0}},
		"free holding":    {1, math.Inf(1), []float64{0, 2, 0, 8, 0, 0}},
		"tight shipping":  {1, 5, []float64{0, 2, 3, 5, 0, 0}},
	} {
		system := &inventory.System{Plant: inventory.NewPlant(), Supply: inventory.Supply{Nominal: 2, Longest: 2}, Horizon: inventory.Horizon{Periods: 6}}
		system.Plant.Price, system.Plant.ShippingCapacity = c.price, c.shipping
		for _, leadTime := range [][]int32{nil, {2, 2, 2, 2, 2, 2}} {
			_, got := solveLane(t, system, &inventory.Scenarios{Lanes: 1, Demand: []float64{1, 1, 0, 2, 0, 8}, LeadTime: leadTime})
			if !slices.Equal(got, c.want) {
				t.Errorf("%s: orders %v, want %v", name, got, c.want)
			}
		}
	}
}

// Clearing the backlog in period 0 overfills the store in period 1. Disposing of
// the whole pipeline would save more holding, but the plant keeps a full store.
func TestBacklogMayBeWorthADiscard(t *testing.T) {
	system := &inventory.System{Plant: inventory.NewPlant(), Horizon: inventory.Horizon{Periods: 3}}
	p := &system.Plant
	p.Backlog, p.InitialPipeline, p.StorageCapacity = true, []float64{0, 12}, 5
	p.Costs = inventory.Costs{Shortage: 10, Holding: flat(1)}
	if got := optimum(t, system, &inventory.Scenarios{Lanes: 1, Demand: []float64{10, 0, 0}}); got != -5 {
		t.Errorf("profit %v, want -5", got)
	}
}

func TestReplanningFromAStateOfTheOptimumKeepsItsProfit(t *testing.T) {
	for seed := range uint64(600) {
		system, s := randomPlant(seed/2, 30, 1)
		if seed%2 == 1 {
			system, s = widePlant(seed/2, 16, 1)
		}
		solver := NewSolver(system)
		replan := inventory.PolicyFunc(func(v *inventory.View, orders []float64) error {
			in := Instance{Start: v.Period, Stock: v.Stock[0], Demand: s.Demand[v.Period:]}
			for _, due := range v.Due {
				in.Due = append(in.Due, due[0])
			}
			if s.LeadTime != nil {
				in.LeadTime = s.LeadTime[v.Period:]
			}
			plan, err := solver.Solve(t.Context(), &in)
			if err == nil {
				orders[0] = plan.Orders[0]
			}
			return err
		})
		outcome, err := inventory.NewSimulator(system).Run(replan, inventory.Information{}, s)
		check(t, err)
		if got, want := outcome.Of(inventory.Profit)[0], optimum(t, system, s); !near(got, want) {
			t.Errorf("seed %d: profit %v, want %v", seed, got, want)
		}
	}
}

func TestALaneDependsOnItselfAlone(t *testing.T) {
	for _, spread := range []int{0, 2} {
		system := paperSystem(37, spread)
		r := rand.New(rand.NewPCG(4, 4))
		planner, block := NewPlanner(system), normalScenarios(r, system, 20, 17, 3)
		_, _, err := planner.Run(t.Context(), normalScenarios(r, system, 7, 25, 3))
		check(t, err)
		outcome, _, err := planner.Run(t.Context(), block)
		check(t, err)
		for lane, got := range outcome.Of(inventory.Profit) {
			var in Instance
			in.read(system, block, lane)
			if want := optimum(t, system, &inventory.Scenarios{Lanes: 1, Demand: in.Demand, LeadTime: in.LeadTime}); got != want {
				t.Errorf("lane %d: profit %v, but %v alone", lane, got, want)
			}
		}
		first, total := outcome.Of(inventory.Profit)[0], 0.0
		steps, err := planner.Trace(t.Context(), block)
		check(t, err)
		for _, step := range steps {
			total += step.Profit
		}
		if !near(total, first) {
			t.Errorf("the trace sums to %v, want %v", total, first)
		}
		if n := testing.AllocsPerRun(3, func() { _, _, _ = planner.Run(t.Context(), block) }); n != 0 {
			t.Errorf("%v allocations per block", n)
		}
	}
}

func TestCancellationStopsALongSolve(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, spread := range []int{0, 2} {
		system := paperSystem(5000, spread)
		var in Instance
		in.read(system, normalScenarios(rand.New(rand.NewPCG(5, 5)), system, 1, 18, 3), 0)
		if _, err := NewSolver(system).Solve(ctx, &in); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}
