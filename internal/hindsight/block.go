package hindsight

import "example.com/reorderlab/inventory"

// planBlockJustInTime is netting and planJustInTime for all lanes at once, in the
// layout of the scenarios, and gives the same bits. Of periods it reads the shipping
// room only, which is the same in every lane. It reports which lanes fit.
func planBlockJustInTime(system *inventory.System, periods []need, s *inventory.Scenarios, orders []float64) (fits [inventory.BlockSize]bool) {
	plant, lead, lanes := &system.Plant, system.Supply.Nominal, s.Lanes
	demand := s.Demand[system.Horizon.History*lanes:][:len(orders)]
	placed := copy(orders, demand[min(lead*lanes, len(demand)):])
	clear(orders[placed:])

	var stocks, unused, loads [inventory.BlockSize]float64
	stock, storage := stocks[:lanes], plant.StorageCapacity-plant.Reserve
	for lane := range stock {
		stock[lane] = plant.InitialStock - plant.Reserve
		fits[lane] = true
	}
	for t, stocked := 0, true; t < len(periods) && (stocked || t < len(plant.InitialPipeline)); t++ {
		due, short := 0.0, unused[:lanes]
		if t < len(plant.InitialPipeline) {
			due = plant.InitialPipeline[t]
		}
		if t >= lead {
			short = orders[(t-lead)*lanes:]
		}
		stocked = netRow(stock, short, demand[t*lanes:], due, storage)
	}

	for t := 0; lead >= 2 && t*lanes < placed; t++ {
		landed := zeroRow[:]
		if t >= lead-1 {
			landed = orders[(t-lead+1)*lanes:]
		}
		loadRow(loads[:lanes], orders[t*lanes:], landed, periods[t].shipping, fits[:])
	}
	return fits
}

var zeroRow [inventory.BlockSize]float64

// netRow serves a period's demand without orders, and reports whether any stock is left.
func netRow(stock, short, demand []float64, due, storage float64) (stocked bool) {
	short, demand = short[:len(stock)], demand[:len(stock)]
	held := int64(0)
	for lane := range stock {
		left := stock[lane] - (demand[lane] - due)
		stock[lane], short[lane] = lesser(positivePart(left), storage), positivePart(-left)
		held |= bitsOf(stock[lane])
	}
	return held != 0
}

// loadRow moves the shipping loads on by a period, and strikes out the lanes that exceed the room.
//
//go:noinline
func loadRow(load, ordered, landed []float64, room float64, fits []bool) {
	ordered, landed, fits = ordered[:len(load)], landed[:len(load)], fits[:len(load)]
	for lane := range load {
		load[lane] += ordered[lane] - landed[lane]
		fits[lane] = oneIf(fits[lane])&^oneIf(load[lane] > room) != 0
	}
}
