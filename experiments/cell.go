package experiments

import (
	"slices"

	"example.com/reorderlab/internal/scenario"
	"example.com/reorderlab/internal/tomldoc"
	"example.com/reorderlab/inventory"
	"example.com/reorderlab/policies"
)

// readCell resolves the study with a cell's values, and then those of at, in place.
// The same code validates, when given a log, so a valid study's cells cannot fail.
func (s *Study) readCell(index int, at tomldoc.Table, log *tomldoc.Log) *Cell {
	cell := &Cell{Index: index, Coordinates: s.coordinates(index)}
	document := s.base
	for i, axis := range s.axes {
		document = document.With(axis.path, axis.values[cell.Coordinates[i]])
	}
	for _, fixed := range at {
		document = document.With(splitKey(fixed.Key), fixed.Value)
	}
	top := tomldoc.Read(document, log)
	plant, costs, horizon := top.Section("plant"), top.Section("costs"), top.Section("horizon")
	demand, leadTime := top.Section("demand"), top.Section("lead_time")

	system := &cell.System
	system.Horizon = readHorizon(horizon)
	system.Plant = readPlant(plant, system.Horizon)
	system.Plant.Costs = readCosts(costs, system.Horizon)
	if plant.OK("discount_rate") && system.Plant.DiscountRate*float64(system.Horizon.Warmup) > maxWarmupGrowth {
		plant.Conflict("discount_rate", "overflows over a warm-up of %d periods; keep discount_rate × warmup within %d",
			system.Horizon.Warmup, maxWarmupGrowth)
	}

	cell.Source = scenario.Source{Seed: s.seed}
	cell.Source.LeadTime, system.Supply = readLeadTime(leadTime, system.Horizon)
	model := chooseModel(demand, demandModels)
	history := max(system.Supply.Nominal, 1)
	if model != nil && model.name == "sequence" {
		history = 0
	}
	system.Horizon.History = horizon.IntOr("history", history, 0, maxPeriods)
	if model != nil {
		cell.Source.Demand = model.read(demand, system.Horizon)
	}
	cell.Source.Horizon = system.Horizon

	sound := plant.OK() && costs.OK() && horizon.OK() && leadTime.OK() && demand.OK() && model != nil
	cell.Policies = s.readPolicies(top.Section("policy"), cell, sound)
	cell.Tuning = readTuning(top.Section("tuning"), cell)
	return cell
}

// readHorizon leaves out the history, whose default depends on demand and lead time.
func readHorizon(section *tomldoc.Section) inventory.Horizon {
	horizon := inventory.Horizon{
		Warmup:    section.IntOr("warmup", 0, 0, maxPeriods),
		Periods:   section.Int("periods", 1, maxPeriods),
		Lookahead: section.IntOr("lookahead", 0, 0, maxPeriods),
	}
	if section.OK() && horizon.Total() > maxPeriods {
		section.Conflict("periods", "makes %d periods with warmup and lookahead, above the limit of %d", horizon.Total(), maxPeriods)
	}
	return horizon
}

func readTuning(section *tomldoc.Section, cell *Cell) Tuning {
	tuning := Tuning{
		Replications:    section.IntOr("replications", 200, 1, maxTrainingValues),
		Trials:          section.IntOr("trials", 400, 1, maxTrials),
		OverloadPenalty: section.NumberOr("overload_penalty", 20, tomldoc.NotNegative),
		MinFillRate:     section.NumberOr("min_fill_rate", 0, share),
	}
	periods := cell.System.Horizon.History + cell.System.Horizon.Total()
	tunes := slices.ContainsFunc(cell.Policies, func(policy policies.Config) bool { return len(policy.Tuned) > 0 })
	if tunes && tuning.Replications > maxTrainingValues/periods {
		section.Conflict("replications", "scenarios of %d periods would pass the limit of about 1 GB; use at most %d",
			periods, maxTrainingValues/periods)
	}
	return tuning
}
