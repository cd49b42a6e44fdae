package inventory

import (
	"fmt"
	"math"
)

// residue is the relative size below which a quantity is rounding error.
const residue = 1e-9

// recountEvery bounds how long rounding error can build up in the running in-transit total.
const recountEvery = 64

// admit turns what the policy asked for into the order that the plant allows.
func (s *Simulator) admit(t, n int, leadTime []int32) error {
	plant := &s.system.Plant
	n = min(n, BlockSize)
	batched := plant.MinimumOrder > 0 || plant.OrderMultiple > 0
	limited := !plant.MeasureCapacity && !math.IsInf(plant.ShippingCapacity, 1)
	shipped := s.shippedShare()
	arriving, next := s.due[0][:n], s.due[1][:n]
	for i := range n {
		q := s.asked[i]
		if math.IsNaN(q - q) {
			return &OrderError{Lane: i, Period: t, Err: fmt.Errorf("the order is %v, not a finite number", q)}
		}
		negligible := residue * max(1, arriving[i]+s.inTransit[i])
		if batched && q > negligible {
			q = plant.roundUp(q)
		}
		if limited {
			if leadTime != nil {
				shipped = float64(min(1, leadTime[i]/2))
			}
			if shipped > 0 {
				room := (plant.ShippingCapacity - (s.inTransit[i] - next[i])) / shipped
				if batched && q > room {
					room = plant.roundDown(room)
				}
				q = min(q, room)
			}
		}
		s.flows.order[i] = keepAbove(q, negligible)
	}
	return nil
}

// keepAbove returns x if it exceeds a non-negative floor, else 0. It compares bit
// patterns so that it compiles without a branch, which would be unpredictable.
func keepAbove(x, floor float64) float64 {
	bits := int64(math.Float64bits(x))
	if bits <= int64(math.Float64bits(floor)) {
		bits = 0
	}
	return math.Float64frombits(uint64(bits))
}

// shippedShare returns the share of an order whose lead time is 2 or more, when
// lead times are not drawn. Only that share uses shipping capacity.
func (s *Simulator) shippedShare() float64 {
	supply := &s.system.Supply
	if len(supply.Split) == 0 {
		return float64(min(1, supply.Nominal/2))
	}
	share := 0.0
	for _, supplier := range supply.Split {
		if supplier.LeadTime >= 2 {
			share += supplier.Weight
		}
	}
	return share
}

func (p *Plant) roundUp(q float64) float64 {
	q = max(q, p.MinimumOrder)
	if p.OrderMultiple > 0 {
		q = max(1, math.Ceil(q/p.OrderMultiple-residue)) * p.OrderMultiple
	}
	return q
}

func (p *Plant) roundDown(q float64) float64 {
	if p.OrderMultiple > 0 {
		q = math.Floor(q/p.OrderMultiple+residue) * p.OrderMultiple
	}
	if q < p.MinimumOrder*(1-residue) {
		return 0
	}
	return q
}

// dispatch notes what is in transit, then puts the order into the pipeline.
func (s *Simulator) dispatch(n int, leadTime []int32) {
	n = min(n, BlockSize)
	order, supply := s.flows.order[:n], &s.system.Supply
	copy(s.flows.transit[:n], s.inTransit[:n])
	switch {
	case leadTime != nil:
		for i, q := range order {
			s.due[leadTime[i]][i] += q
			s.inTransit[i] += q * float64(min(1, leadTime[i]))
		}
	case len(supply.Split) > 0:
		for _, supplier := range supply.Split {
			s.send(order, supplier)
		}
	default:
		s.send(order, Share{LeadTime: supply.Nominal, Weight: 1})
	}
}

func (s *Simulator) send(order []float64, supplier Share) {
	due, inTransit := s.due[supplier.LeadTime][:len(order)], s.inTransit[:len(order)]
	travelling := float64(min(1, supplier.LeadTime))
	for i, q := range order {
		q *= supplier.Weight
		due[i] += q
		inTransit[i] += q * travelling
	}
}

