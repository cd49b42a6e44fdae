package lp

import "slices"

// negligible is the size below which an entry of B⁻¹ or B⁻¹A is rounding error.
const negligible = 1e-14

// vector is a dense array with a list of the places that may be non-zero.
type vector struct {
	value  []float64
	listed []bool
	index  []int32
}

func (v *vector) resize(n int) {
	v.value, v.listed, v.index = zeroed(v.value, n), zeroed(v.listed, n), sized(v.index, n)[:0]
}

func (v *vector) clear() {
	for _, i := range v.index {
		v.value[i], v.listed[i] = 0, false
	}
	v.index = v.index[:0]
}

// list reports whether i is new to the list.
func (v *vector) list(i int32) bool {
	if v.listed[i] {
		return false
	}
	v.listed[i] = true
	v.index = append(v.index, i)
	return true
}

func (v *vector) load(entries []entry) {
	v.clear()
	for _, e := range entries {
		v.list(e.index)
		v.value[e.index] = e.value
	}
}

// bitset holds small non-negative integers.
type bitset []uint64

func (b bitset) add(i int32) { b[i>>6] |= 1 << (i & 63) }

func words(bits int) int { return bits>>6 + 1 }

// sized returns a slice of length n with arbitrary contents, in s's memory if it fits.
func sized[S ~[]T, T any](s S, n int) S { return slices.Grow(s[:0], n)[:n] }

func zeroed[S ~[]T, T any](s S, n int) S {
	s = sized(s, n)
	clear(s)
	return s
}
