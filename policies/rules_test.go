package policies

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/reorderlab/inventory"
)

func build(t interface{ Fatal(...any) }, definition *Definition, setting Setting, values Values) inventory.Policy {
	builder, err := definition.Prepare(setting)
	if err != nil {
		t.Fatal(err)
	}
	return builder(values)
}

// threeStates has the positions 5, 10 and 32.
func threeStates() *inventory.View {
	return &inventory.View{
		Stock: []float64{2, 10, 8}, Due: [][]float64{{1, 0, 4}}, InTransit: []float64{2, 0, 20},
		Position: []float64{5, 10, 32}, Forecast: []float64{4, 0, 6},
	}
}

func wantOrders(t *testing.T, policy inventory.Policy, view *inventory.View, want ...float64) {
	t.Helper()
	orders := make([]float64, len(want))
	if err := policy.Order(view, orders); err != nil || !slices.Equal(orders, want) {
		t.Errorf("orders %v and error %v, want %v", orders, err, want)
	}
}

func TestAPIOBPCS(t *testing.T) {
	policy := build(t, &apiobpcs, Setting{}, Values{"target": 10, "tp": 3, "ti": 2, "tw": 4})
	wantOrders(t, policy, threeStates(), 4+4+2.5, 0, 6+1-0.5)
}

func TestSS(t *testing.T) {
	today := []float64{9, 3, 1}
	for name, c := range map[string]struct {
		on    string
		today []float64
		plant inventory.Plant
		want  []float64
	}{
		"position":        {on: "position", want: []float64{20, 15, 0}},
		"stock":           {on: "stock", want: []float64{23, 15, 17}},
		"stock at end":    {"stock", today, inventory.Plant{Reserve: 1}, []float64{24, 18, 0}},
		"position at end": {"position", today, inventory.Plant{Reserve: 1}, []float64{22, 18, 0}},
		"backlog, decay":  {"stock", today, inventory.Plant{Backlog: true, Decay: inventory.Series{0.5}}, []float64{32, 23, 18}},
	} {
		t.Run(name, func(t *testing.T) {
			setting, view := Setting{Plant: c.plant, Options: map[string]string{"on": c.on}}, threeStates()
			view.Today = c.today
			wantOrders(t, build(t, &ss, setting, Values{"reorder_point": 10, "order_up_to": 25}), view, c.want...)
		})
	}
}

func TestDefaultRangesCanBeSearched(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lead := rapid.IntRange(0, 1000).Draw(t, "lead")
		scale := Scale{Mean: rapid.SampledFrom([]float64{0, 1e-6, 10, 1e9}).Draw(t, "mean"), Setting: Setting{
			Plant: inventory.NewPlant(), Supply: inventory.Supply{Nominal: lead, Longest: lead},
			Options: map[string]string{"on": rapid.SampledFrom([]string{"position", "stock"}).Draw(t, "on")},
		}}
		scale.SD = scale.Mean * rapid.Float64Range(0, 3).Draw(t, "variation")
		for _, definition := range All() {
			for _, p := range definition.Parameters {
				r := rangeOf(p, scale)
				outside := p.Sign != AnySign && r.Min < 0 || (r.Log || p.Sign == Positive) && r.Min <= 0
				if outside || !(r.Min < r.Max) || math.IsInf(r.Max-r.Min, 0) {
					t.Fatalf("%s.%s: %+v", definition.Type, p.Name, r)
				}
			}
		}
	})
}

// rangeOf stands in for a parameter that is never tuned.
func rangeOf(parameter Parameter, scale Scale) Range {
	if parameter.Range == nil {
		return Range{Min: 1, Max: 2}
	}
	return parameter.Range(scale)
}
