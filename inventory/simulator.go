package inventory

import "fmt"

// Simulator runs policies on one System. It reuses its buffers, so each
// goroutine needs its own.
type Simulator struct {
	system   System
	discount []float64

	stock, inTransit, position lanes
	due                        [][]float64 // a ring of rows, rotated each period
	dueRows                    []lanes
	asked                      lanes
	flows                      flows
	forecaster                 forecaster
	ledger                     ledger
	outcome                    Outcome
	view                       View
}

// flows is what happens in the current period.
type flows struct {
	order, held, transit, received, sales, short, discarded, holding lanes
}

// NewSimulator returns a simulator of the system.
func NewSimulator(system *System) *Simulator {
	s := &Simulator{system: *system}
	s.discount = make([]float64, system.Horizon.Warmup+system.Horizon.Periods)
	for t := range s.discount {
		s.discount[t] = system.Discount(t)
	}
	rows := max(system.Supply.Longest, system.Supply.Nominal, len(system.Plant.InitialPipeline)) + 2
	s.due = make([][]float64, rows)
	s.dueRows = make([]lanes, rows)
	return s
}

// OrderError reports a policy that asked for NaN or infinity, or failed.
type OrderError struct {
	Lane   int // −1 if the policy failed for the whole block
	Period int
	Err    error
}

func (e *OrderError) Error() string { return fmt.Sprintf("period %d: %v", e.Period, e.Err) }

func (e *OrderError) Unwrap() error { return e.Err }

// Run simulates the warm-up and the scored periods. The Outcome is valid until
// the next call. Any error is an *OrderError.
func (s *Simulator) Run(policy Policy, info Information, scenarios *Scenarios) (*Outcome, error) {
	return s.run(policy, info, scenarios, nil)
}

func (s *Simulator) run(policy Policy, info Information, scenarios *Scenarios, observe func(t int)) (*Outcome, error) {
	n, horizon := scenarios.Lanes, s.system.Horizon
	s.reset(info, scenarios)
	lastOrder := horizon.Total() - s.system.Supply.Nominal
	for t := range horizon.Warmup + horizon.Periods {
		demand := row(scenarios.Demand, horizon.History+t, n)
		var leadTime []int32
		if len(scenarios.LeadTime) > 0 {
			leadTime = row(scenarios.LeadTime, t, n)
		}
		if t < lastOrder {
			if err := s.ask(policy, info, t, demand); err != nil {
				return nil, err
			}
		}
		if s.system.CanOrder(t) {
			if err := s.admit(t, n, leadTime); err != nil {
				return nil, err
			}
		} else {
			clear(s.flows.order[:n])
		}
		s.dispatch(n, leadTime)
		s.serve(t, demand)
		if t >= horizon.Warmup {
			s.book(t, demand)
		}
		if observe != nil {
			observe(t)
		}
		s.advance(t, n)
	}
	s.ledger.close(&s.system, n, &s.outcome)
	if scorer, ok := policy.(Scorer); ok {
		copy(s.outcome.Of(Objective), scorer.Objective())
	}
	return &s.outcome, nil
}

func (s *Simulator) reset(info Information, scenarios *Scenarios) {
	n, plant := scenarios.Lanes, &s.system.Plant
	clear(s.dueRows)
	for i := range s.due {
		s.due[i] = s.dueRows[i][:n]
	}
	for i, quantity := range plant.InitialPipeline {
		fill(s.due[i], quantity)
	}
	fill(s.stock[:n], plant.InitialStock)
	clear(s.flows.order[:])
	s.countTransit(n)
	s.ledger = ledger{}
	s.forecaster.start(info, scenarios, s.system.Horizon.History)
	s.view = View{
		Stock: s.stock[:n], InTransit: s.inTransit[:n], Position: s.position[:n],
		Due: s.due, LastOrder: s.flows.order[:n],
		history: s.system.Horizon.History, scenarios: scenarios,
		nominal: s.system.Supply.Nominal, informed: info.Forecast == ForecastModel,
	}
}

func (s *Simulator) ask(policy Policy, info Information, t int, demand []float64) error {
	v := &s.view
	v.Period = t
	v.Forecast = s.forecaster.next(info, v.scenarios, v.history, t)
	if info.AtEnd {
		v.Today = demand
	}
	asked := s.asked[:len(demand)]
	clear(asked)
	if err := policy.Order(v, asked); err != nil {
		return &OrderError{Lane: -1, Period: t, Err: err}
	}
	return nil
}

func fill(values []float64, x float64) {
	for i := range values {
		values[i] = x
	}
}
