package experiments

import (
	"fmt"
	"strings"
	"testing"
)

// Each study has one mistake, which must be reported once, with no others in its wake.
func TestOneMistakeGivesOneLine(t *testing.T) {
	grid := small + "[grid]\n"
	figure := "[[published]]\nmetric = 'profit'\nvalue = 1\n"
	manyPolicies := ""
	for i := range maxPolicies + 1 {
		manyPolicies += fmt.Sprintf("{type='ss',name='p%d'},", i)
	}
	for _, c := range []struct{ text, set, want string }{
		{"", "", "s.toml: the study is empty"},
		{edit("mean =", "meen ="), "", ":10: demand.meen = 10: unknown key; did you mean demand.mean?"},
		{edit("[demand]", "[demnad]"), "", ":8: demnad: unknown key; did you mean demand?"},
		{edit(`type = "ss"`, `typ = "ss"`), "", ":18: policy.#2.typ"},
		{edit("holding", "price"), "", ":5: costs.price = 5: unknown key; did you mean plant.price?"},
		{edit("holding", "seed"), "", "belongs at the top of the file"},
		{edit("sd = 3\n", ""), "", ":8: demand.sd: missing"},
		{edit("100", `"100"`), "", `:2: plant.price = "100": must be a number, not text`},
		{edit("30", "-30"), "", `set plant.unmet = "backlog"`},
		{edit("30", "30\nreserve = 1\nunmet = 'backlog'"), "", "plant.reserve = 1: does not go with plant.unmet"},
		{edit("30", "30\nreserve = 1\ndecay = 0.1"), "", "does not go with plant.decay"},
		{small, "plant.decay=t", "gives 2 at t = 2, but is above the limit of 1"},
		{small, "plant.review_every=0", "must be at least 1"},
		{small, "costs.purchase=[1,2]", "has 2 values, but needs 3"},
		{small, "costs.purchase=[1,2,3,4]", "has 4 values, but needs 3"},
		{small, "costs.purchase=2+", "does not parse at character"},
		{small, "costs.order=sqrt(1-t)", "gives NaN at t = 2"},
		{small, "demand.mean=log(t+2)", "at t = -2 in the history"},
		{small, "demand.mean=10-10*t", "of draws at t = 2 are negative"},
		{small, "demand={model='poisson',mean=0.2,autocorrelation=-0.5}", "the lowest is about -0.19"},
		{small, "demand.autocorrelation=1", "above the limit of 0.999"},
		{edit(`"normal"`, `"negative_binomial"`), "", "variance of 9, below the mean of 10"},
		{edit(`"normal"`, `"gamma"`), "demand.mean=0", "must be above 0"},
		{small, "demand={model='uniform',min=5,max=2}", "reversed"},
		{small, "demand={model='discrete',values=[1,2],probabilities=[0.5,0.4]}", "sum to 0.9, but must sum to 1"},
		{small, "demand={model='discrete',values=[],probabilities=[]}", "sum to 0, but must"},
		{small, "lead_time={model='split',values=[1,2,3],shares=[0.572,0.393,0.033]}", "sum to 0.998"},
		{small, "lead_time={model='discrete',values=[1,2],probabilities=[1]}", "has 1 entries, but values has 2"},
		{edit("holding = 5", "holding_tiers = [{up_to=9, rate=1}, {up_to=4, rate=2}, {rate=1}]"), "", "tier 2 is out of order"},
		{edit("holding = 5", "holding_tiers = [{up_to=9, rate=1}]"), "", "the last tier has no end"},
		{edit("holding = 5", "holding_tiers = [{rate=1}, {rate=2}]"), "", "up_to: missing"},
		{edit("holding = 5", "holding_tiers = []"), "", "needs from 1 to 20 tiers"},
		{edit("holding = 5", "holding = 5\nholding_tiers = [{rate=1}]"), "", "keep one of the two"},
		{edit("100", "nan"), "", "plant.price = nan: must be a number"},
		{edit("100", "inf"), "", "plant.price = inf: must be finite"},
		{edit("100", "1e16"), "", "above the limit of 1e15"},
		{edit("100", "99,5"), "", ":2: price = 99,5: not valid TOML: write numbers like"},
		{edit(`"normal"`, "normal"), "", ":9: model = normal: not valid TOML: put text in quotes"},
		{edit(`"normal"`, "“normal”"), "", "straight quotes"},
		{edit("sd = 3", "sd = 3\nsd = 4"), "", ":12: sd: already given on line 11"},
		{edit("sd = 3", "sd = 3 # \xb5"), "", ":11: this is not Unicode"},
		{edit("periods = 3", "periods = 3.5"), "", "whole number"},
		{edit("periods = 2", "periods = 2\nmin = 1"), "", `:15: lead_time.min = 1: belongs to another model`},
		{edit(`"ss"`, `"osao"`), "", ":18: policy.osao: duplicate policy name"},
		{edit("[[policy]]\ntype = \"osao\"\n[[policy]]", "[policy]"), "", "two brackets"},
		{small + "name = 'a.b'", "", "no dot"},
		{small + "name = 'hindsight'", "", "kept for the hindsight"},
		{small + "forecast = 'last'", "", "uses no forecast"},
		{small + "reorder_point = 5\norder_up_to = { min = 1, max = 4 }", "", "may not be below reorder_point"},
		{small + "order_up_to = { min = 4, max = 1 }", "", "reversed"},
		{small + "order_up_to = { min = 4, max = 4 }", "", "empty"},
		{small + "order_up_to = { min = 0, max = 4, log = true }", "", "min above 0"},
		{small + "order_up_to = { min = 0, mx = 4 }", "", "did you mean policy.ss.order_up_to.max?"},
		{small + "[[policy]]\ntype = 'apiobpcs'\nti = { min = 0, max = 4 }", "", "policy.apiobpcs.ti.min = 0: must be above 0"},
		{small, "policy=[" + manyPolicies + "]", "101 policies are above the limit of 100"},
		{small + "x = " + strings.Repeat("[", 99) + strings.Repeat("]", 99), "", "nested deeper"},
		{small + "x = [" + strings.Repeat("1,", 2_000_001) + "]", "", "limit of 2000000 values"},
		{small + strings.Repeat("#", maxFileBytes), "", "16 MB"},
		{small + figure + "policy = 'sss'", "", `published.policy = "sss": no policy has this name; did you mean "ss"?`},
		{grid + "demand.sd = [1, 2]\n" + figure + "policy = 'ss'", "", "published.at: missing; say which cell"},
		{grid + "demand.sd = [1, 2]\n" + figure + "policy = 'ss'\nat.demand.sd = 3", "", "never takes the value 3"},
		{grid + "demand.sd = []", "", ":20: grid.demand.sd = []: must be a list"},
		{grid + "demand.sd = [1, 1.0]", "", "holds 1.0 twice"},
		{grid + "demand.sd = { from = 3, to = 1 }", "", "reversed"},
		{grid + "demand.sd = { from = 1, to = 3, step = 0 }", "", "step must be above 0"},
		{grid + "demand.sd = { from = 1, to = 3, step = 1e-300 }", "", "above the limit of 200000"},
		{grid + "demand.sd = { from = -9, to = 3 }", "", ":20: demand.sd = -9: must not be negative"},
		{grid + "demand.sd = [1]\n'demand.sd' = [2]", "", "given twice"},
		{grid + "demand.meen = [1, 2]", "", "did you mean demand.mean?"},
		{grid + "demand.mean = [10, -20, -30]", "", "raise the mean (first in the cell with demand.mean = -20)"},
		{grid + "seed = [1, 2]", "", "cannot vary between cells"},
		{grid + "policy.ss.type = ['ss']", "", "cannot vary between cells"},
		{grid + "policy.sss.on = ['stock']", "", `did you mean "ss"?`},
		{grid + "demand = [{ model = 'normal', mean = 1, sd = 1 }]", "", "would hide the metric demand"},
		{grid + "lead_time = [{ model = 'fixed', periods = 1, min = 1 }, { model = 'uniform', min = 1, max = 2 }]", "", "belongs to another model"},
		{small + "[[policy]]\ntype = 'ss'\nname = 'SS'\n[grid]\npolicy.ss.on = ['stock']\npolicy.SS.on = ['stock']", "", "shares the column"},
		{small, "tuning.at.demand.mean=-50", "(with tuning.at applied)"},
		{small, "tuning.at.demand.meen=5", "did you mean demand.mean?"},
		{small, "tuning.at.policy.ss.order_up_to=5", "fixes a parameter that the study tunes"},
		{small, "price", "--set: price: write KEY=VALUE"},
		{small, "price=3", "did you mean plant.price?"},
		{small, "plant.price=[1,", "not valid TOML"},
		{small, "plant=3", "must be a table"},
		{small, "plant.storage_capacity=1e999", "write inf for unlimited"},
		{small, "plant.reserve=31", "above plant.initial_stock"},
		{small, "plant.initial_pipeline=[1,-2]", "(value 2) = -2: must not be negative"},
		{small, "plant.discount_rate=1 horizon.warmup=800", "overflows"},
		{small, "policy.osa.forecast=last", `did you mean "osao"?`},
		{small, "policy.osao.forecast=smooth", "smoothing: missing"},
		{small, "policy=[] hindsight.enabled=false", "nothing to run"},
		{small, "horizon.history=1", "horizon.history is 1"},
		{small, "horizon.history=0 lead_time.periods=0", "needs past demand"},
		{small, "horizon.history=2 demand.model=sequence demand.values=[1,2,3,4]", "has 4 values, but needs 5"},
		{small, "horizon.history=x demand.model=sequence demand.values=[1,2,3,4]", "must be a number"},
		{small, "lead_time={model='sequence',values=[1],nominal=1}", "has 1 values, but needs 3"},
		{small, "lead_time={model='sequence',values=[1,2,3]}", "nominal: missing"},
		{small, "lead_time={model='uniform',min=3,max=1}", "reversed"},
		{small, "lead_time.periods=1001", "limit of 1000"},
		{small, "horizon.warmup=1e5", "limit of 100000"},
		{small, "replications=1e11", "limit of 10000000000"},
		{small, "replications=0", "at least 1"},
		{small, "tuning.replications=1e8", "1 GB"},
		{small, "name=../up", "names a folder"},
		{small, "name=/root", "names a folder"},
	} {
		t.Run(c.want, func(t *testing.T) {
			got := mistakesOf(t, c.text, strings.Fields(c.set)...)
			if len(got) != 1 || !strings.Contains(got[0], c.want) {
				t.Errorf("got\n%s\nwant one line with %q", strings.Join(got, "\n"), c.want)
			}
		})
	}
}
