package scenario

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"example.com/reorderlab/inventory"
)

// noisy redraws often, since 31% of its draws are negative.
func noisy(seed int64, horizon inventory.Horizon) *Source {
	return &Source{Seed: seed, Horizon: horizon, Demand: Steady(Normal(4), 2), LeadTime: UniformLeadTime(5, 9)}
}

func drawBlock(s *Source, set Set, first, lanes int) *inventory.Scenarios {
	block := new(inventory.Scenarios)
	s.Fill(block, set, first, lanes)
	return block
}

func asFloats(values []int32) (out []float64) {
	for _, x := range values {
		out = append(out, float64(x))
	}
	return out
}

func TestDrawDependsOnNeitherHorizonNorBlock(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seed, replication := rapid.Int64().Draw(t, "seed"), rapid.IntRange(64, 1e9).Draw(t, "replication")
		period := rapid.IntRange(-5, 20).Draw(t, "period")
		block := new(inventory.Scenarios) // shared, so that stale values would show
		draw := func() (demand float64, leadTime int32) {
			extra := rapid.IntRange(0, 9)
			horizon := inventory.Horizon{
				History: 5 + extra.Draw(t, "history"), Warmup: extra.Draw(t, "warmup"),
				Periods: 21 + extra.Draw(t, "periods"), Lookahead: extra.Draw(t, "lookahead"),
			}
			lanes := rapid.IntRange(1, inventory.BlockSize).Draw(t, "lanes")
			lane := rapid.IntRange(0, lanes-1).Draw(t, "lane")
			noisy(seed, horizon).Fill(block, Test, replication-lane, lanes)
			return block.Demand[(horizon.History+period)*lanes+lane], block.LeadTime[max(0, period)*lanes+lane]
		}
		demand, leadTime := draw()
		if d, l := draw(); d != demand || l != leadTime {
			t.Fatalf("drew %v and %d, then %v and %d", demand, leadTime, d, l)
		}
	})
}

func TestStreamsAreUnrelated(t *testing.T) {
	horizon := inventory.Horizon{Periods: 1000}
	base := drawBlock(noisy(1, horizon), Test, 0, 64)
	uncorrelated := func(name string, a, b []float64) {
		if r := stat.Correlation(a, b, nil); math.Abs(r) > 4/math.Sqrt(float64(len(a))) {
			t.Errorf("%s: correlation %v", name, r)
		}
	}
	uncorrelated("demand and lead time", base.Demand, asFloats(base.LeadTime))
	for name, other := range map[string]*inventory.Scenarios{
		"training":          drawBlock(noisy(1, horizon), Training, 0, 64),
		"next seed":         drawBlock(noisy(2, horizon), Test, 0, 64),
		"next seed's train": drawBlock(noisy(2, horizon), Training, 0, 64),
		"next replications": drawBlock(noisy(1, horizon), Test, 64, 64),
	} {
		uncorrelated(name, base.Demand, other.Demand)
		uncorrelated(name, asFloats(base.LeadTime), asFloats(other.LeadTime))
		both := slices.Concat(base.Demand, other.Demand)
		slices.Sort(both)
		if len(slices.Compact(both)) != 2*len(base.Demand) {
			t.Errorf("%s shares a draw with the test set", name)
		}
	}
}

func TestNormalExpectedIsTheMeanOfItsDraws(t *testing.T) {
	for _, normal := range []struct{ Mean, SD float64 }{{10, 3}, {2, 4}, {0, 1}, {7, 0}, {0, 0}} {
		source := &Source{Horizon: inventory.Horizon{Periods: 2000}, Demand: Steady(Normal(normal.SD), normal.Mean), LeadTime: FixedLeadTime(1)}
		demand := drawBlock(source, Test, 0, 64).Demand
		mean, sd := stat.MeanStdDev(demand, nil)
		if want := source.Demand.Expected(0); !(math.Abs(mean-want) <= 4*sd/math.Sqrt(float64(len(demand)))) {
			t.Errorf("%+v: mean %v, expected %v", normal, mean, want)
		}
		want := 1.0
		if normal.SD > 0 {
			want = distuv.Normal{Mu: normal.Mean, Sigma: normal.SD}.Survival(0)
		}
		if accepted := NormalAccepted(normal.Mean, normal.SD); !(math.Abs(accepted-want) < 1e-12) || source.Random() != (sd > 0) {
			t.Errorf("%+v: accepted %v, want %v; random %v", normal, accepted, want, source.Random())
		}
	}
}

func TestUniformLeadTimesAreEvenAndInclusive(t *testing.T) {
	leadTimes := drawBlock(noisy(1, inventory.Horizon{Periods: 1000}), Test, 0, 64).LeadTime
	counts := make([]float64, 5)
	for _, periods := range leadTimes {
		counts[periods-5]++
	}
	expected := slices.Repeat([]float64{float64(len(leadTimes)) / 5}, 5)
	if p := (distuv.ChiSquared{K: 4}).Survival(stat.ChiSquare(counts, expected)); p < 1e-4 {
		t.Errorf("counts of 5 to 9: %v", counts)
	}
}

func TestSequences(t *testing.T) {
	source := &Source{
		Horizon:  inventory.Horizon{History: 1, Periods: 2},
		Demand:   Sequence{Values: []float64{4, 5, 6, 7}, History: 1},
		LeadTime: SequenceLeadTime([]int{3, 0}),
	}
	block := drawBlock(source, Test, 9, 2)
	source.FillExpected(block, Test, 0)
	if source.Random() || !slices.Equal(block.Demand, []float64{4, 4, 5, 5, 6, 6}) ||
		!slices.Equal(block.Expected, []float64{5, 5, 6, 6}) || !slices.Equal(block.LeadTime, []int32{3, 3, 0, 0}) {
		t.Errorf("random %v, block %+v", source.Random(), block)
	}
	source.LeadTime = UniformLeadTime(1, 2)
	if !source.Random() {
		t.Error("random lead times make replications differ")
	}
	source.LeadTime = FixedLeadTime(2)
	if source.Fill(block, Test, 0, 2); len(block.LeadTime)+len(block.Expected) > 0 {
		t.Errorf("a reused block keeps stale paths: %+v", block)
	}
}

func TestNominalLeadTimeIsTheMeanRoundedUp(t *testing.T) {
	for low := range 30 {
		for high := low; high < 60; high++ {
			model := UniformLeadTime(low, high)
			if got := model.Supply(model.DefaultNominal()); got.Nominal != (low+high+1)/2 || got.Longest != high {
				t.Errorf("%d to %d: %+v", low, high, got)
			}
		}
	}
	want := []inventory.Share{{LeadTime: 0, Weight: 0.25}, {LeadTime: 3, Weight: 0.75}}
	if got := SequenceLeadTime([]int{3, 0, 3, 3}).Shares(); !slices.Equal(got, want) {
		t.Errorf("shares %v, want %v", got, want)
	}
}

func TestLongHorizonsGetFewerLanes(t *testing.T) {
	for periods, want := range map[int]int{37: inventory.BlockSize, blockValues / 8: 8, 2 * blockValues: 1} {
		if got := noisy(1, inventory.Horizon{Periods: periods}).Lanes(); got != want {
			t.Errorf("%d periods: %d lanes, want %d", periods, got, want)
		}
	}
}
