package main

import (
	"os/exec"
	"path/filepath"
	"testing"

	"example.com/reorderlab/internal/store"
)

// experiment runs the program as a process of its own, and returns its standard output.
func experiment(t *testing.T, args ...string) string {
	t.Helper()
	return output(t, "experiment", args...)
}

func output(t *testing.T, program string, args ...string) string {
	t.Helper()
	text, err := exec.Command(program, args...).Output()
	if exit, ok := err.(*exec.ExitError); ok { //nolint:errorlint // Output does not wrap it
		t.Fatalf("%s %q: %v\n%s", program, args, err, exit.Stderr)
	} else if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func requireSameTables(t *testing.T, got, want string, tables ...string) {
	t.Helper()
	if tables == nil {
		tables = store.Tables
	}
	for _, name := range tables {
		if experiment(t, "export", got, name, "--format", "arrow") != experiment(t, "export", want, name, "--format", "arrow") {
			t.Errorf("the table %s differs between %s and %s", name, got, want)
		}
	}
}

func newDir(t *testing.T) string { return filepath.Join(t.TempDir(), "out") }
