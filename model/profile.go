package model

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"cumul/model/internal/sheet"
)

// profile is what a column's values look like. A name alone can mislead: a flag
// may be called "claim", and an amount "claims".
type profile struct {
	values   []float64 // of the first rows, where those are numbers
	distinct []float64 // in rising order
}

// profile reads the start of a column. An open class counts as its least number.
func (r *reader) profile(column int) profile {
	const mostRows = 5000
	var p profile
	_ = r.Each(column, func(i int, cell string) error { // its error only ends the visit
		if i == mostRows {
			return errors.ErrUnsupported
		}
		if v, ok := likelyNumber(cell); ok {
			p.values = append(p.values, v)
		}
		return nil
	})
	p.distinct = slices.Compact(slices.Sorted(slices.Values(p.values)))
	return p
}

// likelyNumber reads a cell with either decimal mark, as a whole number if it can be one.
func likelyNumber(cell string) (float64, bool) {
	point, okPoint := sheet.Number(cell, '.')
	comma, okComma := sheet.Number(cell, ',')
	switch {
	case okPoint && (!okComma || point == math.Floor(point)):
		return point, true
	case okComma:
		return comma, true
	}
	return openClass(cell)
}

// whole reports whether nearly all the values are whole. A slip in one is then reported at its row.
func (p profile) whole() bool {
	const slips = 0.1
	odd := slices.DeleteFunc(slices.Clone(p.values), func(v float64) bool { return v == math.Floor(v) })
	return float64(len(odd)) <= slips*float64(len(p.values))
}

// flag reports whether the values are only 0 and 1.
func (p profile) flag() bool {
	return !slices.ContainsFunc(p.distinct, func(v float64) bool { return v != 0 && v != 1 })
}

// money reports whether the values have fractions, or are large and far more spread than yearly counts are.
func (p profile) money() bool {
	const large, spread = 100, 2 // the median; the ratio of the quartiles
	sorted := slices.Sorted(slices.Values(p.values))
	n := len(p.values)
	return !p.whole() || n > 3 && sorted[n/2] >= large && sorted[3*n/4] > spread*sorted[n/4]
}

// tally reports whether the values are small whole numbers, many of them equal, as counts are.
func (p profile) tally() bool {
	const small = 20
	n := len(p.distinct)
	return n > 0 && p.whole() && p.distinct[n/2] < small && p.distinct[0] <= 1 && 2*n <= len(p.values)
}

// classes reports whether the values could head a frequency table: numbers that
// mostly follow one another, each once, or in several runs that start afresh.
func (p profile) classes() bool {
	n := len(p.distinct)
	if n == 0 || !p.whole() {
		return false
	}
	if n < len(p.values) {
		steps := 0
		for i := 1; i < len(p.values); i++ {
			if p.values[i] == p.values[i-1]+1 || p.values[i] == p.distinct[0] && p.values[i-1] > p.values[i] {
				steps++
			}
		}
		return p.distinct[0] <= 1 && 5*steps >= 4*(len(p.values)-1)
	}
	start := min(n, 3)
	dense := p.distinct[n-1]-p.distinct[0] < 2*float64(n)
	ordered := slices.IsSorted(p.values) ||
		slices.IsSortedFunc(p.values, func(a, b float64) int { return cmp.Compare(b, a) })
	return dense && (ordered || p.distinct[0] <= 1) ||
		p.distinct[0] <= 1 && p.distinct[start-1]-p.distinct[0] == float64(start-1)
}
