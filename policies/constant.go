package policies

import "example.com/reorderlab/inventory"

var constant = Definition{
	Type:       "constant",
	Summary:    "the same order every time",
	Parameters: []Parameter{{Name: "quantity", Help: "the order", Sign: NotNegative, Level: true, Range: orderRange}},
	Prepare: func(Setting) (Builder, error) {
		return func(values Values) inventory.Policy {
			quantity := values["quantity"]
			return inventory.PolicyFunc(func(_ *inventory.View, orders []float64) error {
				for i := range orders {
					orders[i] = quantity
				}
				return nil
			})
		}, nil
	},
}
