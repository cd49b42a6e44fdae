package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
)

func (d *digest) isBacktest() bool { return d.recommendations.Len() > 0 }

// recommendationsSheet shows every item, or if there are more than most, those with the largest regret.
func (d *digest) recommendationsSheet(most int) sheet {
	t := d.recommendations
	cells := make([]int, t.Len())
	for i := range cells {
		cells[i] = i
	}
	s := sheet{title: "Recommended, by the training part; figures are from the test part"}
	if len(cells) > most {
		by := "regret"
		if !d.hasHindsight() {
			by = "demand"
		}
		slices.SortStableFunc(cells, func(a, b int) int { return cmp.Compare(t.Column(by).Floats[b], t.Column(by).Floats[a]) })
		s.title, cells = "The "+strconv.Itoa(most)+" of "+Count(len(cells), "recommendation")+" with the largest "+by, cells[:most]
	}
	for _, axis := range d.Grid {
		s.addText(axis.Key, each(cells, func(cell int) string { return gridValue(t.Column(axis.Column).Value(cell)) }))
	}
	s.addText("policy", each(cells, func(cell int) string { return t.Column("policy").Texts[cell] }))
	for _, metric := range []string{"profit", "fill_rate", "regret"} {
		if metric == "regret" && !d.hasHindsight() {
			continue
		}
		s.addEstimates(heading(metric), metric, each(cells, func(cell int) estimate {
			if metric == "profit" {
				return estimate{t.Column(metric).Floats[cell], t.Column("profit_se").Floats[cell]}
			}
			return estimate{t.Column(metric).Floats[cell], math.NaN()}
		}))
	}
	s.addText("parameters", each(cells, func(cell int) string { return t.Column("parameters").Texts[cell] }))
	return s
}

// total sums the test results of one policy, or of each item's recommended one, over the items.
type total struct {
	name                           string
	profit, regret, demand, served float64
	chosen                         int
}

// gridPoints returns how many cells each item has.
func (d *digest) gridPoints() int {
	names := d.recommendations.Column("item").Texts
	if n := slices.IndexFunc(names, func(name string) bool { return name != names[0] }); n > 0 {
		return n
	}
	return len(names)
}

// totals covers one point of the grid: first the recommendations, then each policy by falling profit.
func (d *digest) totals(point int) []total {
	all := make([]total, 1+len(d.Policies))
	all[0].name = "as recommended"
	for cell, step := point, d.gridPoints(); cell < d.Cells; cell += step {
		demand := d.recommendations.Column("demand").Floats[cell]
		for p, name := range d.Policies {
			add := func(to *total) {
				to.profit += d.estimate("profit", cell, p).mean
				to.regret += d.estimate("regret", cell, p).mean
				if filled := d.estimate("fill_rate", cell, p).mean; !math.IsNaN(filled) {
					to.demand, to.served = to.demand+demand, to.served+demand*filled
				}
			}
			all[1+p].name = name
			add(&all[1+p])
			if name == d.recommendations.Column("policy").Texts[cell] {
				add(&all[0])
				all[0].chosen, all[1+p].chosen = all[0].chosen+1, all[1+p].chosen+1
			}
		}
	}
	slices.SortStableFunc(all[1:1+len(d.contenders())], func(a, b total) int { return cmp.Compare(b.profit, a.profit) })
	return all
}

// totalsSheet has no standard errors, because items share a calendar and their errors do not simply add.
func (d *digest) totalsSheet(point int) sheet {
	all := d.totals(point)
	s := sheet{title: "Totals over " + Count(all[0].chosen, "item") + ", in the test part"}
	if len(d.Grid) > 1 {
		s.title += ", at " + d.gridLabel(point, d.Grid[1:])
	}
	column := func(metric string, value func(total) float64) {
		s.addEstimates(heading(metric), metric, each(all, func(t total) estimate { return estimate{value(t), math.NaN()} }))
	}
	s.addText("policy", each(all, func(t total) string { return t.name }))
	column("profit", func(t total) float64 { return t.profit })
	column("fill_rate", func(t total) float64 { return t.served / t.demand })
	if d.hasHindsight() {
		column("regret", func(t total) float64 { return t.regret })
	}
	s.addNumbers("recommended for", each(all, func(t total) string { return style{}.number(float64(t.chosen)) }))
	return s
}
