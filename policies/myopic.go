package policies

import (
	"math"
	"sort"

	"example.com/reorderlab/internal/lattice"
	"example.com/reorderlab/inventory"
)

// myopic is Morton's rule (1971), as tested by Zipkin (2008).
var myopic = Definition{
	Type:     "myopic",
	Summary:  "minimise the expected cost of the period in which the order arrives",
	Informed: true,
	Prepare: func(s Setting) (Builder, error) {
		var o *outlook
		o = newOutlook(s, func(w *workspace, period int) float64 { return o.marginalCost(w, period).bestOrder(&w.left) })
		return func(Values) inventory.Policy { return o.policy(0) }, nil
	},
}

// marginalCost is what one more step of stock on arrival costs, over a review interval.
type marginalCost struct {
	low   int // values[0] holds at and below it, and the last value above its own point
	value []float64
	exact bool // orders are whole steps
}

func (o *outlook) marginalCost(w *workspace, period int) *marginalCost {
	if o.steady {
		period = 0
	}
	if m := w.marginal[period]; m != nil {
		return m
	}
	lead, review := o.Supply.Nominal, o.Plant.ReviewEvery
	short, hold := underage(&o.Plant, lead, period), overage(&o.Plant, o.Demand.Expected(period+lead))
	m := &marginalCost{low: o.demand(w, period+lead).Low - 1, exact: o.Whole && o.step == 1}
	top := 0
	for j := range review {
		top += o.demand(w, period+lead+j).High()
	}
	m.value = make([]float64, top-m.low+1)
	var spent lattice.Distribution // minus the demand since the arrival
	spent.Set(0)
	for j := range review {
		spent.Subtract(o.demand(w, period+lead+j))
		covered := 0.0
		for i := range m.value {
			if at := -(m.low + i) - spent.Low; at >= 0 && at < len(spent.Mass) {
				covered += spent.Mass[at]
			}
			m.value[i] += hold * covered
			if o.Plant.Backlog || j == review-1 {
				m.value[i] -= short * (1 - covered)
			}
		}
	}
	if len(w.marginal) > maxLeadTime {
		clear(w.marginal)
	}
	w.marginal[period] = m
	return m
}

// bestOrder returns the least order at which the expected marginal cost is no longer negative.
func (m *marginalCost) bestOrder(left *lattice.Distribution) float64 {
	free := 1e-9 * m.value[0] // with no holding cost the marginal only rounds to 0
	if free >= 0 {
		return -math.MaxFloat32 // being short costs nothing
	}
	expected := func(q int) (cost float64) {
		for i, mass := range left.Mass {
			cost += mass * m.value[min(max(0, left.Low+i+q-m.low), len(m.value)-1)]
		}
		return cost
	}
	least := m.low - left.High()
	q := least + sort.Search(len(m.value)+len(left.Mass), func(i int) bool { return expected(least+i) >= free })
	if m.exact {
		return float64(q)
	}
	// The marginal from q to q + 1 is the slope at q + ½.
	below, above := expected(q-1), expected(q)
	return float64(q) - 0.5 + min(1, below/(below-above))
}
