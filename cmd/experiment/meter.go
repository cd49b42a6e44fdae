package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"example.com/reorderlab/runner"
)

// plainLineEvery keeps a log of a long run short.
const plainLineEvery = 30 * time.Second

// meter shows progress: a bar on a terminal, otherwise an occasional line.
type meter struct {
	out      io.Writer
	terminal bool
	study    string

	phase           runner.Phase
	began, lastLine time.Time
	bar             *progressbar.ProgressBar
}

func newMeter(out io.Writer, study string) *meter {
	file, ok := out.(*os.File)
	return &meter{out: out, terminal: ok && term.IsTerminal(int(file.Fd())), study: study, lastLine: time.Now()}
}

func (m *meter) update(p runner.Progress) {
	if p.Phase != m.phase || p.Done == 0 {
		m.clear()
		m.phase, m.began = p.Phase, time.Now()
		if m.terminal {
			m.bar = progressbar.NewOptions(p.Total,
				progressbar.OptionSetWriter(m.out), progressbar.OptionSetDescription(m.study+": "+string(p.Phase)),
				progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetWidth(24),
				progressbar.OptionSetPredictTime(true), progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
		}
	}
	switch {
	case m.terminal:
		_ = m.bar.Set(p.Done)
	case p.Done > 0 && time.Since(m.lastLine) >= plainLineEvery:
		m.lastLine = time.Now()
		share := float64(p.Done) / float64(p.Total)
		left := time.Duration(float64(time.Since(m.began)) * (1 - share) / share)
		fmt.Fprintf(m.out, "%s: %s, %.0f%% done, %v left\n", m.study, p.Phase, 100*share, left.Round(time.Second))
	}
}

func (m *meter) clear() {
	if m.bar != nil {
		_ = m.bar.Clear()
		m.bar = nil
	}
}
