package policies

import (
	"math"
	"slices"
	"sync"

	"example.com/reorderlab/internal/lattice"
	"example.com/reorderlab/inventory"
)

// outlook works out the distribution of the stock that is left just before an order arrives,
// under the demand model, and hands it to a rule. One serves all of a cell's workers and trials.
type outlook struct {
	Setting
	step float64 // the lattice's spacing
	// rule returns, in steps, the order less any constant of its own. Adding x to what is left must lower it by x.
	rule       func(w *workspace, period int) float64
	steady     bool // the rule's answer depends on the state alone
	workspaces sync.Pool
}

// workspace is one goroutine's scratch and memory.
type workspace struct {
	left     lattice.Distribution
	demands  map[int]*lattice.Distribution // by period
	marginal map[int]*marginalCost
	answers  map[uint64]float64 // by whole-number state
}

const (
	latticeTail = 1e-6
	// Whole demand up to wholeSpan wide is exact. Other demand gets spanSteps, about four to a standard deviation.
	wholeSpan, spanSteps = 400, 26
	// remembered bounds each of a workspace's maps.
	remembered = 1 << 18
)

func newOutlook(s Setting, rule func(*workspace, int) float64) *outlook {
	const periodsSampled, finest = 64, 1.0 / 4096
	span, top := 0.0, 0.0
	for t := range periodsSampled {
		low, high := lattice.Support(func(x float64) float64 { return s.Demand.CDF(t, x) }, 1e-3)
		if span, top = max(span, high-low), max(top, high); s.Demand.Steady() {
			break
		}
	}
	o := &outlook{Setting: s, rule: rule, step: max(span/spanSteps, top*finest)}
	if s.Whole && span <= wholeSpan || o.step == 0 {
		o.step = 1
	}
	o.steady = s.Demand.Steady() && len(s.Plant.Decay) <= 1 && len(s.Plant.Costs.Purchase) <= 1 && !s.Information.AtEnd
	o.workspaces.New = func() any {
		return &workspace{demands: map[int]*lattice.Distribution{}, marginal: map[int]*marginalCost{}, answers: map[uint64]float64{}}
	}
	return o
}

func (o *outlook) demand(w *workspace, period int) *lattice.Distribution {
	if o.Demand.Steady() {
		period = 0
	}
	if w.demands[period] == nil {
		if len(w.demands) > 4*maxLeadTime {
			clear(w.demands)
		}
		d := lattice.Discretize(func(x float64) float64 { return o.Demand.CDF(period, x) }, o.step, latticeTail)
		w.demands[period] = &d
	}
	return w.demands[period]
}

// maxLeadTime is the study file's limit.
const maxLeadTime = 1000

// policy orders constant plus the rule's answer.
func (o *outlook) policy(constant float64) inventory.Policy {
	// Without a floor, a ceiling or decay, the state only shifts what is left.
	linear := o.Plant.Backlog && o.ceiling() > math.MaxFloat32 && !slices.ContainsFunc(o.Plant.Decay, func(x float64) bool { return x > 0 })
	return inventory.PolicyFunc(func(view *inventory.View, orders []float64) error {
		if view.Period%o.Plant.ReviewEvery != 0 {
			return nil
		}
		w, _ := o.workspaces.Get().(*workspace)
		defer o.workspaces.Put(w)
		if linear {
			target := o.fromNothing(w, view)
			for lane, position := range positions(&o.Plant, o.seen(view), orders) {
				orders[lane] = target - position
			}
		} else {
			for lane := range orders {
				orders[lane] = o.answer(w, view, lane)
			}
		}
		for lane := range orders {
			if orders[lane] += constant; o.Whole {
				orders[lane] = math.Round(orders[lane])
			}
		}
		return nil
	})
}

// seen hides today's demand at lead time 0, where it falls after the arrival.
func (s *Setting) seen(view *inventory.View) *inventory.View {
	if view.Today == nil || s.Supply.Nominal > 0 {
		return view
	}
	before := *view
	before.Today = nil
	return &before
}

// firstUnknown returns how many periods from today the first unknown demand lies.
func (s *Setting) firstUnknown() int {
	if s.Information.AtEnd && s.Supply.Nominal > 0 {
		return 1
	}
	return 0
}

func (o *outlook) ceiling() float64 {
	if o.Plant.MeasureCapacity {
		return math.Inf(1)
	}
	return (o.Plant.StorageCapacity - o.Plant.Reserve) / o.step
}

func (o *outlook) fromNothing(w *workspace, view *inventory.View) float64 {
	if answer, ok := w.answers[0]; ok {
		return answer
	}
	w.left.Set(0)
	for ahead := o.firstUnknown(); ahead < o.Supply.Nominal; ahead++ {
		w.left.Subtract(o.demand(w, view.Period+ahead))
	}
	answer := o.step * o.rule(w, view.Period)
	if o.steady {
		w.answers[0] = answer
	}
	return answer
}

func (o *outlook) answer(w *workspace, view *inventory.View, lane int) float64 {
	plant, lead := &o.Plant, o.Supply.Nominal
	// Orders due with this one or after it shift the answer, so that they are not ordered twice.
	later := 0.0
	for _, due := range view.Due[lead:] {
		later += due[lane]
	}
	key, keyed := o.key(view, lane)
	if answer, ok := w.answers[key]; ok && keyed {
		return answer - later
	}
	stock := view.Stock[lane]
	if o.firstUnknown() > 0 {
		stock = closingStock(plant, plant.Decay.At(view.Period), stock, view.Due[0][lane]-view.Today[lane])
	}
	w.left.Set((stock - plant.Reserve) / o.step)
	for ahead := o.firstUnknown(); ahead < lead; ahead++ {
		w.left.Shrink(1 - plant.Decay.At(view.Period+ahead))
		w.left.Shift(view.Due[ahead][lane] / o.step)
		w.left.Subtract(o.demand(w, view.Period+ahead))
		if !plant.Backlog {
			w.left.AtLeast(0)
		}
		w.left.AtMost(o.ceiling())
	}
	w.left.Shrink(1 - plant.Decay.At(view.Period+lead))
	answer := o.step * o.rule(w, view.Period)
	if keyed && len(w.answers) < remembered {
		w.answers[key] = answer
	}
	return answer - later
}

// key packs a lane's state into 64 bits, if it is whole, small and all that the answer depends on.
func (o *outlook) key(view *inventory.View, lane int) (key uint64, ok bool) {
	if !o.steady || o.step != 1 || o.Plant.Decay.At(0) > 0 {
		return 0, false
	}
	lead := o.Supply.Nominal
	bits := min(32, 64/max(1, lead))
	x := view.Stock[lane] // and today's arrival, which is as good as stock
	for i := range max(1, lead) {
		if i < lead {
			x += view.Due[i][lane]
		}
		whole := int64(x)
		if float64(whole) != x || whole>>bits != 0 {
			return 0, false
		}
		key, x = key<<bits|uint64(whole), 0
	}
	return key, true
}
