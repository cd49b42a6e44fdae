package hindsight

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"example.com/reorderlab/internal/testtool"
	"example.com/reorderlab/inventory"
)

// widePlant is randomPlant with order costs, holding tiers or split suppliers.
func widePlant(seed uint64, longest int, unit float64) (*inventory.System, *inventory.Scenarios) {
	system, s := randomPlant(seed, longest, unit)
	r, costs := rand.New(rand.NewPCG(seed, 2)), &system.Plant.Costs
	features := 1 + r.IntN(7)
	if features&1 != 0 {
		costs.Order = inventory.Series{unit * float64(1+r.IntN(400))}
		for range r.IntN(2) * r.IntN(len(s.Demand)) {
			costs.Order = append(costs.Order, unit*float64(100*r.IntN(5)))
		}
	}
	if features&2 != 0 {
		costs.Holding = nil
		for upTo := 0; len(costs.Holding) < 2 || r.IntN(3) == 0; {
			upTo += 1 + r.IntN(20)
			costs.Holding = append(costs.Holding, inventory.Tier{UpTo: unit * float64(upTo), Rate: float64(r.IntN(9))})
		}
		costs.Holding[len(costs.Holding)-1].UpTo = math.Inf(1)
	}
	if features&4 != 0 {
		supply := &system.Supply
		s.LeadTime, supply.Longest = nil, supply.Nominal+3
		for left := 10; left > 0; {
			tenths := 1 + r.IntN(left)
			supply.Split = append(supply.Split, inventory.Share{LeadTime: max(0, supply.Longest-r.IntN(6)), Weight: float64(tenths) / 10})
			left -= tenths
		}
	}
	if r.IntN(3) == 0 {
		system.Plant.ShippingCapacity = math.Inf(1)
	}
	return system, s
}

// solveModels prints the optimum of each file. HiGHS has absolute tolerances, so the
// script states quantities, and money, in the given unit.
const solveModels = `
import json, sys, highspy, numpy as np
optima = []
for path, unit in json.load(sys.stdin):
    h = highspy.Highs()
    for option, value in dict(output_flag=False, threads=1, mip_rel_gap=1e-9, mip_abs_gap=1e-9,
                              mip_feasibility_tolerance=1e-9, presolve="off").items():
        h.setOptionValue(option, value)
    h.readModel(path)
    lp = h.getLp()
    size = np.array([1 if kind == highspy.HighsVarType.kInteger else unit for kind in lp.integrality_])
    lp.col_cost_ = np.array(lp.col_cost_) * size / unit
    lp.col_lower_, lp.col_upper_ = np.array(lp.col_lower_) / size, np.array(lp.col_upper_) / size
    lp.row_lower_, lp.row_upper_ = np.array(lp.row_lower_) / unit, np.array(lp.row_upper_) / unit
    lp.a_matrix_.value_ = np.array(lp.a_matrix_.value_) * np.repeat(size, np.diff(lp.a_matrix_.start_)) / unit
    h.passModel(lp)
    h.run()
    assert h.getModelStatus() == highspy.HighsModelStatus.kOptimal, (path, h.getModelStatus())
    optima.append(h.getObjectiveValue() * unit)
print(json.dumps(optima))
`

func TestHiGHSSolvesWidePlantsToTheSameOptimum(t *testing.T) {
	python, dir := testtool.Python(t, "highspy"), t.TempDir()
	t.Parallel()
	var jobs [][2]any
	var got, want []float64
	units := []float64{1, 1e-3, 1, 4e4, 1e6}
	for seed := range 300 {
		unit := units[seed%len(units)]
		system, s := widePlant(uint64(seed), 20, unit)
		var text bytes.Buffer
		check(t, WriteModel(&text, system, s))
		path := filepath.Join(dir, fmt.Sprint(seed, ".lp"))
		check(t, os.WriteFile(path, text.Bytes(), 0o600))
		jobs, got = append(jobs, [2]any{path, unit}), append(got, optimum(t, system, s))
	}
	input, err := json.Marshal(jobs)
	check(t, err)
	command := exec.CommandContext(t.Context(), python, "-c", solveModels)
	command.Stdin, command.Stderr = bytes.NewReader(input), t.Output()
	output, err := command.Output()
	check(t, err)
	check(t, json.Unmarshal(output, &want))
	for seed := range got {
		if math.Abs(got[seed]-want[seed]) > 1e-6*max(math.Abs(want[seed]), units[seed%len(units)]) {
			t.Errorf("seed %d: profit %v, HiGHS finds %v", seed, got[seed], want[seed])
		}
	}
}

