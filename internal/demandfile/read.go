package demandfile

import "errors"

// Read reads a demand history.
func Read(path string, options Options) (*Data, error) { return nil, errors.ErrUnsupported }

// Table is a small table with a header.
type Table struct {
	Header []string
	Rows   [][]string
}

// ReadTable reads a small table.
func ReadTable(path string) (*Table, error) { return nil, errors.ErrUnsupported }

// Number reads a cell.
func (t *Table) Number(row, column int) (x float64, given bool, err error) {
	return 0, false, errors.ErrUnsupported
}

// Where returns "file:line".
func (t *Table) Where(row int) string { return "" }
