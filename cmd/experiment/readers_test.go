package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/reorderlab/internal/testtool"
)

// gridResults has several parts, from shards and from raised replications.
func gridResults(t *testing.T) string {
	dir := newDir(t)
	run := []string{"run", "paper/figure-17", "--out", dir, "--set", "tuning.trials=10", "--set", "grid.demand.mean=[10,15,20]",
		"--set", "published=[{policy='osao', metric='profit', value=1, at={demand.mean=10, demand.sd=3}}]"}
	experiment(t, append(run, "--set", "replications=7", "--shard", "1/3")...)
	experiment(t, append(run, "--set", "replications=20")...)
	return dir
}

func TestPythonReadersRecomputeTheSummary(t *testing.T) {
	python := testtool.Python(t, "pyarrow", "pandas", "polars", "duckdb")
	output(t, python, "testdata/readers_test.py", gridResults(t))
}

func requirePicture(t *testing.T, path, magic, printed string) {
	t.Helper()
	if data, _ := os.ReadFile(path); len(data) < 5000 || !strings.HasPrefix(string(data), magic) {
		t.Errorf("%s has %d bytes and is no picture", path, len(data))
	}
	if !strings.Contains(printed, "apiobpcs-tuned") {
		t.Errorf("printed %q", printed)
	}
}

func TestPythonExample(t *testing.T) {
	python, picture := testtool.Python(t, "pandas", "pyarrow", "matplotlib"), filepath.Join(t.TempDir(), "surface.png")
	requirePicture(t, picture, "\x89PNG", output(t, python, "../../examples/python/surface.py", gridResults(t), picture))
}

func TestRExample(t *testing.T) {
	r, dir := testtool.Program(t, "Rscript"), t.TempDir()
	summary, picture := filepath.Join(dir, "summary.csv"), filepath.Join(dir, "surface.pdf")
	if err := os.WriteFile(summary, []byte(experiment(t, "export", gridResults(t), "summary")), 0o666); err != nil {
		t.Fatal(err)
	}
	requirePicture(t, picture, "%PDF", output(t, r, "../../examples/r/surface.R", summary, picture))
}
