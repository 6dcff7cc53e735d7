// Package figure writes a Report's numbers, and its users' text, for people to read.
package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"cumul/calc"
)

// What stands for a number that is undefined, one still being computed, and one that its error swamps.
const (
	Unknown = "?"
	None    = "–"
	Pending = "…"
)

// Safe returns text that a terminal will only print: on one line, with no
// escapes and nothing that reorders it.
func Safe(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n', r == '\t', r == '\r', r == '\u2028', r == '\u2029':
			return ' '
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Grouped puts thousands marks into a decimal number.
func Grouped(number string) string {
	digits := strings.TrimPrefix(number, "-")
	whole := strings.IndexFunc(digits+".", func(r rune) bool { return r < '0' || r > '9' })
	out := []byte(number[:len(number)-len(digits)])
	for i := range whole {
		if i > 0 && (whole-i)%3 == 0 {
			out = append(out, ',')
		}
		out = append(out, digits[i])
	}
	return string(out) + digits[whole:]
}

// Heading writes the name of a column or a series. A sweep's, such as x=600000, gets thousands marks.
func Heading(name string) string {
	if key, value, ok := strings.Cut(name, "="); ok && key != "" && strings.Trim(value, "-.0123456789") == "" {
		name = key + "=" + Grouped(value)
	}
	return Safe(name)
}

func fixed(v float64, decimals int) string {
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		text = strings.TrimPrefix(text, "-")
	}
	return Grouped(text)
}

// scientific writes 1.23e-7, without the padding that strconv gives an exponent.
func scientific(v float64, digits int) string {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', digits-1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return trimZeros(mantissa) + "e" + strconv.Itoa(power)
}

func trimZeros(number string) string {
	if !strings.Contains(number, ".") {
		return number
	}
	return strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
}

func special(v float64) (string, bool) {
	switch {
	case math.IsNaN(v):
		return None, true
	case math.IsInf(v, 1):
		return "∞", true
	case math.IsInf(v, -1):
		return "-∞", true
	}
	return "", false
}

// decimalsFor returns how many decimals give a number of this size that many digits.
func decimalsFor(size float64, digits int) int {
	if size == 0 {
		return 0
	}
	return max(digits-1-int(math.Floor(math.Log10(size))), 0)
}

// Number writes a number to the given significant digits, and keeps its whole part.
func Number(v float64, digits int) string {
	if text, ok := special(v); ok {
		return text
	}
	if size := math.Abs(v); size >= 1e15 || size < 1e-4 && v != 0 {
		return scientific(v, min(digits, 13))
	}
	return trimZeros(fixed(v, decimalsFor(math.Abs(v), digits)))
}

// List writes numbers in a row. Commas are their thousands marks, so semicolons part them.
func List(values []float64) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = Number(v, 8)
	}
	return strings.Join(texts, "; ")
}

// Short writes a number in few characters, for an axis: 1.5m, 250k, 0.02, 1e-6.
func Short(v float64, digits int) string {
	size := math.Abs(v)
	for _, unit := range []struct {
		from, size float64
		suffix     string
	}{{1e9, 1e9, "bn"}, {1e6, 1e6, "m"}, {1e4, 1e3, "k"}} {
		if size >= unit.from && size < 1e12 {
			return Number(v/unit.size, digits) + unit.suffix
		}
	}
	if size >= 1e12 && !math.IsInf(v, 0) || size < 1e-3 && v != 0 {
		return scientific(v, digits)
	}
	return Number(v, digits)
}

// Bound writes an error to one digit, rounded up, so that it is still a bound.
func Bound(v float64) string {
	if text, ok := special(v); ok {
		return text
	} else if v <= 0 {
		return "0"
	}
	decade := math.Pow(10, math.Floor(math.Log10(v)))
	v = math.Ceil(v/decade-1e-9) * decade
	if v >= 0.01 {
		return Number(v, 1)
	}
	return scientific(v, 1)
}

// columnDecimals returns how many decimals column j is shown with, or −1 if each number has its own.
func columnDecimals(t calc.Table, j int) int {
	switch t.Columns[j].Unit {
	case calc.Probability:
		return 6
	case calc.Ratio:
		return 4
	case calc.Expectation:
		return 2
	case calc.Whole:
		return 0
	case calc.Millis:
		return 1
	case calc.Amount:
		largest, least := 0.0, math.Inf(1)
		for _, row := range t.Rows {
			if size := math.Abs(row[j].Number); size > 0 && !math.IsInf(size, 0) {
				largest, least = max(largest, size), min(least, size)
			}
		}
		if j >= t.Keys && largest >= 1e-3 && largest < 1e15 {
			return min(max(decimalsFor(largest, 6), decimalsFor(least, 2)), decimalsFor(largest, 6)+2)
		}
	}
	return -1
}

