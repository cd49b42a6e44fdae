package runner

import (
	"math"
	"slices"

	"example.com/reorderlab/experiments"
	"example.com/reorderlab/internal/stats"
	"example.com/reorderlab/internal/store"
	"example.com/reorderlab/internal/table"
)

// publication sets a study's published figures beside its own.
type publication struct {
	grid     store.Grid
	policies []string
	figures  map[int][]experiments.Figure // by cell
	rows     *table.Table
}

func newPublication(study *experiments.Study, policies []string) *publication {
	p := &publication{grid: store.NewGrid(study), policies: policies, figures: map[int][]experiments.Figure{}}
	for _, figure := range study.Published() {
		p.figures[figure.Cell] = append(p.figures[figure.Cell], figure)
	}
	p.rows = p.grid.NewTable(
		store.Columns(table.Text, "policy", "metric"), store.Columns(table.Float, "published", "published_sd"),
		store.Columns(table.Int, "published_n"), store.Columns(table.Float, "ours", "ours_sd", "ours_se", "margin"),
		store.Columns(table.Bool, "agrees"), store.Columns(table.Text, "source", "note"))
	return p
}

// compare returns the rows of one cell.
func (p *publication) compare(cell int, summary store.CellSummary) *table.Table {
	for _, figure := range p.figures[cell] {
		ours := summary.Of(slices.Index(p.policies, figure.Policy), figure.Metric)
		margin, sd := agreementMargin(figure, ours), figure.SD
		if sd == 0 {
			sd = math.NaN()
		}
		store.AppendRow(p.rows, p.grid.Key(cell), figure.Policy, figure.Metric, figure.Value, sd, int64(figure.N),
			ours.Mean(), ours.SD(), ours.SE(), margin, math.Abs(ours.Mean()-figure.Value) <= margin, figure.Source, figure.Note)
	}
	return p.rows
}

// agreementMargin is the 95% range of the difference between the two means if both come
// from our model, t·sd·√(1/n + 1/N), plus the published figure's rounding.
func agreementMargin(figure experiments.Figure, ours *stats.Moments) float64 {
	margin := math.Pow(10, -float64(figure.Decimals)) / 2
	if ours.N() < 2 {
		return margin
	}
	variance := 1 / float64(ours.N())
	if figure.N > 0 {
		variance += 1 / float64(figure.N)
	}
	return margin + stats.Critical95(ours.N())*ours.SD()*math.Sqrt(variance)
}
