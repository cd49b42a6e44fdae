//go:build unix

package runner

import (
	"syscall"
	"testing"
	"time"
)

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkFigure17 is a whole run: three policies, hindsight, summaries and Parquet.
func BenchmarkFigure17(b *testing.B) {
	study := load(b, "../testdata/figure-17.toml")
	before := cpuTime(b)
	for b.Loop() {
		run(b, study, Options{Workers: 1})
	}
	scenarios := float64(b.N * study.CellCount() * study.Replications())
	b.ReportMetric(float64((cpuTime(b)-before).Microseconds())/scenarios, "CPU-µs/scenario")
}
