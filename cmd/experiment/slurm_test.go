package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/reorderlab/internal/testtool"
)

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(5 * time.Minute); !done(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting for %s:\n%s", what, output(t, "squeue"))
		}
	}
}

// It uses only the cluster of scripts/slurm-local.sh, never one that the machine belongs to.
func TestOnARealSlurm(t *testing.T) {
	configuration := os.Getenv("REORDERLAB_SLURM_CONF")
	if configuration == "" {
		testtool.Skip(t, "REORDERLAB_SLURM_CONF does not name the test cluster of scripts/slurm-local.sh")
	}
	t.Setenv("SLURM_CONF", configuration)
	dir := filepath.Join(t.TempDir(), `it's a "5%share" $HOME; folder`)
	// Long enough to be caught running, and with few rows to compare.
	study := []string{"fair/lead-times", "--set", "replications=2000", "--set", "horizon.periods=5000", "--set", "tuning.replications=4",
		"--set", "tuning.trials=20", "--set", "grid.demand.mean=[10,11]"}
	submit := func() string {
		return experiment(t, slices.Concat([]string{"slurm"}, study, []string{"--out", dir, "--shards", "4", "--", "--time=10", "--cpus-per-task=1"})...)
	}
	queue := func(states string) string { return output(t, "squeue", "-h", "-r", "-t", states, "-o", "%i %N") }

	array := regexp.MustCompile(`job (\d+): shards 0-3 of 4\nSubmitted job \d+: the merge`).FindStringSubmatch(submit())
	if array == nil {
		t.Fatal("no job ids were printed")
	}
	if again := submit(); !strings.Contains(again, "the rest is in the queue") {
		t.Errorf("while all is queued: %s", again)
	}
	replace := exec.Command("experiment", "slurm", "paper/table-3", "--out", dir, "--shards", "2", "--force")
	if said, _ := replace.CombinedOutput(); !strings.Contains(string(said), "scancel "+array[1]) && !strings.Contains(string(said), " "+array[1]+"\n") {
		t.Errorf("replacing a queued study: %s", said)
	}
	await(t, "four running tasks", func() bool { return strings.Count(queue("RUNNING"), "\n") == 4 })
	if running := queue("RUNNING"); !strings.Contains(running, "n1") || !strings.Contains(running, "n2") {
		t.Errorf("not on both nodes:\n%s", running)
	}
	await(t, "tuning to end", func() bool {
		tuned, _ := filepath.Glob(filepath.Join(filepath.Dir(dir), "*", "state", "*", "tuned-*"))
		return len(tuned) >= 2
	})
	output(t, "scancel", array[1]+"_1")
	output(t, "scontrol", "requeue", array[1]+"_2")
	await(t, "the requeue", func() bool { return strings.Contains(queue("PENDING"), array[1]+"_2") })
	output(t, "scontrol", "update", "JobId="+array[1]+"_2", "StartTime=now")
	await(t, "the first round", func() bool { return queue("PENDING,RUNNING,COMPLETING") == "" })

	if status := experiment(t, "status", dir); !strings.Contains(status, "shards 1 of 4") {
		t.Errorf("after one task was cancelled:\n%s", status)
	}
	if log, err := os.ReadFile(filepath.Join(dir, "slurm", "shard-"+array[1]+"_2.log")); !regexp.MustCompile(`(?s)Interrupted.*is done`).Match(log) {
		t.Errorf("the requeued task's log: %s %v", log, err)
	}
	if again := submit(); !strings.Contains(again, ": shards 1 of 4") {
		t.Errorf("the second submission: %s", again)
	}
	await(t, "the second round", func() bool { return queue("PENDING,RUNNING,COMPLETING") == "" })
	if again := submit(); !strings.Contains(again, "is complete") {
		t.Errorf("when all is done: %s", again)
	}
	single := newDir(t)
	experiment(t, slices.Concat([]string{"run"}, study, []string{"--out", single})...)
	requireSameTables(t, dir, single)
}
