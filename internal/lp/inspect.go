package lp

// Basis returns the basic column of each row. A column past the caller's own is a
// unit column that a cold start added: the ith of those belongs to row i.
func (s *Solver) Basis() []int32 { return s.basis }

// ReducedCost returns the rate at which the optimum rises with a column's value.
func (s *Solver) ReducedCost(j int32) float64 {
	reduced, _ := s.price(j, s.problem.columns[j].cost)
	return reduced
}
