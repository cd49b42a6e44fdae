package hindsight

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"example.com/reorderlab/inventory"
)

const modelHeader = `\ The hindsight problem of one scenario: the orders that maximise discounted
\ profit over all %d periods, with capacities enforced. A name ends in its period.
\   order     quantity ordered
\   received  quantity that arrives
\   transit   quantity on its way, before the period's order
\   away      quantity two or more periods away, after the period's order
\   sales     quantity sold
\   short     demand that is lost, or in backlog at the close
\   stock     closing stock on hand
\   discard   quantity thrown away
\   sold_out  1 allows a shortage, and leaves no stock above the reserve
\   full      1 allows a discard, and leaves the store full
\ The variable "opening" is fixed at the initial stock on hand.
`

// termsPerLine keeps lines within the 255 characters that some readers allow.
const termsPerLine = 4

// WriteModel writes the first lane's problem as a mixed-integer program in CPLEX
// LP format. It states the plant's rules one by one, and shares none of the
// Solver's reductions. Its objective is the profit over all H periods.
func WriteModel(w io.Writer, system *inventory.System, s *inventory.Scenarios) error {
	if err := checkLinear(system); err != nil {
		return err
	}
	m := model{out: bufio.NewWriter(w), system: system, plant: &system.Plant}
	m.lane.read(system, s, 0)
	m.arriving = make([][]int, len(m.lane.Demand)+1)
	for t := range m.lane.Demand {
		if arrival := t + m.lead(t); system.CanOrder(t) && arrival < len(m.arriving) {
			m.arriving[arrival] = append(m.arriving[arrival], t)
		}
	}
	m.printf(modelHeader, len(m.lane.Demand))
	m.writeObjective()
	m.printf("Subject To\n")
	m.writeFlows()
	m.writeStock()
	m.writeBounds()
	m.printf("End\n")
	return m.out.Flush()
}

type model struct {
	out      *bufio.Writer
	system   *inventory.System
	plant    *inventory.Plant
	lane     Instance
	arriving [][]int // the periods of the orders that arrive in each period
	terms    int     // in the current row
}

func (m *model) lead(t int) int {
	if len(m.lane.LeadTime) == 0 {
		return m.system.Supply.Nominal
	}
	return int(m.lane.LeadTime[t])
}

// pipeline returns the part of the initial pipeline that arrives in periods from to end − 1.
func (m *model) pipeline(from, end int) float64 {
	total := 0.0
	for i := from; i < min(end, len(m.lane.Due)); i++ {
		total += m.lane.Due[i]
	}
	return total
}

func (m *model) writeObjective() {
	costs := &m.plant.Costs
	m.printf("Maximize\n profit:")
	for t := range m.lane.Demand {
		weight := m.system.Discount(t)
		m.term(weight*m.plant.Price, "sales", t)
		m.term(-weight*costs.Shortage, "short", t)
		m.term(-weight*costs.HoldingCost(1), "stock", t-1)
		m.term(-weight*costs.Handling, "received", t)
		m.term(-weight*costs.Shipping, "transit", t)
		m.term(-weight*(costs.Handling+costs.Purchase.At(t)), "order", t)
	}
	m.printf("\n")
}

// writeFlows follows the orders from dispatch to arrival.
func (m *model) writeFlows() {
	for t := range m.lane.Demand {
		m.row("receive", t).term(1, "received", t)
		for _, placed := range m.arriving[t] {
			m.term(-1, "order", placed)
		}
		m.end("=", m.pipeline(t, t+1))

		// What was two or more periods away yesterday is in transit today.
		m.row("count_transit", t).term(1, "transit", t)
		if t == 0 {
			m.end("=", m.pipeline(1, math.MaxInt))
		} else {
			m.term(-1, "away", t-1).end("=", 0)
		}

		m.row("count_away", t).term(1, "away", t).term(-1, "transit", t)
		if m.lead(t) >= 2 {
			m.term(-1, "order", t)
		}
		for _, placed := range m.arriving[t+1] {
			if placed < t {
				m.term(1, "order", placed)
			}
		}
		m.end("=", -m.pipeline(t+1, t+2))

		if capacity := m.plant.ShippingCapacity; m.system.CanOrder(t) && m.lead(t) >= 2 && !math.IsInf(capacity, 1) {
			// A pipeline that starts over capacity leaves no room, but is not cut.
			m.row("shipping", t).term(1, "away", t).end("<=", max(capacity, m.pipeline(t+2, math.MaxInt)))
		}
	}
}

