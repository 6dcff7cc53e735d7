package sheet

import (
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

// A sheet becomes text with tabs, in which each cell still shows its type: a
// percentage has its sign, a date is written 2020-03-14, and a number has the
// raised point, which is a decimal mark whatever mark the text cells use.
const (
	raisedPoint = "·"
	// noValue stands for a formula that has never been calculated.
	noValue = "#NO-VALUE!"
)

// numberFormat is what a cell's format says that its number is.
type numberFormat int

const (
	asNumber numberFormat = iota
	asPercent
	asDate
	asTime
)

// builtInFormat follows ECMA-376, part 1, section 18.8.30.
func builtInFormat(id int) numberFormat {
	switch {
	case id == 9, id == 10:
		return asPercent
	case 14 <= id && id <= 17, id == 22, 27 <= id && id <= 36, 50 <= id && id <= 58:
		return asDate
	case 18 <= id && id <= 21, 45 <= id && id <= 47:
		return asTime
	}
	return asNumber
}

// literals matches what a format code prints as it is, and its colours, locales and exponents.
var literals = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|general|standard|e[+-]`)
})

func formatOfCode(code string) numberFormat {
	code, _, _ = strings.Cut(literals().ReplaceAllString(strings.ToLower(code), ""), ";")
	switch {
	case strings.Contains(code, "%"):
		return asPercent
	case strings.ContainsAny(code, "#?") || strings.Contains(code, "0") && !strings.Contains(code, "s.0"):
		return asNumber
	case strings.ContainsAny(code, "dy") || strings.Contains(code, "mmm"):
		return asDate
	case strings.ContainsAny(code, "hms"):
		return asTime
	}
	return asNumber
}

// cell is one <c> element.
type cell struct {
	kind              string
	style, column     int
	value             []byte
	formula, hasValue bool
}

// sheetText is a sheet, with a line for each row and tabs between the cells.
type sheetText struct {
	text       string
	hiddenRows int
}

// sheetReader gathers a sheet's text as its elements go by.
type sheetReader struct {
	*workbook
	sheetText
	out        strings.Builder
	cells      []string
	cell       cell
	row, limit int
	fault      error
}

// text reads a sheet, or its first so many rows.
func (w *workbook) text(s worksheet, rows int) (sheetText, error) {
	r := &sheetReader{workbook: w, limit: rows}
	err := w.readPart(s.part, func(d *xml.Decoder) error { return walk(d, r.start, r.data, r.end) })
	if errors.Is(err, errEnough) {
		err = nil
	}
	err = errors.Join(err, r.fault)
	if err != nil {
		return sheetText{}, fmt.Errorf("sheet %q is damaged or too large, near row %d: %w", s.name, r.row, err)
	}
	r.sheetText.text = r.out.String()
	return r.sheetText, nil
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (r *sheetReader) start(e xml.StartElement) error {
	switch e.Name.Local {
	case "row":
		number, _ := strconv.Atoi(attribute(e, "r"))
		number = max(number, r.row+1)
		if number > MaxRows || r.out.Len() > maxUnpacked {
			return fmt.Errorf("it is past the limit of %d rows or %d MB", MaxRows, maxUnpacked>>20)
		} else if r.limit == 0 {
			return errEnough
		}
		r.out.WriteString(strings.Repeat("\n", number-r.row-1))
		r.row, r.cells, r.limit = number, r.cells[:0], r.limit-1
		if hidden := attribute(e, "hidden"); hidden == "1" || hidden == "true" {
			r.hiddenRows++
		}
	case "c":
		style, _ := strconv.Atoi(attribute(e, "s"))
		r.cell = cell{kind: attribute(e, "t"), style: style, column: max(columnOf(attribute(e, "r")), len(r.cells)),
			value: r.cell.value[:0]}
		if r.cell.column >= maxColumns {
			return fmt.Errorf("it is past the limit of %d columns", maxColumns)
		}
	case "f":
		r.cell.formula = true
	case "v", "is":
		r.cell.hasValue = true
	}
	return nil
}

// columnOf returns the index of the column in a reference like AB12, or −1 if it has no letters.
func columnOf(reference string) int {
	n := 0
	for i := 0; i < len(reference) && reference[i] >= 'A' && n <= maxColumns; i++ {
		n = 26*n + int(reference[i]&0x1f)
	}
	return n - 1
}

func (r *sheetReader) data(element string, data []byte) {
	if element == "v" || element == "t" {
		r.cell.value = append(r.cell.value, data...)
	}
}

func (r *sheetReader) end(element string) {
	switch element {
	case "row":
		join(&r.out, r.cells)
	case "c":
		text := r.shown(r.cell)
		for text != "" && len(r.cells) < r.cell.column {
			r.cells = append(r.cells, "")
		}
		if text != "" || len(r.cells) == r.cell.column {
			r.cells = append(r.cells, text)
		}
	}
}

// shown writes a cell so that its type can still be told.
func (r *sheetReader) shown(c cell) string {
	value := string(c.value)
	switch {
	case c.formula && value == "" && (c.kind != "str" || !c.hasValue):
		return noValue
	case value == "":
		return ""
	case c.kind == "s":
		i, err := strconv.Atoi(value)
		if err != nil || i < 0 || i >= len(r.strings) {
			r.fault = fmt.Errorf("row %d names a text that is not there", r.row)
			return ""
		}
		return r.strings[i]
	case c.kind == "b" && value == "0":
		return "FALSE"
	case c.kind == "b":
		return "TRUE"
	case c.kind != "" && c.kind != "n":
		return value
	}
	v, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return "#NUM!"
	}
	format := asNumber
	if 0 <= c.style && c.style < len(r.formats) {
		format = r.formats[c.style]
	}
	return r.formatted(v, format)
}

func (w *workbook) formatted(v float64, format numberFormat) string {
	const lastDay, daysTo1904, secondsADay = 2958465, 1462, 86400
	switch {
	case format == asPercent:
		return w.formatted(Shift(v, 2), asNumber) + "%"
	case format == asNumber || v < 0 || v > lastDay:
		return strings.Replace(strconv.FormatFloat(v, 'f', -1, 64), ".", raisedPoint, 1)
	case format == asTime && v < 1:
		return time.Unix(int64(math.Round(v*secondsADay)), 0).UTC().Format(time.TimeOnly)
	case w.from1904:
		v += daysTo1904
	}
	return dayNumbered(int(v)).Format(time.DateOnly)
}

// dayNumbered returns the date with a spreadsheet's number.
func dayNumbered(n int) time.Time { return time.Date(1899, 12, 30+n, 0, 0, 0, 0, time.UTC) }