// Column writes the cells of column j.
func Column(t calc.Table, j int) []string {
	column, decimals := t.Columns[j], columnDecimals(t, j)
	cells := make([]string, len(t.Rows))
	for i, row := range t.Rows {
		v := row[j].Number
		text, odd := special(v)
		switch size := math.Abs(v); {
		case column.Unit == calc.Label || row[j].Text != "":
			text = Safe(row[j].Text)
		case column.Pending && math.IsNaN(v):
			text = Pending
		case odd:
		case column.Unit == calc.Bound:
			text = Bound(v)
		case column.Unit == calc.Small && size < 1e-4 && v != 0 && row[j].Error < size:
			text = scientific(v, 3)
		case column.Unit == calc.Small && size < 100:
			text = fixed(v, 6)
		case decimals >= 0 && size < 1e15:
			text = fixed(v, decimals)
		case j < t.Keys:
			text = Number(v, 10)
		default:
			text = Number(v, 6)
		}
		if row[j].Error > 0 && !odd {
			text = sureDigits(text, v, row[j].Error)
		}
		cells[i] = text
	}
	return cells
}

// Shown returns the table without the optional columns that have nothing in them.
func Shown(t calc.Table) calc.Table {
	for j := len(t.Columns) - 1; j >= 0; j-- {
		if c := t.Columns[j]; c.Optional && !c.Pending &&
			!slices.ContainsFunc(t.Rows, func(row []calc.Cell) bool { return !math.IsNaN(row[j].Number) }) {
			t.Columns = slices.Concat(t.Columns[:j], t.Columns[j+1:])
			t.Rows = slices.Clone(t.Rows)
			for i, row := range t.Rows {
				t.Rows[i] = slices.Concat(row[:j], row[j+1:])
			}
		}
	}
	return t
}

// Grid is a table as text, column by column.
type Grid struct {
	Header []string
	Cells  [][]string
	// Errors holds each column's stated error, or is nil if none has one.
	Errors []string
}

// Of writes a whole table.
func Of(t calc.Table) (g Grid) {
	for j, column := range t.Columns {
		g.Header = append(g.Header, Heading(column.Name))
		g.Cells = append(g.Cells, Column(t, j))
		if column.Error > 0 {
			if g.Errors == nil {
				g.Errors = append([]string{"error"}, make([]string, len(t.Columns)-1)...)
			}
			g.Errors[j] = Bound(column.Error)
		}
	}
	return g
}

// Rows returns the header, the rows and any row of errors.
func (g Grid) Rows() [][]string {
	rows := [][]string{g.Header}
	for i := range g.Cells[0] {
		row := make([]string, len(g.Cells))
		for j, column := range g.Cells {
			row[j] = column[i]
		}
		rows = append(rows, row)
	}
	if g.Errors != nil {
		rows = append(rows, g.Errors)
	}
	return rows
}

// About marks a number whose last whole digits are not known, and are written as zeros.
const About = "~"

// Sure returns a number's text with only the digits that its error leaves sure.
func Sure(text string, v, err float64) string {
	if _, odd := special(v); odd || !(err > 0) {
		return text
	}
	return strings.TrimRight(sureDigits(text, v, err), " ")
}

// sureDigits shortens a number's text until its last digit is worth no less than its error.
// Dropped decimals become spaces, so that a column stays aligned.
func sureDigits(text string, v, err float64) string {
	mantissa, exponent, isScientific := strings.Cut(text, "e")
	_, fraction, _ := strings.Cut(mantissa, ".")
	power, _ := strconv.Atoi(exponent)
	sure := int(math.Ceil(math.Log10(min(err, math.MaxFloat64)))) // the power of ten of the last digit to keep
	switch {
	case sure <= power-len(fraction) || v == math.Round(v) && fraction == "" && err <= 1:
		return text
	case err > math.Abs(v) && sure > 0:
		return Unknown
	case isScientific:
		return scientific(v, max(power-sure+1, 1))
	case sure > 0 && math.Pow10(sure) > math.Abs(v):
		return About + Number(significant(v, 1), 1)
	case sure > 0:
		return About + fixed(math.Round(v/math.Pow10(sure))*math.Pow10(sure), 0) +
			strings.Repeat(" ", len(mantissa)-len(strings.TrimSuffix(mantissa, "."+fraction)))
	}
	short := fixed(v, -sure)
	_, kept, _ := strings.Cut(short+".", ".")
	return short + strings.Repeat(" ", len(fraction)+1-len(kept))
}

func significant(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	return v
}
