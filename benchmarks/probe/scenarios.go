//go:build unix

package main

import (
	"bufio"
	"encoding/binary"
	"io"

	"example.com/reorderlab/experiments"
	"example.com/reorderlab/internal/scenario"
	"example.com/reorderlab/inventory"
)

// writeScenarios writes each replication of each cell as little-endian float64s:
// its History + H demands, then its H lead times if they are drawn.
func writeScenarios(w io.Writer, study *experiments.Study, set scenario.Set, replications int) error {
	out := bufio.NewWriter(w)
	var block inventory.Scenarios
	for index := range study.CellCount() {
		cell := study.Cell(index)
		for replication := range replications {
			cell.Source.Fill(&block, set, replication, 1)
			values := append([]float64(nil), block.Demand...)
			for _, periods := range block.LeadTime {
				values = append(values, float64(periods))
			}
			if err := binary.Write(out, binary.LittleEndian, values); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}
