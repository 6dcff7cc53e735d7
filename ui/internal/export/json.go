package export

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"cumul/calc"
)

// asJSON is written by hand: encoding/json cannot keep the order of columns
// that are known only at run time, and its set-up takes as long as a calculation.
func asJSON(d Document) []byte {
	size := 4096
	for _, t := range d.tables() {
		size += 32 * len(t.Rows) * len(t.Columns)
	}
	out := appendString(append(make([]byte, 0, size), `{"format": 1, "title": `...), d.Title)
	out = appendString(append(out, `, "version": `...), d.Version)
	out = appendString(append(out, `, "source": `...), d.source())
	out = append(out, `, "tables": {`...)
	for n, t := range d.tables() {
		out = appendString(append(comma(out, n), "\n  "...), t.ID)
		out = append(appendRecords(append(out, ": ["...), t), "\n  ]"...)
	}
	out = append(out, "\n}, \"errors\": {"...)
	for n, t := range errorTables(d.tables()) {
		out = appendString(append(comma(out, n), "\n  "...), t.ID)
		out = append(appendRecords(append(out, ": ["...), t), "\n  ]"...)
	}
	out = append(out, "\n}, \"notes\": ["...)
	for n, note := range d.Notes {
		out = appendString(append(comma(out, n), "\n  {\"about\": "...), note.About)
		out = append(appendString(append(out, `, "text": `...), note.Text), '}')
	}
	out = append(out, "\n]"...)
	if !d.Piped {
		out = appendString(append(out, `, "model": `...), string(d.Model.Encode()))
	}
	return append(out, "}\n"...)
}

func appendRecords(out []byte, t calc.Table) []byte {
	keys := make([][]byte, len(t.Columns))
	for j, column := range t.Columns {
		if j > 0 {
			keys[j] = []byte(", ")
		}
		keys[j] = append(appendString(keys[j], column.Name), ": "...)
	}
	for i, row := range t.Rows {
		out = append(comma(out, i), "\n    {"...)
		for j, cell := range row {
			out = append(out, keys[j]...)
			switch {
			case isText(t, j, cell):
				out = appendString(out, cell.Text)
			case math.IsNaN(cell.Number) || math.IsInf(cell.Number, 0):
				out = append(out, "null"...)
			default:
				out = appendNumber(out, cell.Number)
			}
		}
		out = append(out, '}')
	}
	return out
}

func comma(out []byte, index int) []byte {
	if index > 0 {
		return append(out, ',')
	}
	return out
}

func appendString(out []byte, text string) []byte {
	out = append(out, '"')
	for _, r := range strings.ToValidUTF8(text, "\uFFFD") {
		switch {
		case r == '"' || r == '\\':
			out = append(out, '\\', byte(r))
		case r == '\n':
			out = append(out, `\n`...)
		case unicode.IsControl(r) || r > unicode.MaxASCII && unicode.Is(unicode.Bidi_Control, r):
			out = fmt.Appendf(out, `\u%04x`, r)
		default:
			out = append(out, string(r)...)
		}
	}
	return append(out, '"')
}

// errorTables returns, for each table whose figures have errors, one of the same shape that holds those errors.
func errorTables(tables []calc.Table) (all []calc.Table) {
	hasError := func(row []calc.Cell) bool {
		return slices.ContainsFunc(row, func(c calc.Cell) bool { return c.Error > 0 })
	}
	for _, t := range tables {
		if !slices.ContainsFunc(t.Rows, hasError) {
			continue
		}
		t.Rows = slices.Clone(t.Rows)
		for i, row := range t.Rows {
			t.Rows[i] = slices.Clone(row)
			for j := t.Keys; j < len(row); j++ {
				t.Rows[i][j].Number = row[j].Error
				if row[j].Error == 0 {
					t.Rows[i][j].Number = math.NaN()
				}
			}
		}
		all = append(all, t)
	}
	return all
}
