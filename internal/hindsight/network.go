package hindsight

import (
	"context"
	"math"
)

const (
	// slackTolerance, times the total demand, is the rounding error of a cumulative quantity.
	slackTolerance = 1e-13
	// gapTolerance is the relative distance allowed between a plan and its dual bound.
	gapTolerance = 1e-10
	// pivotsPerPeriod sets the work limit, past which the general method takes over.
	pivotsPerPeriod = 20
	// pollEvery is the number of pivots between looks at the context.
	pollEvery = 1024
)

var stride = 8

// network solves the just-in-time case. Let A[k] be the sum of the first k orders,
// and S[k] the sales up to the period in which the kth arrives. Every constraint
// bounds a difference:
//
//	S[k] − S[k−1] ≤ demand    S[k] − A[k] ≤ 0    A[k] − S[k] ≤ storage
//	A[k−1] − A[k] ≤ 0         A[k] − A[k−(lead−1)] ≤ shipping
//
// So A and S are the potentials of a minimum-cost flow with an arc per constraint,
// and the network simplex method applies (Ahuja, Magnanti and Orlin, "Network
// Flows", 1993, chapter 11). Periods join the tree a few at a time, as in the
// just-in-time plan, so that a pivot moves recent nodes only.
type network struct {
	// Node 2k is S[k] and node 2k+1 is A[k]. Node 0 is the root; node 1 is not in the tree.
	tree
	lead   int32
	needs  []need
	slack  float64
	pivots int
}

// solve fills orders and reports whether they are proven optimal.
func (w *network) solve(ctx context.Context, p *prices, n *needs, orders []float64) bool {
	count := int32(len(orders) - p.lead)
	w.lead, w.needs, w.pivots = int32(p.lead), n.periods, 0
	w.reset(2*int(count) + 2)
	total := 0.0
	for k := range count {
		total += n.periods[k+w.lead].demand
	}
	w.slack = slackTolerance * total

	for joined := int32(0); joined < count; {
		from := joined + 1
		for joined < min(from-1+int32(stride), count) {
			joined++
			w.join(p, joined, joined == count)
		}
		for {
			var worst arc
			if worst, from = w.mostViolated(from, joined); from > joined {
				break
			}
			moved := w.pivot(worst)
			w.pivots++
			if moved == none || w.pivots > pivotsPerPeriod*int(count) || w.pivots%pollEvery == 0 && ctx.Err() != nil {
				return false
			}
			from = min(from, moved/2)
		}
	}
	return w.finish(p, orders)
}

// join adds period k with its demand served by its own order.
func (w *network) join(p *prices, k int32, last bool) {
	cost, arrival := p.periods[k-1].order, &p.periods[k-1+w.lead]
	carrying := cost + arrival.hold
	if !last {
		carrying -= p.periods[k].order
	}
	w.addLeaf(2*k, 2*k-2, down, w.needs[k-1+w.lead].demand, arrival.short-cost)
	w.addLeaf(2*k+1, 2*k, up, 0, carrying)
}

// mostViolated returns the worst arc of periods from to last, and the first of
// those periods with a violation, which is past last if there is none.
func (w *network) mostViolated(from, last int32) (worst arc, first int32) {
	level, slack, lead := w.potential, w.slack, w.lead
	first = last + 1
	most := slack
	for k := last; k >= from; k-- {
		s, a, at := 2*k, 2*k+1, &w.needs[k-1+lead]
		stock := level[a] - level[s]
		unsold := level[s] - level[s-2] - at.demand
		returned := level[a-2] - level[a]
		load, shipped, room := math.Inf(-1), max(a-2*(lead-1), 1), w.needs[k-1].shipping
		if lead >= 2 {
			load = level[a] - level[shipped] - room
		}
		if load <= slack && unsold <= slack && stock >= -slack && returned <= slack && stock-at.storage <= slack {
			continue
		}
		first = k
		if load > most {
			worst, most = arc{shipped, a, room}, load
		}
		if unsold > most {
			worst, most = arc{s - 2, s, at.demand}, unsold
		}
		if -stock > most {
			worst, most = arc{a, s, 0}, -stock
		}
		if returned > most {
			worst, most = arc{a, a - 2, 0}, returned
		}
		if stock-at.storage > most {
			worst, most = arc{s, a, at.storage}, stock-at.storage
		}
	}
	// A[0] is the root.
	if worst.tail == 1 {
		worst.tail = 0
	}
	if worst.head == 1 {
		worst.head = 0
	}
	return worst, first
}

// finish reads the orders, which satisfy every constraint, and checks that what
// they gain over ordering nothing meets the bound that the flow proves.
func (w *network) finish(p *prices, orders []float64) bool {
	level, count := w.potential, len(orders)-p.lead
	gain, size := 0.0, 0.0
	for t := range count {
		s, a, arrival := 2*t+2, 2*t+3, &p.periods[t+p.lead]
		q := level[a] - level[a-2]
		orders[t] = q
		if q <= w.slack {
			orders[t] = 0
		}
		gain += arrival.short*(level[s]-level[s-2]) - p.periods[t].order*q - arrival.hold*(level[a]-level[s])
		size += (arrival.short + arrival.hold) * w.needs[t+p.lead].demand
	}
	clear(orders[count:])
	return math.Abs(gain-w.flowCost()) <= gapTolerance*size
}
