package policies

import (
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"

	"example.com/reorderlab/inventory"
)

// window is OSAO's optimisation problem. Nobody orders in its last D periods, so
// today's order is its one decision.
type window struct {
	plant       *inventory.Plant
	stock       float64
	due, demand []float64 // demand has D + 1 entries
}

func (w window) profit(q float64) (profit float64) {
	p, stock := w.plant, w.stock
	due := append([]float64(nil), w.due...)
	for t, d := range w.demand {
		cost := p.Costs.Holding[0].Rate * stock
		for _, travelling := range due[t+1:] {
			cost += p.Costs.Shipping * travelling
		}
		if t == 0 {
			due[len(w.demand)-1] += q
			cost += p.Costs.Handling * q
		}
		sales := min(d, stock+due[t]-p.Reserve)
		stock += due[t] - sales
		cost += p.Costs.Shortage*(d-sales) + p.Costs.Handling*due[t]
		profit += math.Exp(-p.DiscountRate*float64(t)) * (p.Price*sales - cost)
	}
	return profit
}

// largest returns the most that can be shipped, or else more than could ever be sold.
func (w window) largest() float64 {
	if len(w.demand) <= 2 {
		return 1000
	}
	room := w.plant.ShippingCapacity
	for _, travelling := range w.due[2:] {
		room -= travelling
	}
	return min(1000, max(0, room))
}

// optimum maximises the profit, which is concave in the order, by ternary search.
func (w window) optimum() float64 {
	low, high := 0.0, w.largest()
	for range 80 {
		if a, b := low+(high-low)/3, high-(high-low)/3; w.profit(a) < w.profit(b) {
			low = a
		} else {
			high = b
		}
	}
	return w.profit(low)
}

func drawOSAOPlant(t *rapid.T, lead int) inventory.Plant {
	whole := func(label string, most int) float64 { return float64(rapid.IntRange(0, most).Draw(t, label)) }
	p := inventory.NewPlant()
	p.MeasureCapacity = rapid.Bool().Draw(t, "measure")
	p.DiscountRate = rapid.SampledFrom([]float64{0, 0.005, 0.1}).Draw(t, "discount")
	p.Reserve = whole("reserve", 5)
	p.InitialStock = p.Reserve + whole("stock", 40)
	p.InitialPipeline = rapid.SliceOfN(rapid.Float64Range(0, 20), 0, lead+4).Draw(t, "pipeline")
	p.StorageCapacity = p.Reserve + whole("storage", 60)
	if rapid.Bool().Draw(t, "limited") {
		p.ShippingCapacity = whole("shipping capacity", 15*lead)
	}
	p.Costs = inventory.Costs{
		Handling: whole("handling", 10), Shipping: whole("shipping", 5), Shortage: whole("shortage", 10),
		Holding: []inventory.Tier{{UpTo: math.Inf(1), Rate: whole("holding", 9)}},
	}
	// Prices gather around the undiscounted break-even, and often hit it.
	breakEven := 2*p.Costs.Handling + float64(max(0, lead-1))*p.Costs.Shipping - p.Costs.Shortage
	p.Price = max(0, breakEven+rapid.SampledFrom([]float64{50, 0, 0.01, -0.01, 0.3, 1, 5, -5}).Draw(t, "margin"))
	return p
}

