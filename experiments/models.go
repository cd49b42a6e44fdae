package experiments

import (
	"slices"
	"strings"

	"example.com/reorderlab/internal/scenario"
	"example.com/reorderlab/internal/tomldoc"
	"example.com/reorderlab/inventory"
)

// model is one choice of a table's model key. After a mistake, read may return anything.
type model[T any] struct {
	name string
	keys []string
	read func(*tomldoc.Section, inventory.Horizon) T
}

var demandModels = []model[scenario.Demand]{
	{"normal", []string{"mean", "sd"}, readNormalDemand},
	{"sequence", []string{"values"}, readDemandSequence},
}

var leadTimeModels = []model[scenario.LeadTime]{
	{"fixed", []string{"periods"}, readFixedLeadTime},
	{"uniform", []string{"min", "max", "nominal"}, readUniformLeadTime},
	{"sequence", []string{"values", "nominal"}, readLeadTimeSequence},
}

// chooseModel returns nil after a mistake.
func chooseModel[T any](section *tomldoc.Section, models []model[T]) *model[T] {
	names := make([]string, len(models))
	for i, m := range models {
		names[i] = m.name
	}
	i := section.Choice("model", names...)
	if i < 0 {
		for _, m := range models {
			section.Allow(m.keys...)
		}
		return nil
	}
	chosen := &models[i]
	for _, key := range section.Keys() {
		takes := func(m model[T]) bool { return slices.Contains(m.keys, key) }
		if !takes(*chosen) && slices.ContainsFunc(models, takes) {
			section.Explain(key, `belongs to another model; "`+chosen.name+`" takes `+strings.Join(chosen.keys, ", "))
		}
	}
	return chosen
}

func readNormalDemand(section *tomldoc.Section, _ inventory.Horizon) scenario.Demand {
	normal := scenario.Normal{Mean: section.Number("mean", tomldoc.AnyNumber), SD: section.Number("sd", tomldoc.NotNegative)}
	if section.OK() && normal.Accepted() < minAccepted {
		section.Conflict("mean", "with sd = %v, over %v%% of draws are negative and would be redrawn; raise the mean",
			normal.SD, 100*(1-minAccepted))
	}
	return normal
}

func readDemandSequence(section *tomldoc.Section, horizon inventory.Horizon) scenario.Demand {
	section.Require("values", "list the history's demand, then each period's")
	values := section.Numbers("values", tomldoc.NotNegative, 2*maxPeriods)
	if needed := horizon.History + horizon.Total(); section.OK() && len(values) < needed {
		section.Conflict("values", "too short: has %d values, but needs %d (history %d + warmup %d + periods %d + lookahead %d)",
			len(values), needed, horizon.History, horizon.Warmup, horizon.Periods, horizon.Lookahead)
	}
	return scenario.Sequence{Values: values, History: horizon.History}
}

func readLeadTime(section *tomldoc.Section, horizon inventory.Horizon) (scenario.LeadTime, inventory.Supply) {
	leadTime, nominal := scenario.FixedLeadTime(0), 0
	if model := chooseModel(section, leadTimeModels); model != nil {
		leadTime = model.read(section, horizon)
		nominal = leadTime.DefaultNominal()
		if slices.Contains(model.keys, "nominal") {
			nominal = section.IntOr("nominal", nominal, 0, maxLeadTime)
		}
	}
	return leadTime, leadTime.Supply(nominal)
}

func readFixedLeadTime(section *tomldoc.Section, _ inventory.Horizon) scenario.LeadTime {
	return scenario.FixedLeadTime(section.Int("periods", 0, maxLeadTime))
}

func readUniformLeadTime(section *tomldoc.Section, _ inventory.Horizon) scenario.LeadTime {
	low, high := section.Int("min", 0, maxLeadTime), section.Int("max", 0, maxLeadTime)
	if section.OK() && low > high {
		section.Conflict("min", "is above lead_time.max, %d, so the range is reversed", high)
	}
	return scenario.UniformLeadTime(low, max(low, high))
}

func readLeadTimeSequence(section *tomldoc.Section, horizon inventory.Horizon) scenario.LeadTime {
	section.Require("values", "list each period's lead time")
	section.Require("nominal", "give the lead time that policies plan with")
	values := section.Ints("values", 0, maxLeadTime, maxPeriods)
	if len(values) >= horizon.Total() {
		return scenario.SequenceLeadTime(values[:horizon.Total()])
	}
	if section.OK("values") {
		section.Conflict("values", "too short: has %d values, but needs %d (warmup %d + periods %d + lookahead %d)",
			len(values), horizon.Total(), horizon.Warmup, horizon.Periods, horizon.Lookahead)
	}
	return scenario.FixedLeadTime(0)
}