// mostStock bounds the closing stock of an optimal plan: the goods at the start,
// and enough to meet all later demand after what spoils on the way.
func (m *model) mostStock() []float64 {
	most := make([]float64, len(m.lane.Demand))
	goods, factor := m.goods(), m.mostPerSale()
	wanted, remaining := 0.0, 0.0
	for t := len(most) - 1; t >= 0; t-- {
		most[t] = goods + wanted
		remaining += m.lane.Demand[t]
		if keep := 1 - m.plant.Decay.At(t); keep > 0 {
			wanted = min((wanted+m.lane.Demand[t])/keep, factor*remaining)
		} else {
			wanted = 0
		}
	}
	return most
}

// mostPerSale bounds the units that are worth keeping for one sale, which keeps
// mostStock finite under decay.
func (m *model) mostPerSale() float64 {
	costs := &m.plant.Costs
	worth := m.plant.Price + costs.Shortage
	if m.plant.Backlog {
		worth = m.plant.Price + costs.Shortage*float64(len(m.lane.Demand))
	}
	cost := costs.HoldingCost(1) + costs.Handling
	if len(costs.Purchase) > 0 {
		cost += slices.Min(costs.Purchase)
	}
	if cost <= tieBreak*worth {
		return 1 / tieBreak // goods are as good as free
	}
	return max(1, worth/cost)
}

// goods returns the initial stock on hand and pipeline.
func (m *model) goods() float64 { return max(m.lane.Stock, 0) + m.pipeline(0, math.MaxInt) }

// writeStock states each period's sales and discards.
func (m *model) writeStock() {
	plant, most, goods := m.plant, m.mostStock(), m.goods()
	opening := max(-m.lane.Stock, 0)
	owed := opening
	for t, demand := range m.lane.Demand {
		m.row("balance", t).term(1, "stock", t).term(plant.Decay.At(t)-1, "stock", t-1)
		m.term(-1, "received", t).term(1, "sales", t).term(1, "discard", t).end("=", 0)

		m.row("demand", t).term(1, "sales", t).term(1, "short", t)
		if plant.Backlog && t > 0 {
			m.term(-1, "short", t-1)
		}
		m.end("=", demand+opening)
		opening, owed = 0, owed+demand

		m.row("short_if_sold_out", t).term(1, "short", t).term(-owed, "sold_out", t).end("<=", 0)
		top := min(most[t], plant.StorageCapacity)
		m.row("empty_if_sold_out", t).term(1, "stock", t).term(top-plant.Reserve, "sold_out", t).end("<=", top)
		if !math.IsInf(plant.StorageCapacity, 1) {
			// A good plan discards no more than the goods that it started with.
			m.row("discard_if_full", t).term(1, "discard", t).term(-goods, "full", t).end("<=", 0)
			m.row("stock_if_full", t).term(1, "stock", t).term(-plant.StorageCapacity, "full", t).end(">=", 0)
		}
		if !plant.Backlog {
			owed = 0
		}
	}
}

func (m *model) writeBounds() {
	limited := !math.IsInf(m.plant.StorageCapacity, 1)
	m.printf("Bounds\n opening = %s\n", number(max(m.lane.Stock, 0)))
	for t := range m.lane.Demand {
		if !m.system.CanOrder(t) {
			m.printf(" order_%d = 0\n", t)
		}
		if limited {
			m.printf(" %s <= stock_%d <= %s\n", number(m.plant.Reserve), t, number(m.plant.StorageCapacity))
		} else {
			m.printf(" stock_%d >= %s\n discard_%d = 0\n", t, number(m.plant.Reserve), t)
		}
	}
	m.printf("Binaries\n")
	for t := range m.lane.Demand {
		m.printf(" sold_out_%d\n", t)
		if limited {
			m.printf(" full_%d\n", t)
		}
	}
}

func (m *model) row(name string, t int) *model {
	m.printf(" %s_%d:", name, t)
	m.terms = 0
	return m
}

// term adds a variable to the current row. The stock of period −1 is the opening stock.
func (m *model) term(coefficient float64, name string, t int) *model {
	if m.terms > 0 && m.terms%termsPerLine == 0 {
		m.printf("\n  ")
	}
	m.terms++
	if coefficient < 0 {
		m.printf(" - ")
	} else {
		m.printf(" + ")
	}
	if size := math.Abs(coefficient); size != 1 {
		m.printf("%s ", number(size))
	}
	if t < 0 {
		m.printf("opening")
	} else {
		m.printf("%s_%d", name, t)
	}
	return m
}

func (m *model) end(relation string, rhs float64) { m.printf(" %s %s\n", relation, number(rhs)) }

// printf leaves any error to Flush.
func (m *model) printf(format string, args ...any) { _, _ = fmt.Fprintf(m.out, format, args...) }

func number(x float64) string {
	if x == 0 {
		return "0" // not "-0"
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
