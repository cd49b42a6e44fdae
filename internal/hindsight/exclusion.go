package hindsight

import (
	"context"
	"math"
)

// sameValue is the relative difference below which quantities are equal.
const sameValue = 1e-10

// exclusion says that at least one of two columns has a given value. These are the
// rules that a linear program cannot state, such as "nothing is discarded, or the
// store is full". Only backlog needs them, and its optimum rarely breaks one.
type exclusion [2]fixing

type fixing struct {
	column int32
	value  float64
}

// solve reports whether the linear program has an optimum that keeps every exclusion,
// and if so fills orders.
func (g *program) solve(ctx context.Context, orders []float64) bool {
	g.solver.Load(&g.problem, g.basis)
	if g.solver.Solve(ctx) != nil {
		return false
	}
	tolerance := sameValue * g.solver.Scale()
	holds := func(f fixing) bool { return math.Abs(g.solver.Value(f.column)-f.value) <= tolerance }
	for _, e := range g.exclusions {
		if !holds(e[0]) && !holds(e[1]) {
			return false
		}
	}
	g.readOrders(orders)
	return true
}
