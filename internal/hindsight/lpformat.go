package hindsight

import (
	"fmt"
	"math"
	"strconv"
)

// termsPerLine keeps lines within the 255 characters that some readers allow.
const termsPerLine = 4

func (m *model) row(name string, t int) *model {
	m.printf(" %s_%d:", name, t)
	m.terms = 0
	return m
}

// term adds a variable to the current row. The stock of period −1 is the opening stock.
func (m *model) term(coefficient float64, name string, t int) *model {
	if m.terms > 0 && m.terms%termsPerLine == 0 {
		m.printf("\n  ")
	}
	m.terms++
	if coefficient < 0 {
		m.printf(" - ")
	} else {
		m.printf(" + ")
	}
	if size := math.Abs(coefficient); size != 1 {
		m.printf("%s ", number(size))
	}
	if t < 0 {
		m.printf("opening")
	} else {
		m.printf("%s_%d", name, t)
	}
	return m
}

func (m *model) end(relation string, rhs float64) { m.printf(" %s %s\n", relation, number(rhs)) }

// printf leaves any error to Flush.
func (m *model) printf(format string, args ...any) { _, _ = fmt.Fprintf(m.out, format, args...) }

func number(x float64) string {
	if x == 0 {
		return "0" // not "-0"
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