// The three methods share no search, and the simulator judges them all.
func TestEveryMethodFindsTheSameOptimum(t *testing.T) {
	t.Parallel()
	for seed := range uint64(plants) {
		system, s := widePlant(seed, 18, 1)
		var in Instance
		in.read(system, s, 0)
		solver := NewSolver(system)
		plan, err := solver.Solve(t.Context(), &in)
		check(t, err)
		got := replay(t, system, s, plan.Orders)

		g := &solver.general
		g.begin(solver)
		idle, idleCost := replay(t, system, s, solver.orders), g.best.cost
		g.branchAndCut(t.Context(), solver)
		if want := replay(t, system, s, solver.orders); !near(got, want) || plan.Gap != 0 || !g.best.proven() {
			t.Errorf("seed %d: profit %v with gap %v, but %v with gap %v by branching", seed, got, plan.Gap, want, g.best.cost-g.best.bound)
		}
		if claimed := idle + idleCost - g.best.cost; math.Abs(claimed-got) > 1e-6*(idleCost+1) {
			t.Errorf("seed %d: the plan claims %v and earns %v", seed, claimed, got)
		}
	}
}

func TestWagnerWhitin(t *testing.T) {
	for _, backlog := range []bool{false, true} {
		system := &inventory.System{Plant: inventory.NewPlant(), Horizon: inventory.Horizon{Periods: 4}}
		system.Plant.Backlog = backlog
		system.Plant.Costs = inventory.Costs{Shortage: 1e9, Holding: flat(2), Order: inventory.Series{500}}
		s := &inventory.Scenarios{Lanes: 1, Demand: []float64{90, 120, 80, 70}}
		if _, orders := solveLane(t, system, s); optimum(t, system, s) != -1380 || !slices.Equal(orders, []float64{210, 0, 150, 0}) {
			t.Errorf("backlog %v: profit %v from orders %v, want -1380", backlog, optimum(t, system, s), orders)
		}
	}
}

func TestLongHorizonsWithoutShippingLimitsAreProven(t *testing.T) {
	for seed := range uint64(200) {
		system, s := widePlant(seed, 600, 1)
		if len(system.Supply.Split) > 0 {
			continue
		}
		system.Plant.ShippingCapacity = math.Inf(1)
		solver, _ := solveLane(t, system, s)
		got := optimum(t, system, s)
		solver.general.begin(solver)
		solver.general.planAlone(t.Context())
		if want := replay(t, system, s, solver.orders); !near(got, want) {
			t.Errorf("seed %d: profit %v, but %v by the dynamic programme", seed, got, want)
		}
	}
}

func TestTheWorkLimitLeavesAPlanWithinItsGap(t *testing.T) {
	t.Parallel()
	stopped := 0
	for seed := range uint64(150) {
		system, s := widePlant(seed, 24, 1)
		var in Instance
		in.read(system, s, 0)
		want := optimum(t, system, s)
		for _, work := range []int{1, 20_000, 200_000} {
			solver := NewSolver(system)
			solver.general.work = work
			plan, err := solver.Solve(t.Context(), &in)
			check(t, err)
			if plan.Gap > 0 {
				stopped++
			}
			if got := replay(t, system, s, plan.Orders); got+plan.Gap < want-1e-6*(math.Abs(want)+1) || got > want && !near(got, want) {
				t.Errorf("seed %d, work %d: profit %v with gap %v, but the optimum is %v", seed, work, got, plan.Gap, want)
			}
		}
	}
	if stopped < 30 {
		t.Errorf("only %d solves reached the limit", stopped)
	}
}

func TestALongHorizonGetsAGoodPlanAndAnHonestGap(t *testing.T) {
	t.Parallel()
	system := wideClass{change: capacities(50, 100)}.system(200, 0)
	s := normalScenarios(rand.New(rand.NewPCG(1, 1)), system, 1, 16, 3)
	planner := NewPlanner(system)
	planner.solver.general.work = branchWork / 4
	outcome, gap, err := planner.Run(t.Context(), s)
	check(t, err)
	if profit := outcome.Of(inventory.Profit)[0]; gap[0] <= 0 || gap[0] > 0.03*profit {
		t.Errorf("profit %v with gap %v", profit, gap[0])
	}
}

// One order of 20 ties with two of 10, and ordering 10 at once ties with losing it.
func TestOfTiedPlansTheFirstOrderIsTheSmallest(t *testing.T) {
	for _, c := range []struct{ shortage, want float64 }{{100, 10}, {1, 0}} {
		for _, holding := range [][]inventory.Tier{flat(1), append([]inventory.Tier{{UpTo: 50, Rate: 1}}, flat(0)...)} {
			for _, split := range [][]inventory.Share{nil, {{LeadTime: 0, Weight: 0.5}, {LeadTime: 0, Weight: 0.5}}} {
				system := &inventory.System{Plant: inventory.NewPlant(), Supply: inventory.Supply{Split: split}, Horizon: inventory.Horizon{Periods: 2}}
				system.Plant.Costs = inventory.Costs{Shortage: c.shortage, Holding: holding, Order: inventory.Series{10}}
				if _, got := solveLane(t, system, &inventory.Scenarios{Lanes: 1, Demand: []float64{10, 10}}); got[0] != c.want {
					t.Errorf("shortage %v, tiers %v, split %v: orders %v, want %v first", c.shortage, holding, split, got, c.want)
				}
			}
		}
	}
}
