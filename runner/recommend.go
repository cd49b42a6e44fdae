package runner

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/reorderlab/experiments"
	"example.com/reorderlab/internal/store"
	"example.com/reorderlab/internal/table"
)

// recommended returns the policy of a backtest's cell that did best in training. Reaching the fill-rate
// target comes before profit, and a policy that needs the day's demand in advance comes last.
func (j *job) recommended(cell *experiments.Cell) int {
	merit := func(p int) []float64 {
		tuned, usable := j.tunedFor(cell, p), 1.0
		if cell.Policies[p].Setting.Information.AtEnd {
			usable = 0
		}
		return []float64{usable, min(tuned.TrainFillRate, cell.Tuning.MinFillRate), tuned.TrainProfit}
	}
	best := 0
	for p := range cell.Policies {
		if slices.CompareFunc(merit(p), merit(best), cmp.Compare) > 0 {
			best = p
		}
	}
	return best
}

func newRecommendationsTable(grid store.Grid) *table.Table {
	return grid.NewTable(store.Columns(table.Text, "policy", "parameters"),
		store.Columns(table.Float, "train_profit", "profit", "profit_se", "fill_rate", "regret", "efficiency", "demand"))
}

func (j *job) appendRecommendation(to *table.Table, key []any, cell *experiments.Cell, summary store.CellSummary) {
	p := j.recommended(cell)
	config, values := cell.Policies[p], j.values(cell, p)
	var settings []string
	for _, parameter := range config.Definition.Parameters {
		if value, ok := values[parameter.Name]; ok {
			rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.6g", value), 64)
			settings = append(settings, parameter.Name+" = "+strconv.FormatFloat(rounded, 'f', -1, 64))
		}
	}
	mean := func(metric string) float64 { return summary.Of(p, metric).Mean() }
	store.AppendRow(to, key, config.Name, strings.Join(settings, ", "), j.tunedFor(cell, p).TrainProfit,
		mean("profit"), summary.SE(summary.Of(p, "profit")), mean("fill_rate"), mean("regret"), mean("efficiency"), mean("demand"))
}

func skippedTable(study *experiments.Study) *table.Table {
	t := &table.Table{Columns: store.Columns(table.Text, "item", "reason")}
	for _, item := range study.Skipped() {
		store.AppendRow(t, nil, item.Name, item.Reason)
	}
	return t
}
