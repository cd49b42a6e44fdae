package policies

import "example.com/reorderlab/inventory"

// ss is the (s, S) rule of Arrow, Harris and Marschak (1951).
var ss = Definition{
	Type:    "ss",
	Summary: "at or below the reorder point, order up to a level",
	Parameters: []Parameter{
		{Name: "reorder_point", Help: "order at or below this", Range: ssRange},
		{Name: "order_up_to", Help: "level to order up to", AtLeast: "reorder_point", Range: ssRange},
	},
	Options: []Option{{Name: "on", Help: "what the rule reads", Choices: []string{"position", "stock"}}},
	Prepare: func(setting Setting) (Builder, error) {
		return func(values Values) inventory.Policy {
			return &ssPolicy{
				reorderPoint: values["reorder_point"], orderUpTo: values["order_up_to"],
				onStock: setting.Options["on"] == "stock", plant: &setting.Plant,
			}
		}, nil
	},
}

func ssRange(s Scale) Range {
	if s.Options["on"] == "stock" && s.Supply.Nominal > 1 && !s.Plant.Backlog {
		// Blind to the pipeline, the rule reorders every period, so it works at one review's scale.
		return Range{Max: s.Plant.Reserve + 3*s.typical()*float64(s.Plant.ReviewEvery)}
	}
	return Range{Max: s.cover()}
}

type ssPolicy struct {
	reorderPoint, orderUpTo float64
	onStock                 bool
	plant                   *inventory.Plant
}

func (p *ssPolicy) Order(view *inventory.View, orders []float64) error {
	levels := view.Position
	if p.onStock {
		levels = view.Stock
	}
	if view.Today != nil {
		levels = orders
		for i := range levels {
			levels[i] = closingStock(p.plant, view.Period, view.Stock[i], view.Due[0][i], view.Today[i])
			if !p.onStock {
				levels[i] += view.InTransit[i]
			}
		}
	}
	for i, x := range levels[:len(orders)] {
		orders[i] = 0
		if x <= p.reorderPoint {
			orders[i] = p.orderUpTo - x
		}
	}
	return nil
}

// closingStock returns the stock after period t's decay, receipts and sales.
func closingStock(plant *inventory.Plant, t int, opening, received, demand float64) float64 {
	left := opening - max(0, opening)*plant.Decay.At(t) + received - demand
	if plant.Backlog {
		return left
	}
	return max(plant.Reserve, left)
}