// serve receives, sells and discards.
func (s *Simulator) serve(t int, demand []float64) {
	plant, f := &s.system.Plant, &s.flows
	n := min(len(demand), BlockSize)
	kept, reserve := 1-plant.Decay.At(t), plant.Reserve
	storage := plant.StorageCapacity
	if plant.MeasureCapacity {
		storage = math.Inf(1)
	}
	carried := 0.0
	if plant.Backlog {
		carried = 1
	}
	received := s.due[0][:n]
	for i, d := range demand[:n] {
		opening := s.stock[i]
		held := keepAbove(opening, 0)
		ready := held*kept + received[i]
		owed := d + (held - opening)
		sales := min(owed, keepAbove(ready-reserve, 0))
		short := owed - sales
		left := ready - sales - carried*short
		closing := min(left, storage)
		s.stock[i] = closing
		f.held[i], f.received[i], f.sales[i], f.short[i], f.discarded[i] = held, received[i], sales, short, left-closing
	}
}

// book adds a scored period to the ledger.
func (s *Simulator) book(t int, demand []float64) {
	plant, f, l := &s.system.Plant, &s.flows, &s.ledger
	costs := &plant.Costs
	n := min(len(demand), BlockSize)
	weight, purchase := s.discount[t], costs.Purchase.At(t)

	if len(costs.Holding) == 1 {
		for i := range n {
			f.holding[i] = costs.Holding[0].Rate * f.held[i]
		}
	} else {
		for i := range n {
			f.holding[i] = costs.HoldingCost(f.held[i])
		}
	}
	for i, d := range demand[:n] {
		q, sales, short, holding, transit := f.order[i], f.sales[i], f.short[i], f.holding[i], f.transit[i]
		handled := f.received[i] + q
		l.sold[i] += weight * sales
		l.short[i] += weight * short
		l.holding[i] += weight * holding
		l.handled[i] += weight * handled
		l.shipped[i] += weight * transit
		l.purchase[i] += weight * purchase * q
		l.costs[i] += costs.Shortage*short + holding + costs.Handling*handled + costs.Shipping*transit + purchase*q
		l.demand[i] += d
		l.sales[i] += sales
		l.shortage[i] += short
		l.late[i] += min(d, short) // a backlog is served before today's demand
		l.discarded[i] += f.discarded[i]
	}
	if fee := costs.Order.At(t); fee > 0 {
		for i, q := range f.order[:n] {
			if q > 0 {
				l.orderCost[i] += weight * fee
				l.costs[i] += fee
			}
		}
	}
	addExcess(&l.overload, f.held[:n], plant.StorageCapacity)
	addExcess(&l.overload, f.transit[:n], plant.ShippingCapacity)
	if t >= s.system.Supply.Nominal {
		l.stockPeriods++
		for i := range n {
			closing := keepAbove(s.stock[i], 0)
			l.stockSum[i] += closing
			l.stockPeak[i] = max(l.stockPeak[i], closing)
		}
	}
	if t < s.system.Horizon.Total()-s.system.Supply.Nominal {
		l.orders.add(f.order[:n])
		l.demands.add(demand)
	}
}

func addExcess(total *lanes, load []float64, capacity float64) {
	if math.IsInf(capacity, 1) {
		return
	}
	negligible := residue * capacity
	for i, x := range load[:min(len(load), BlockSize)] {
		total[i] += keepAbove(x-capacity, negligible)
	}
}

// advance shifts the pipeline by one period.
func (s *Simulator) advance(t, n int) {
	n = min(n, BlockSize)
	spent := s.due[0]
	clear(spent)
	copy(s.due, s.due[1:])
	s.due[len(s.due)-1] = spent
	if (t+1)%recountEvery == 0 {
		s.countTransit(n)
		return
	}
	for i, arriving := range s.due[0][:n] {
		// When the last goods arrive the total must be exactly 0, not their rounding error.
		inTransit := keepAbove(s.inTransit[i]-arriving, 1e-13*arriving)
		s.inTransit[i] = inTransit
		s.position[i] = s.stock[i] + arriving + inTransit
	}
}

func (s *Simulator) countTransit(n int) {
	clear(s.inTransit[:n])
	for _, due := range s.due[1:] {
		for i, quantity := range due {
			s.inTransit[i] += quantity
		}
	}
	for i, arriving := range s.due[0] {
		s.position[i] = s.stock[i] + arriving + s.inTransit[i]
	}
}
