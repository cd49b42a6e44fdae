package policies

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/reorderlab/inventory"
)

// osao is Algorithms 1 and 2 of Roth, Bhaya and Kaszkurewicz: the first order of the
// hindsight problem over D + 1 periods, whose demand is the last D seen and then f.
var osao = Definition{
	Type:         "osao",
	Summary:      "one-step-ahead optimal control; no parameters",
	UsesForecast: true,
	Check:        checkOSAO,
	Prepare: func(s Setting) (Builder, error) {
		policy := &osaoClosedForm{plant: &s.Plant, lead: s.Supply.Nominal, pays: unitPays(&s.Plant, s.Supply.Nominal)}
		return func(Values) inventory.Policy { return policy }, nil
	},
}

func checkOSAO(s Setting) error {
	if s.History < s.Supply.Nominal {
		return fmt.Errorf("osao replays the last %d demands, but horizon.history is %d; raise it to %[1]d",
			s.Supply.Nominal, s.History)
	}
	// The closed form would give a wrong order on these plants.
	beyond := slices.Concat(s.Plant.Decay, s.Plant.Costs.Purchase, s.Plant.Costs.Order)
	if s.Plant.Backlog || slices.ContainsFunc(beyond, func(x float64) bool { return x != 0 }) {
		return errors.New("osao does not cover backlog, decay, a purchase cost or an order cost; choose another policy")
	}
	return nil
}

// unitPays reports whether a unit sold on arrival earns more than it costs to order,
// ship and receive. On a tie the smallest order, nothing, is taken.
func unitPays(plant *inventory.Plant, lead int) bool {
	const tie = 1e-12 // relative
	costs := &plant.Costs
	weight := func(t int) float64 { return math.Exp(-plant.DiscountRate * float64(t)) }
	cost := costs.Handling * (1 + weight(lead))
	for t := 1; t < lead; t++ {
		cost += costs.Shipping * weight(t)
	}
	return (plant.Price+costs.Shortage)*weight(lead) > cost*(1+tie)
}

// osaoClosedForm orders what the arrival period lacks, within shipping capacity.
type osaoClosedForm struct {
	plant *inventory.Plant
	lead  int
	pays  bool
}

func (p *osaoClosedForm) Order(view *inventory.View, orders []float64) error {
	if !p.pays {
		return nil
	}
	n, reserve := len(orders), p.plant.Reserve
	stock := orders
	copy(stock, view.Stock)
	for ahead := range p.lead {
		due, demand := view.Due[ahead][:n], view.Past(p.lead - ahead)[:n]
		for i := range stock {
			stock[i] = max(reserve, stock[i]+due[i]-demand[i])
		}
	}
	due := view.Due[p.lead][:n]
	for i, f := range view.Forecast[:n] {
		orders[i] = f + reserve - stock[i] - due[i]
	}
	if p.lead >= 2 {
		for i, next := range view.Due[1][:n] {
			orders[i] = min(orders[i], p.plant.ShippingCapacity-(view.InTransit[i]-next))
		}
	}
	return nil
}
