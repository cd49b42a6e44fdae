package tuning

import (
	"math"
	"slices"
	"testing"

	"example.com/reorderlab/internal/scenario"
	"example.com/reorderlab/inventory"
	"example.com/reorderlab/policies"
)

// fairProblem tunes a built-in policy on the paper's plant, with capacity enforced
// and every period scored. Parameters that are not fixed get their default range.
func fairProblem(policyType string, fixed policies.Values) Problem {
	plant := inventory.NewPlant()
	plant.Price, plant.DiscountRate, plant.InitialStock, plant.Reserve = 100, 0.005, 30, 1
	plant.StorageCapacity, plant.ShippingCapacity = 50, 100
	plant.Costs = inventory.Costs{
		Shortage: 20, Holding: []inventory.Tier{{UpTo: math.Inf(1), Rate: 5}}, Handling: 10, Shipping: 5,
	}
	source := &scenario.Source{
		Seed: 1, Horizon: inventory.Horizon{History: 7, Periods: 37},
		Demand: scenario.Steady(scenario.Normal(3), 10), LeadTime: scenario.FixedLeadTime(7),
	}
	system := &inventory.System{Plant: plant, Supply: source.LeadTime.Supply(7), Horizon: source.Horizon}

	all := policies.All()
	definition := all[slices.IndexFunc(all, func(d *policies.Definition) bool { return d.Type == policyType })]
	config := &policies.Config{
		Name: policyType, Definition: definition, Fixed: fixed, Tuned: map[string]*policies.Range{},
		Setting: policies.Setting{Plant: plant, Supply: system.Supply, History: 7, Options: map[string]string{}},
	}
	if definition.UsesForecast {
		config.Setting.Information.Forecast = inventory.ForecastLast
	}
	for _, parameter := range definition.Parameters {
		if _, ok := fixed[parameter.Name]; !ok {
			config.Tuned[parameter.Name] = nil
		}
	}
	return Problem{System: system, Source: source, Policy: config, Replications: 20, Trials: 400, OverloadPenalty: 20}
}

func mustTune(t testing.TB, problem Problem) Result {
	t.Helper()
	result, err := Tune(t.Context(), problem)
	if err != nil {
		t.Fatal(err)
	}
	return result
}
