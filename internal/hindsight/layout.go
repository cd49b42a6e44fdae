package hindsight

// An arc's name is its kind plus the node that owns it.
const (
	// A ceiling leads to its node: sales are at most the demand, and the load at most the room.
	ceilingArc = iota * bitNodes
	// A floor keeps a period's stock, or an order, from being negative.
	floorArc
	storageArc
	arcNames = 256
)

// layout is the network of network.go for orders that arrive in any periods. After
// the root it has a node for the sales up to each period from the first arrival, and
// then one for the sum of the orders up to each, in order of arrival.
//
// The orders under way are a run of those only if none overtakes another. So an
// order takes no shipping capacity until all that overtake it have been placed. That
// relaxes the problem, but little: an overtaken order pays only beside a full store.
type layout struct {
	first        int   // the period of node 1
	sales, nodes uint8 // the number of nodes for sales, and of all
	arcs         [arcNames]bitArc
	// Per node of an order: its period, and that from which it takes shipping capacity.
	placed, shipped [bitNodes]int32
	relaxed         bool // they differ for some order
}

// set reports whether the instance has such a network, with at most bitNodes nodes,
// and serves every period from the first arrival when no capacity binds.
func (l *layout) set(p *prices, s *sourcing) bool {
	l.first = 0
	for l.first < len(s.periods) && s.periods[l.first].order == none {
		l.first++
	}
	choices := s.periods[l.first:]
	if p.backlog || p.decays || len(choices) >= bitNodes || hasRivals(p, s) {
		return false
	}
	l.sales, l.relaxed = uint8(len(choices)), false
	next, orders, latest := l.sales+1, uint8(0), int32(0)
	for i := range choices {
		c, sales := &choices[i], uint8(i+1)
		if c.source == fromNowhere || c.order != none && next == bitNodes {
			return false
		}
		if c.order != none {
			l.setArc(floorArc+next, next, orders)
			orders, next, latest = next, next+1, max(latest, c.order)
			l.placed[orders], l.shipped[orders] = c.order, latest
			l.relaxed = l.relaxed || latest != c.order
			// The orders that arrive by the next period have stopped shipping.
			landed := orders
			if by := max(int(latest)+2-l.first, 0); by < int(sales) {
				landed = l.supplied(uint8(by))
			}
			l.setArc(ceilingArc+orders, landed, orders)
		}
		l.setArc(ceilingArc+sales, sales-1, sales)
		l.setArc(floorArc+sales, orders, sales)
		l.setArc(storageArc+sales, sales, orders)
	}
	l.nodes = next
	return true
}

// hasRivals reports whether a dearer order arrives with the cheapest, after less time under way.
func hasRivals(p *prices, s *sourcing) bool {
	for t := range p.periods {
		if arrival := p.periods[t].arrival; arrival != none && t > int(s.periods[arrival].order) {
			return true
		}
	}
	return false
}

func (l *layout) setArc(name, tail, head uint8) { l.arcs[name] = bitArc{tail, head, name} }

// supplied returns the node of the orders that have arrived by the period of a node
// for sales. For the root it is the root.
func (l *layout) supplied(sales uint8) uint8 { return l.arcs[floorArc+sales].tail }

// firstTree makes the tree of the plan without capacities. Its flows are that plan's
// reduced costs: the margin on a sale, the loss on an idle order, and the loss on
// keeping a unit for a period that has an order of its own.
func (l *layout) firstTree(t *bitStart, p *prices, s *sourcing) {
	periods, choices := p.periods[l.first:], s.periods[l.first:]
	t.reset()
	for i := range choices {
		t.addLeaf(l.arcs[ceilingArc+uint8(i+1)], down, periods[i].short-choices[i].cost)
	}
	fresh, nextCost := true, 0.0
	for i := len(choices) - 1; i >= 0; i-- {
		c, sales := &choices[i], uint8(i+1)
		if fresh {
			t.addLeaf(l.arcs[floorArc+sales], up, c.cost+periods[i].hold-nextCost)
		}
		if fresh, nextCost = c.source == fromOrder, c.cost; !fresh && c.order != none {
			t.addLeaf(l.arcs[floorArc+l.supplied(sales)], down, p.periods[c.order].order-c.cost)
		}
	}
	t.sumSubtrees()
}
