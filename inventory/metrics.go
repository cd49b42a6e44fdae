package inventory

import "math"

// Metric names a figure of one replication, over its scored periods.
type Metric int

// The metrics, defined in docs/results.md.
const (
	Profit Metric = iota
	Revenue
	CostShortage
	CostHolding
	CostHandling
	CostShipping
	CostPurchase
	CostOrder
	CostPerPeriod
	Demand
	Sales
	Shortage
	Discarded
	FillRate
	MeanStock
	PeakStock
	UsedCapacity
	PeakCapacity
	Bullwhip
	Overload
	Objective
	metricCount
)

var metricNames = [metricCount]string{
	"profit", "revenue", "cost_shortage", "cost_holding", "cost_handling", "cost_shipping",
	"cost_purchase", "cost_order", "cost_per_period", "demand", "sales", "shortage", "discarded",
	"fill_rate", "mean_stock", "peak_stock", "used_capacity", "peak_capacity", "bullwhip", "overload",
	"objective",
}

// String returns the metric's column name.
func (m Metric) String() string { return metricNames[m] }

// Metrics lists every metric in column order.
func Metrics() []Metric {
	all := make([]Metric, metricCount)
	for i := range all {
		all[i] = Metric(i)
	}
	return all
}

// Outcome holds the metrics of a block.
type Outcome struct {
	lanes  int
	values [metricCount]lanes
}

// Of returns a metric, one value per lane, with NaN where it is undefined.
func (o *Outcome) Of(m Metric) []float64 { return o.values[m][:o.lanes] }

type lanes = [BlockSize]float64

// ledger sums a block's scored periods.
type ledger struct {
	// Discounted.
	sold, short, holding, handled, shipped, purchase, orderCost lanes
	// Undiscounted.
	costs, demand, sales, shortage, late, discarded, overload lanes
	stockSum, stockPeak                                       lanes
	orders, demands                                           spread
	stockPeriods                                              int
}

// spread sums deviations from the first value, so that a constant series has a
// variance of exactly 0.
type spread struct {
	first, sum, squares lanes
	count               int
}

func (s *spread) add(values []float64) {
	if s.count == 0 {
		copy(s.first[:], values)
	}
	s.count++
	for i, x := range values[:min(len(values), BlockSize)] {
		d := x - s.first[i]
		s.sum[i] += d
		s.squares[i] += d * d
	}
}

// variation returns the sum of squared deviations from the mean.
func (s *spread) variation(i int) float64 {
	return max(0, s.squares[i]-s.sum[i]*s.sum[i]/float64(s.count))
}

// ratio is undefined unless the denominator is positive and finite.
func ratio(numerator, denominator float64) float64 {
	if denominator > 0 && denominator <= math.MaxFloat64 {
		return numerator / denominator
	}
	return math.NaN()
}

func (l *ledger) close(system *System, n int, o *Outcome) {
	plant, v := &system.Plant, &o.values
	o.lanes = n
	for i := range min(n, BlockSize) {
		v[Revenue][i] = plant.Price * l.sold[i]
		v[CostShortage][i] = plant.Costs.Shortage * l.short[i]
		v[CostHolding][i] = l.holding[i]
		v[CostHandling][i] = plant.Costs.Handling * l.handled[i]
		v[CostShipping][i] = plant.Costs.Shipping * l.shipped[i]
		v[CostPurchase][i] = l.purchase[i]
		v[CostOrder][i] = l.orderCost[i]
		v[Profit][i] = v[Revenue][i] - v[CostShortage][i] - v[CostHolding][i] - v[CostHandling][i] -
			v[CostShipping][i] - v[CostPurchase][i] - v[CostOrder][i]
		v[CostPerPeriod][i] = l.costs[i] / float64(system.Horizon.Periods)
		v[Demand][i], v[Sales][i] = l.demand[i], l.sales[i]
		v[Shortage][i], v[Discarded][i] = l.shortage[i], l.discarded[i]
		v[FillRate][i] = 1 - ratio(l.late[i], l.demand[i])
		v[MeanStock][i] = ratio(l.stockSum[i], float64(l.stockPeriods))
		v[PeakStock][i] = l.stockPeak[i]
		if l.stockPeriods == 0 {
			v[PeakStock][i] = math.NaN()
		}
		v[UsedCapacity][i] = ratio(v[MeanStock][i], plant.StorageCapacity)
		v[PeakCapacity][i] = ratio(v[PeakStock][i], plant.StorageCapacity)
		v[Bullwhip][i] = ratio(l.orders.variation(i), l.demands.variation(i))
		v[Overload][i], v[Objective][i] = l.overload[i], math.NaN()
	}
}
