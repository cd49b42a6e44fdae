package main

import (
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"
)

// BenchmarkScale times the whole program on the Figure 17 grid. With rows kept, ten
// million scenarios write about 5 GB under TMPDIR.
func BenchmarkScale(b *testing.B) {
	for _, summariesOnly := range []bool{true, false} {
		for _, size := range []struct{ millions, workers int }{{1, 1}, {1, 2}, {10, 2}} {
			b.Run(fmt.Sprintf("summaries_only=%v/millions=%d/workers=%d", summariesOnly, size.millions, size.workers), func(b *testing.B) {
				for b.Loop() {
					dir := b.TempDir()
					process := exec.Command("experiment", "run", "../../testdata/figure-17.toml", "--out", dir,
						"--workers", fmt.Sprint(size.workers), "--set", fmt.Sprint("replications=", size.millions*1e6/99+1),
						"--set", fmt.Sprint("output.summaries_only=", summariesOnly))
					started := time.Now()
					if text, err := process.CombinedOutput(); err != nil {
						b.Fatalf("%v\n%s", err, text)
					}
					b.ReportMetric(time.Since(started).Seconds(), "seconds")
					b.ReportMetric(float64(process.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024, "peak-MB")
					b.StopTimer()
					_ = os.RemoveAll(dir)
					b.StartTimer()
				}
			})
		}
	}
}
