package scenario

import (
	"math"

	"example.com/reorderlab/internal/random"
)

// Demand is a model of demand.
type Demand interface {
	// Expected returns the mean demand of period t.
	Expected(t int) float64
	// Random reports whether replications differ.
	Random() bool
	// fill writes one row per period, from −history on, with one lane per key.
	fill(path []float64, keys []random.Key, history int)
}

// Normal is normal demand whose negative draws are redrawn.
type Normal struct{ Mean, SD float64 }

// Accepted returns the chance that a draw is not negative. Drawing takes time in
// inverse proportion to it.
func (n Normal) Accepted() float64 {
	if n.SD == 0 && n.Mean == 0 {
		return 1
	}
	return math.Erfc(-n.Mean/n.SD/math.Sqrt2) / 2
}

// Expected returns the mean after redrawing, μ + σ·φ(μ/σ)/Φ(μ/σ).
func (n Normal) Expected(int) float64 {
	if n.SD == 0 {
		return n.Mean
	}
	z := n.Mean / n.SD
	return n.Mean + n.SD*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)/n.Accepted()
}

// Random reports whether there is any spread.
func (n Normal) Random() bool { return n.SD > 0 }

func (n Normal) fill(path []float64, keys []random.Key, history int) {
	for r := range len(path) / len(keys) {
		random.FillNormal(path[r*len(keys):], keys, r-history, n.Mean, n.SD)
	}
}

// Sequence is the same demand in every replication.
type Sequence struct {
	Values  []float64 // the history, then at least H periods
	History int
}

// Expected returns the demand itself.
func (s Sequence) Expected(t int) float64 { return s.Values[s.History+t] }

// Random returns false.
func (Sequence) Random() bool { return false }

func (s Sequence) fill(path []float64, keys []random.Key, _ int) {
	lanes := len(keys)
	for r := range len(path) / lanes {
		fill(path[r*lanes:(r+1)*lanes], s.Values[r])
	}
}
