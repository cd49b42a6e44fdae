package hindsight

import (
	"context"
	"errors"
	"math"

	"example.com/reorderlab/internal/lp"
)

const (
	// maxNodes is the work limit of branching.
	maxNodes = 10_000
	// sameValue is the relative difference below which quantities or costs are equal.
	sameValue = 1e-10
)

// exclusion says that at least one of two columns has a given value. These are the
// rules that a linear program cannot state, such as "nothing is discarded, or the
// store is full". Only backlog needs them, and its optimum rarely breaks one.
type exclusion [2]fixing

type fixing struct {
	column int32
	value  float64
}

// search is the state of a depth-first branch and bound over the exclusions.
type search struct {
	exclusions []exclusion
	nodes      int
	best       float64 // the cost of the best plan found
	unexplored float64 // the lowest bound among the nodes that the work limit cut off
}

// solve fills orders with the best plan found, and returns its distance to the proven bound.
func (g *program) solve(ctx context.Context, orders []float64) (gap float64, err error) {
	s := &g.search
	s.nodes, s.best, s.unexplored = 0, math.Inf(1), math.Inf(1)
	g.solver.Load(&g.problem, g.basis)
	if err := g.explore(ctx, orders); err != nil {
		return 0, err
	}
	if math.IsInf(s.best, 1) {
		return 0, errors.New("branching found no plan that keeps the plant's rules")
	}
	return max(s.best-s.unexplored, 0), nil
}

func (g *program) explore(ctx context.Context, orders []float64) error {
	s := &g.search
	s.nodes++
	if err := g.solver.Solve(ctx); err != nil {
		if s.nodes > 1 && errors.Is(err, lp.ErrInfeasible) {
			return nil
		}
		return err
	}
	bound := g.solver.Objective()
	if !s.improves(bound) {
		return nil
	}
	broken := g.firstBroken()
	if broken == nil {
		s.best = bound
		g.readOrders(orders)
		return nil
	}
	for _, fix := range broken {
		lower, upper := g.problem.Bounds(fix.column)
		if fix.value < lower || fix.value > upper || !s.improves(bound) {
			continue
		}
		if s.nodes >= maxNodes {
			s.unexplored = min(s.unexplored, bound)
			break
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		g.problem.SetBounds(fix.column, fix.value, fix.value)
		if err := g.explore(ctx, orders); err != nil {
			return err
		}
		g.problem.SetBounds(fix.column, lower, upper)
	}
	return nil
}

func (s *search) improves(cost float64) bool { return cost < s.best*(1-sameValue) }

func (g *program) firstBroken() *exclusion {
	tolerance := sameValue * g.solver.Scale()
	holds := func(f fixing) bool { return math.Abs(g.solver.Value(f.column)-f.value) <= tolerance }
	for i := range g.search.exclusions {
		if e := &g.search.exclusions[i]; !holds(e[0]) && !holds(e[1]) {
			return e
		}
	}
	return nil
}
