package inventory

// Step is one period of one replication.
type Step struct {
	Period    int
	Scored    bool
	Tier      int // of the holding cost, for the opening stock
	Demand    float64
	Order     float64 // after the plant's rules
	Received  float64
	Sales     float64
	Shortage  float64
	Discarded float64
	Stock     float64 // closing
	InTransit float64 // before the order
	Profit    float64 // discounted
}

// Trace simulates like Run and returns the first lane, period by period. With an
// error it also returns the periods before it.
func (s *Simulator) Trace(policy Policy, info Information, scenarios *Scenarios) ([]Step, error) {
	var steps []Step
	plant, horizon, f := &s.system.Plant, s.system.Horizon, &s.flows
	costs := &plant.Costs
	_, err := s.run(policy, info, scenarios, func(t int) {
		profit := plant.Price*f.sales[0] - costs.Shortage*f.short[0] - costs.HoldingCost(f.held[0]) -
			costs.Handling*(f.received[0]+f.order[0]) - costs.Shipping*f.transit[0] - costs.Purchase.At(t)*f.order[0]
		if f.order[0] > 0 {
			profit -= costs.Order.At(t)
		}
		steps = append(steps, Step{
			Period: t, Scored: t >= horizon.Warmup, Tier: costs.TierOf(f.held[0]),
			Demand: scenarios.Demand[(horizon.History+t)*scenarios.Lanes],
			Order:  f.order[0], Received: f.received[0], Sales: f.sales[0], Shortage: f.short[0],
			Discarded: f.discarded[0], Stock: s.stock[0], InTransit: f.transit[0], Profit: s.discount[t] * profit,
		})
	})
	return steps, err
}
