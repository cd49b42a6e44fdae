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

func TestCBCSolvesTheModelToTheSameOptimum(t *testing.T) {
	cbc, dir := testtool.Program(t, "cbc"), t.TempDir()
	model, solution := filepath.Join(dir, "model.lp"), filepath.Join(dir, "solution.txt")
	for seed := range uint64(150) {
		system, s := randomPlant(seed, 30, 1)
		if seed%3 == 0 {
			system, s = widePlant(seed, 14, 1)
		}
		var text bytes.Buffer
		check(t, WriteModel(&text, system, s))
		check(t, os.WriteFile(model, text.Bytes(), 0o600))
		check(t, os.RemoveAll(solution))
		log, err := exec.CommandContext(t.Context(), cbc, model, "preprocess", "off", "integerT", "1e-9", "solve", "solution", solution).CombinedOutput()
		check(t, err)
		answer, err := os.ReadFile(solution)
		check(t, err)
		var want float64
		if _, err := fmt.Sscanf(string(answer), "Optimal - objective value %g", &want); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, log)
		}
		if got := optimum(t, system, s); math.Abs(got-want) > 1e-7*math.Abs(want)+1e-5 {
			t.Errorf("seed %d: profit %v, CBC finds %v", seed, got, want)
		}
	}
}
