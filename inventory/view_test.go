package inventory

import (
	"slices"
	"testing"
)

// watch shows look the view of periods 0, 1 and 2, twice over. Lane 1 has the history
// 2, 6 and then demand 10, 2, 20, with lead times 3, 0, 1. It orders in period 0 alone.
func watch(t *testing.T, info Information, look func(*View)) {
	t.Helper()
	system := &System{Plant: NewPlant(), Supply: Supply{Longest: 3}, Horizon: Horizon{History: 2, Periods: 3}}
	system.Plant.ReviewEvery = 3 // forecasts must keep up between reviews
	block := &Scenarios{
		Lanes: 2, Demand: []float64{99, 2, 99, 6, 99, 10, 99, 2, 99, 20},
		Expected: []float64{99, 7, 99, 8, 99, 9}, LeadTime: []int32{2, 3, 2, 0, 2, 1},
	}
	simulator := NewSimulator(system)
	for range 2 {
		if _, err := simulator.Run(PolicyFunc(func(v *View, orders []float64) error {
			look(v)
			fill(orders, 1)
			return nil
		}), info, block); err != nil {
			t.Fatal(err)
		}
	}
}

func TestForecasts(t *testing.T) {
	for _, c := range []struct {
		info Information
		want []float64
	}{
		{Information{Forecast: ForecastLast}, []float64{6, 10, 2}},
		{Information{Forecast: ForecastLast, AtEnd: true}, []float64{10, 2, 20}},
		{Information{Forecast: ForecastAverage}, []float64{4, 6, 5}},
		{Information{Forecast: ForecastAverage, AtEnd: true}, []float64{6, 5, 8}},
		{Information{Forecast: ForecastSmooth, Smoothing: 0.25}, []float64{4, 5.5, 4.625}},
		{Information{Forecast: ForecastSmooth, Smoothing: 0.25, AtEnd: true}, []float64{5.5, 4.625, 8.46875}},
		{Information{Forecast: ForecastModel}, []float64{7, 8, 9}},
		{Information{Forecast: ForecastModel, AtEnd: true}, []float64{7, 8, 9}},
	} {
		var got []float64
		watch(t, c.info, func(v *View) { got = append(got, v.Forecast[1]) })
		if !slices.Equal(got, slices.Repeat(c.want, 2)) {
			t.Errorf("%+v: forecasts %v, want %v twice", c.info, got, c.want)
		}
	}
}

func TestOnlyTheModelForecastLooksAhead(t *testing.T) {
	for method, want := range map[ForecastMethod][]float64{ForecastModel: {8, 9, 9}, ForecastLast: {6, 10, 2}} {
		watch(t, Information{Forecast: method}, func(v *View) {
			if got := v.ForecastAhead(1)[1]; got != want[v.Period] {
				t.Errorf("method %d, period %d: tomorrow's forecast is %v, want %v", method, v.Period, got, want[v.Period])
			}
		})
	}
}

func TestViewShowsThePastAlone(t *testing.T) {
	demand := []float64{2, 6, 10, 2, 20}
	watch(t, Information{}, func(v *View) {
		if v.Today != nil || v.Forecast != nil || v.Seen() != 2+v.Period {
			t.Errorf("period %d: today %v, forecast %v, seen %d", v.Period, v.Today, v.Forecast, v.Seen())
		}
		for lag := 1; lag <= v.Seen(); lag++ {
			if past := v.Past(lag); past[1] != demand[v.Seen()-lag] || cap(past) != 2 {
				t.Errorf("period %d: Past(%d) = %v with capacity %d", v.Period, lag, past, cap(past))
			}
		}
		if periods, ok := v.LastLeadTime(1); ok != (v.Period == 1) || ok && periods != 3 {
			t.Errorf("period %d: LastLeadTime = %d, %v", v.Period, periods, ok)
		}
		defer func() {
			if recover() == nil {
				t.Error("Past(0) gave away today's demand")
			}
		}()
		v.Past(0)
	})
	watch(t, Information{AtEnd: true}, func(v *View) {
		if v.Today[1] != demand[2+v.Period] {
			t.Errorf("period %d: today's demand is %v", v.Period, v.Today[1])
		}
	})
}
