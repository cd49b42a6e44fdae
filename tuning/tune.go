// Package tuning searches a policy's parameters for the best mean profit on
// training scenarios. docs/tuning.md describes the search.
package tuning

import (
	"context"
	"fmt"

	"example.com/reorderlab/internal/scenario"
	"example.com/reorderlab/inventory"
	"example.com/reorderlab/policies"
)

// Problem is one policy to tune in one cell.
type Problem struct {
	System          *inventory.System
	Source          *scenario.Source
	Policy          *policies.Config
	Replications    int     // training scenarios
	Trials          int     // the most parameter settings to evaluate
	OverloadPenalty float64 // subtracted from profit per unit of overload
	OnTrial         func()  // if set, is called after each trial
}

// Result is the best setting found.
type Result struct {
	Values policies.Values           // fixed and tuned
	Ranges map[string]policies.Range // where each tuned parameter was searched
	// OnBound holds "min" or "max" for each parameter that a wider range might improve.
	OnBound     map[string]string
	TrainProfit float64 // mean training profit, without the penalty
}

// ReplicationError reports a policy that failed on a training scenario.
type ReplicationError struct {
	Replication int // the first of its block, if the policy failed for the whole block
	Period      int
	Values      policies.Values
	Err         error
}

func (e *ReplicationError) Error() string {
	return fmt.Sprintf("training replication %d, period %d, with %v: %v", e.Replication, e.Period, e.Values, e.Err)
}

func (e *ReplicationError) Unwrap() error { return e.Err }

// Tune maximises the training mean of profit − OverloadPenalty·overload. Its only
// source of randomness is Source.Seed.
func Tune(ctx context.Context, problem Problem) (Result, error) {
	if problem.Replications < 1 || problem.Trials < 1 {
		return Result{}, fmt.Errorf("replications and trials must be at least 1, not %d and %d",
			problem.Replications, problem.Trials)
	}
	training, err := newTraining(ctx, problem)
	if err != nil {
		return Result{}, err
	}
	space, err := newSpace(problem.Policy, training.scale)
	if err != nil {
		return Result{}, err
	}
	search := newSearch(space.dimensions, problem.Trials, problem.Source.Seed, func(point []float64) (score, error) {
		if problem.OnTrial != nil {
			defer problem.OnTrial()
		}
		return training.evaluate(ctx, space.values(point))
	})
	search.run()
	onBound := space.onBound(search.best.point, search.pressure)
	if search.err != nil {
		return Result{}, search.err
	}
	return Result{
		Values: space.values(search.best.point), Ranges: space.ranges(),
		OnBound: onBound, TrainProfit: search.best.profit,
	}, nil
}
