package hindsight

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"example.com/reorderlab/internal/testtool"
)

// The horizon is long enough for the interior-point method to take over in the hardest classes.
func TestCBCAgreesOnLongHorizons(t *testing.T) {
	cbc, dir := testtool.Program(t, "cbc"), t.TempDir()
	model, solution := filepath.Join(dir, "model.lp"), filepath.Join(dir, "solution.txt")
	for i, c := range longClasses() {
		system, s := c.instance(700, 0.005*float64(i%2))
		var text bytes.Buffer
		check(t, writePlainProgram(&text, system, s))
		check(t, os.WriteFile(model, text.Bytes(), 0o600))
		check(t, os.RemoveAll(solution))
		log, err := exec.CommandContext(t.Context(), cbc, model, "solve", "solution", solution).CombinedOutput()
		check(t, err)
		answer, err := os.ReadFile(solution)
		check(t, err)
		var want float64
		if _, err := fmt.Sscanf(string(answer), "Optimal - objective value %g", &want); err != nil {
			t.Fatalf("class %d: %v\n%s", i, err, log)
		}
		if got := optimum(t, system, s); math.Abs(got-want) > 1e-8*math.Abs(want) {
			t.Errorf("class %d: profit %v, CBC finds %v", i, got, want)
		}
	}
}

// Flows differ by e⁷⁵ here, so pivots stop short of the apex.
func TestALongDiscountedOverloadIsRightToTheEnd(t *testing.T) {
	system, s := longClass{lead: 7, mean: 40}.instance(1500, 0.05)
	solver, orders := solveLane(t, system, s)
	if len(solver.program.periods) > 0 {
		t.Fatal("the network method gave up")
	}
	general, err := solver.solveProgram(t.Context())
	check(t, err)
	system.Horizon.Warmup, system.Horizon.Periods = 1400, 100
	if got, want := replay(t, system, s, orders), replay(t, system, s, general.Orders); math.Abs(got-want) > 1e-6*math.Abs(want) {
		t.Errorf("profit %v over the last periods, but %v by the general method", got, want)
	}
}
