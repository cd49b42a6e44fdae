package runner

import (
	"math"
	"testing"

	"example.com/reorderlab/results"
)

// bare is four periods of known demand, with nothing priced and no lead time.
const bare = `
replications = 1
horizon.periods = 4
demand = { model = "sequence", values = [90, 120, 80, 70] }
lead_time = { model = "fixed", periods = 0 }
[[policy]]
name = "p"
`

func outcomes(t *testing.T, policy string, set ...string) map[string]results.Row {
	t.Helper()
	return byPolicy(rows(t, run(t, parse(t, bare+policy, set...), Options{}), "replications"))
}

func TestWagnerWhitinExample(t *testing.T) {
	row := outcomes(t, "type = 'constant'\nquantity = 0", "costs.order=500", "costs.holding=2", "costs.shortage=1e6")["hindsight"]
	if row["profit"] != -1380.0 || row["gap"] != 0.0 {
		t.Errorf("profit %v with gap %v, want -1380", row["profit"], row["gap"])
	}
}

// Each expected figure is worked by hand.
func TestBookkeeping(t *testing.T) {
	const (
		hundred = "type = 'constant'\nquantity = 100"
		split   = "lead_time={model='split', values=[0, 1], shares=[0.25, 0.75], nominal=0}"
	)
	for name, c := range map[string]struct {
		policy string
		set    []string
		metric string
		want   float64
	}{
		"no order cost without an order": {"type = 'ss'\nreorder_point = 0\norder_up_to = 210", []string{"costs.order=7"}, "cost_order", 2 * 7},
		"no order cost for rounding residue": {"type = 'base_stock'\nlevel = 0.30000000000000004",
			[]string{"costs.order=7", "plant.initial_stock=0.3", "plant.minimum_order=5", "demand.values=[0,0,0,0]"}, "cost_order", 0},
		"one order cost for all suppliers":    {hundred, []string{"costs.order=7", split}, "cost_order", 4 * 7},
		"each supplier gets its share":        {hundred, []string{split}, "sales", 25 + 100 + 80 + 70},
		"receipts at lead time 0 are handled": {hundred, []string{"costs.handling=1"}, "cost_handling", 2 * 400},
		"purchase is paid on the order as cut, at its period's price": {hundred,
			[]string{"costs.purchase=[1,2,3,4]", "lead_time.periods=2", "plant.shipping_capacity=60"}, "cost_purchase", 60*1 + 60*2},
		"an opening backlog is served first": {hundred, []string{"plant.unmet=backlog", "plant.initial_stock=-50"}, "shortage", 40 + 60 + 40 + 10},
		"orders wait for a review":           {hundred, []string{"plant.review_every=3", "costs.purchase=1"}, "cost_purchase", 200},
		"minimum, then multiple": {"type = 'constant'\nquantity = 1",
			[]string{"plant.minimum_order=25", "plant.order_multiple=12", "costs.purchase=1"}, "cost_purchase", 4 * 36},
		"batches lift the position above the reorder point": {"type = 'rq'\nreorder_point = 100\nquantity = 50",
			[]string{"costs.purchase=1"}, "cost_purchase", 150 + 50 + 150 + 50},
		"osao covers the review interval": {"type = 'osao'\nforecast = 'model'", []string{"plant.review_every=2", "plant.price=5"}, "shortage", 0},
	} {
		if got := outcomes(t, c.policy, c.set...)["p"][c.metric].(float64); math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s: %s is %v, want %v", name, c.metric, got, c.want)
		}
	}
}

func TestNegativeNormalDrawsReachNobody(t *testing.T) {
	study := parse(t, smallStudy, "demand.mean=-1", "replications=200")
	for _, row := range rows(t, run(t, study, Options{}), "replications") {
		if row["sales"].(float64) < 0 || row["shortage"].(float64) < 0 || row["regret"].(float64) < -1e-6 || row["fill_rate"].(float64) > 1 {
			t.Fatal(row)
		}
	}
}