func TestOSAOIsTheSmallestOptimalOrder(t *testing.T) {
	const (
		tolerance = 1e-7 // in profit and in units
		step      = 0.01 // an order smaller by this must earn less
	)
	rapid.Check(t, func(t *rapid.T) {
		lead := rapid.IntRange(0, 8).Draw(t, "lead")
		atEnd := rapid.Bool().Draw(t, "at end")
		system := &inventory.System{
			Plant: drawOSAOPlant(t, lead), Supply: inventory.Supply{Nominal: lead, Longest: lead + 3},
			Horizon: inventory.Horizon{History: lead + 1, Periods: 12, Lookahead: lead},
		}
		history, total := system.Horizon.History, system.Horizon.Total()
		block := &inventory.Scenarios{Lanes: 1}
		for range history + total {
			block.Demand = append(block.Demand, float64(rapid.IntRange(0, 300).Draw(t, "demand"))/10)
		}
		if rapid.Bool().Draw(t, "random lead times") {
			block.LeadTime = rapid.SliceOfN(rapid.Int32Range(0, int32(lead+3)), total, total).Draw(t, "lead times")
		}
		info := inventory.Information{Forecast: inventory.ForecastLast, AtEnd: atEnd}
		policy := build(t, &osao, Setting{Plant: system.Plant, Supply: system.Supply, History: history, Information: info}, nil)

		_, err := inventory.NewSimulator(system).Run(inventory.PolicyFunc(func(v *inventory.View, orders []float64) error {
			today := history + v.Period
			w := window{plant: &system.Plant, stock: v.Stock[0]}
			w.demand = append(append(w.demand, block.Demand[today-lead:today]...), block.Demand[today-1])
			if atEnd {
				w.demand[lead] = block.Demand[today]
			}
			for _, due := range v.Due {
				w.due = append(w.due, due[0])
			}
			err := policy.Order(v, orders)
			switch q := max(0, orders[0]); {
			case q > w.largest()+tolerance:
				t.Fatalf("period %d: order %v, but only %v can be shipped", v.Period, q, w.largest())
			case w.profit(q) < w.optimum()-tolerance:
				t.Fatalf("period %d: order %v earns %v, the optimum is %v", v.Period, q, w.profit(q), w.optimum())
			case q >= step && w.profit(q-step) > w.profit(q)-step*tolerance:
				t.Fatalf("period %d: less than %v earns as much", v.Period, q)
			}
			return err
		}), info, block)
		if err != nil {
			t.Fatal(err)
		}
	})
}

// On every plant, the closed form must be what the solver finds for the same window.
func TestOSAOClosedFormEqualsTheSolver(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lead := rapid.IntRange(0, 5).Draw(t, "lead")
		plant := drawOSAOPlant(t, lead)
		series := func(label string, most float64) inventory.Series {
			return rapid.SliceOfN(rapid.SampledFrom([]float64{0, 0.13 * most, 0.57 * most, most}), 0, 12).Draw(t, label)
		}
		plant.Reserve, plant.Backlog = 0, rapid.Bool().Draw(t, "backlog")
		plant.Price += 0.003 // off the ties, which rounding may break either way
		plant.Decay, plant.Costs.Purchase, plant.Costs.Order = series("decay", 0.3), series("purchase", 7), series("order", 190)
		system := &inventory.System{
			Plant: plant, Supply: inventory.Supply{Nominal: lead, Longest: lead},
			Horizon: inventory.Horizon{History: lead + 1, Periods: 10, Lookahead: lead},
		}
		block := &inventory.Scenarios{Lanes: 1}
		for range 2*lead + 11 {
			block.Demand = append(block.Demand, float64(rapid.IntRange(0, 300).Draw(t, "demand"))/10)
		}
		setting := Setting{Plant: plant, Supply: system.Supply, History: lead + 1}
		closed := build(t, &osao, setting, nil)
		setting.Plant.StorageCapacity = math.Inf(1)
		solved := osaoBySolver(setting)
		_, err := inventory.NewSimulator(system).Run(inventory.PolicyFunc(func(v *inventory.View, orders []float64) error {
			want := []float64{0}
			err := errors.Join(closed.Order(v, orders), solved.Order(v, want))
			if math.Abs(max(0, orders[0])-want[0]) > 1e-7 {
				t.Fatalf("period %d: the closed form orders %v, the solver %v (%v)", v.Period, orders[0], want[0], err)
			}
			return err
		}), inventory.Information{Forecast: inventory.ForecastLast}, block)
		if err != nil {
			t.Fatal(err)
		}
	})
}
