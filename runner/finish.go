package runner

import (
	"context"
	"math"

	"example.com/reorderlab/experiments"
	"example.com/reorderlab/internal/store"
	"example.com/reorderlab/internal/table"
)

// finish writes the derived tables of a study whose parts are all done.
func (j *job) finish(ctx context.Context) error {
	finisher, err := j.folder.NewFinisher(j.study)
	if err != nil {
		return err
	}
	defer finisher.Close()
	// The parts' tuning is repeated only if its record was lost.
	if err := j.tune(ctx, j.searchesFor(cellsOf(j.folder.Parts(0, 1)))); err != nil {
		return err
	}
	j.progress.begin(Summarising, j.study.CellCount())
	parameters, published, notes := newParametersTable(), newPublication(j.study, j.folder.Manifest.Policies), newNotebook(j)
	err = finisher.Summarize(ctx, func(index int, summary store.CellSummary) error {
		cell := j.study.Cell(index)
		j.appendParameters(parameters, cell)
		finisher.Add(store.Parameters, parameters)
		finisher.Add(store.Published, published.compare(index, summary))
		notes.observe(cell, summary)
		j.progress.add(1)
		return nil
	})
	if err != nil {
		return err
	}
	traces, err := j.typicalTraces(ctx)
	if err != nil {
		return err
	}
	finisher.Add(store.Traces, traces)
	return finisher.Commit(notes.write())
}

func newParametersTable() *table.Table {
	return store.Grid{}.NewTable(
		store.Columns(table.Text, "policy", "parameter"), store.Columns(table.Float, "value"), store.Columns(table.Bool, "tuned"),
		store.Columns(table.Float, "train_profit", "range_min", "range_max"), store.Columns(table.Bool, "on_bound"))
}

func (j *job) appendParameters(to *table.Table, cell *experiments.Cell) {
	key, null := []any{int64(cell.Index)}, math.NaN()
	for p, config := range cell.Policies {
		tuned, trainProfit := j.tunedFor(cell, p), null
		if len(tuned.Parameters) > 0 {
			trainProfit = tuned.TrainProfit
		}
		for _, parameter := range config.Definition.Parameters {
			if value, ok := config.Fixed[parameter.Name]; ok {
				store.AppendRow(to, key, config.Name, parameter.Name, value, false, trainProfit, null, null, false)
			} else if found, ok := tuned.Parameters[parameter.Name]; ok {
				store.AppendRow(to, key, config.Name, parameter.Name, found.Value, true, trainProfit, found.Min, found.Max, found.OnBound != "")
			}
		}
	}
}
