package policies

import (
	"math"

	"example.com/reorderlab/inventory"
)

// rq is the (r, nQ) rule.
var rq = Definition{
	Type:    "rq",
	Summary: "at or below the reorder point, order whole batches",
	Parameters: []Parameter{
		{Name: "reorder_point", Help: "order at or below this position", Level: true, Range: reorderRange},
		{Name: "quantity", Help: "batch size", Sign: Positive, Level: true, Range: func(s Scale) Range {
			return Range{Min: s.typical() / 20, Max: orderRange(s).Max}
		}},
	},
	Prepare: func(setting Setting) (Builder, error) {
		return func(values Values) inventory.Policy {
			reorderPoint, quantity := values["reorder_point"], values["quantity"]
			return inventory.PolicyFunc(func(view *inventory.View, orders []float64) error {
				for i, x := range positions(&setting.Plant, view, orders) {
					orders[i] = (math.Floor((reorderPoint-x)/quantity) + 1) * quantity // at most 0 above the reorder point
				}
				return nil
			})
		}, nil
	},
}
