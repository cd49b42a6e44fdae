package policies

import "example.com/reorderlab/inventory"

// stocks returns each lane's stock: after today's sales, in scratch, if the policy sees them.
func stocks(plant *inventory.Plant, view *inventory.View, scratch []float64) []float64 {
	if view.Today == nil {
		return view.Stock
	}
	decay := plant.Decay.At(view.Period)
	for i := range scratch {
		scratch[i] = closingStock(plant, decay, view.Stock[i], view.Due[0][i]-view.Today[i])
	}
	return scratch
}

// positions is stocks with the goods on order added.
func positions(plant *inventory.Plant, view *inventory.View, scratch []float64) []float64 {
	if view.Today == nil {
		return view.Position
	}
	for i, stock := range stocks(plant, view, scratch) {
		scratch[i] = stock + view.InTransit[i]
	}
	return scratch
}

// closingStock returns the stock after a period's decay and its inflow, receipts less demand.
func closingStock(plant *inventory.Plant, decay, opening, inflow float64) float64 {
	left := opening - max(0, opening)*decay + inflow
	if plant.Backlog {
		return left
	}
	return max(plant.Reserve, left)
}
