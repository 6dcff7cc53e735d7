package sheet

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Rule says how a column's cells are read.
type Rule struct {
	// Whole means that the values are counts, so 1.317 can only be 1317.
	Whole bool
	// Summed means that a total row must hold their sum.
	Summed bool
	// Other reads the cells that are not numbers but have a meaning. It may be nil.
	Other func(cell string) (float64, bool)
}

// Name returns a column's name, or its number if it has none.
func (s *Sheet) Name(column int) string {
	if s.Header[column] == "" {
		return strconv.Itoa(column + 1)
	}
	return s.Header[column]
}

// Fault returns an error about one cell.
func (s *Sheet) Fault(row, column int, reason string) error {
	return fmt.Errorf("%s, under %.40q: %.40q %s", s.Place(row), s.Name(column), Shown(s.Row(row)[column]), reason)
}

// Numbers reads a column. Every cell must be a number: none is dropped or taken as 0.
func (s *Sheet) Numbers(column int, rule Rule) ([]float64, error) {
	decimal, err := s.decimal(column, rule.Whole)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(s.rows))
	err = s.Each(column, func(i int, cell string) error {
		v, ok := Number(cell, decimal)
		if !ok && rule.Other != nil {
			v, ok = rule.Other(cell)
		}
		values[i] = v
		switch {
		case ok:
			return nil
		case cell == "":
			return s.Fault(i, column, "is empty; fill it in or delete the row")
		case cell == noValue:
			return fmt.Errorf(
				"%s, under %.40q: the formula has no stored value; open the workbook in a spreadsheet, and save it",
				s.Place(i),
				s.Name(column),
			)
		case IsNumber(cell):
			return s.Fault(i, column, fmt.Sprintf("does not have the decimal mark %q of the other numbers", decimal))
		}
		return s.Fault(i, column, "is not a number; correct it or delete the row")
	})
	if err == nil && rule.Summed {
		err = s.checkTotals(column, decimal, values)
	}
	return values, err
}

// Ranges reads a column of bands' labels. In 1,000 or 1.000 the mark is taken
// for thousands, unless some label or the options say otherwise.
func (s *Sheet) Ranges(column int) ([]Range, error) {
	var best []Range
	var fault error
	for _, decimal := range []byte{'.', ','} {
		if s.options.Decimal != 0 && decimal != s.options.Decimal {
			continue
		}
		ranges := make([]Range, len(s.rows))
		err := s.Each(column, func(i int, cell string) error {
			var ok bool
			ranges[i], ok = ParseRange(cell, decimal)
			if !ok {
				return s.Fault(i, column, "is not a band like 100 - 500, under 1k or 25000+")
			}
			return nil
		})
		if err == nil && (best == nil || allWhole(ranges) && !allWhole(best)) {
			best = ranges
		}
		fault = cmp.Or(fault, err)
	}
	if best == nil {
		return nil, fault
	}
	return best, nil
}

func allWhole(ranges []Range) bool {
	lowest := slices.MinFunc(ranges, func(a, b Range) int { return cmp.Compare(a.To, b.To) })
	return lowest.To >= 10 && !slices.ContainsFunc(ranges, func(r Range) bool { return r.To != math.Floor(r.To) })
}

// decimal finds a column's decimal mark. It refuses to guess where a cell
// could be read in two ways and nothing in the file settles it.
func (s *Sheet) decimal(column int, whole bool) (byte, error) {
	if s.options.Decimal != 0 {
		return s.options.Decimal, nil
	}
	mark, doubt := s.evidence(column)
	if mark == 0 && doubt >= 0 && whole {
		mark = '.'
		if strings.Contains(s.Row(doubt)[column], ".") && !s.allEndInZeros(column) {
			mark = ','
		}
	}
	if mark == 0 && (doubt < 0 || s.separator == ',' || s.workbook) {
		mark = '.'
	}
	for other := 0; mark == 0 && other < len(s.Header); other++ {
		if other != column && s.Numeric[other] {
			mark, _ = s.evidence(other)
		}
	}
	if mark == 0 {
		cell := s.Row(doubt)[column]
		point, _ := Number(cell, '.')
		comma, _ := Number(cell, ',')
		return 0, s.Fault(doubt, column, fmt.Sprintf(
			"could be %v or %v, and nothing in the file settles it; give --decimal point or --decimal comma", point, comma))
	}
	return mark, nil
}

// evidence returns the decimal mark that a cell of the column proves, or 0 and
// the first row that could be read in two ways, or −1.
func (s *Sheet) evidence(column int) (mark byte, doubt int) {
	doubt = -1
	var cells []string
	for i, r := range s.rows {
		cells = s.cells(cells, r)
		if !strings.ContainsAny(at(cells, column), ".,") {
			continue
		}
		switch readingsOf(cells[column]) {
		case withPoint:
			return '.', -1
		case withComma:
			return ',', -1
		case withPoint | withComma:
			if doubt < 0 {
				doubt = i
			}
		}
	}
	return 0, doubt
}

// allEndInZeros reports whether a column is whole numbers written like 239.000.
func (s *Sheet) allEndInZeros(column int) bool {
	return !slices.ContainsFunc(s.rows, func(r span) bool {
		return !strings.HasSuffix(at(s.cells(nil, r), column), ".000")
	})
}

func (s *Sheet) checkTotals(column int, decimal byte, values []float64) error {
	for n, r := range s.totals {
		cell := at(s.cells(nil, r), column)
		total, ok := Number(cell, decimal)
		if !ok {
			continue
		}
		var whole, above, section float64
		for i, v := range values {
			whole += v
			if s.rows[i].from < r.from {
				above += v
				if n == 0 || s.rows[i].from > s.totals[n-1].from {
					section += v
				}
			}
		}
		if !slices.ContainsFunc([]float64{whole, above, section},
			func(sum float64) bool { return IsSum(total, sum, values) }) {
			return fmt.Errorf(
				"%s, under %.40q: the total is %s, but the rows sum to %.12g; mend the rows, or delete the total",
				s.place(r),
				s.Name(column),
				Shown(cell),
				whole,
			)
		}
	}
	return nil
}

// IsSum reports whether total is the sum of values, allowing for their rounding or its own.
func IsSum(total, sum float64, values []float64) bool {
	slack := 1e-9 * math.Abs(sum)
	if slices.ContainsFunc(values, func(v float64) bool { return v != math.Floor(v) }) {
		unit := 1.0
		for unit > 1e-9 && math.Abs(total/unit-math.Round(total/unit)) > 1e-4 {
			unit /= 10
		}
		slack += unit * math.Sqrt(float64(len(values)))
	}
	return math.Abs(total-sum) <= slack
}

// DropUnlabelledTotal sets aside a last row that is the sum of a column and
// has nothing else, as a spreadsheet's AutoSum leaves it.
func (s *Sheet) DropUnlabelledTotal(column int, rule Rule) {
	last := len(s.rows) - 1
	const fewest = 5 // among fewer values, a chance match is likely
	alone := filled(s.Row(last)) < filled(s.Row(0)) && s.Row(last)[0] == ""
	if last < 1 || !alone && (len(s.Header) > 1 || last < fewest) {
		return
	}
	values, err := s.Numbers(column, Rule{Whole: rule.Whole})
	if err != nil {
		return
	}
	sum := 0.0
	for _, v := range values[:last] {
		sum += v
	}
	if IsSum(values[last], sum, values[:last]) &&
		(alone || math.Abs(values[last]-sum) < 1e-6*sum && sum > slices.Max(values[:last])*1.5) {
		s.skip(s.rows[last], "total")
		s.rows = s.rows[:last]
	}
}
