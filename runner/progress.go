package runner

import "sync"

// Phase is a stage of a run.
type Phase string

// The phases, in order, and what each one counts.
const (
	Tuning      Phase = "tuning"      // hundredths of a search, which tunes one policy at one grid point
	Simulating  Phase = "simulating"  // scenarios: one replication of one cell
	Summarising Phase = "summarising" // cells
)

// Progress says how far a phase has come. Work kept from an earlier run is not counted.
type Progress struct {
	Phase       Phase
	Done, Total int
}

type progress struct {
	mutex   sync.Mutex
	current Progress
	report  func(Progress)
}

func (p *progress) begin(phase Phase, total int) {
	p.current = Progress{Phase: phase, Total: total}
	p.add(0)
}

func (p *progress) add(done int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.current.Done += done
	if p.report != nil && p.current.Total > 0 {
		p.report(p.current)
	}
}
