package export

import (
	"bytes"
	"encoding/csv"
	"math"
	"strconv"
	"strings"

	"cumul/calc"
	"cumul/ui/internal/figure"
)

// inert keeps a spreadsheet from running text as a formula.
func inert(text string) string {
	text = figure.Safe(text)
	if start := strings.TrimLeft(text, " \u00a0"); start != "" && strings.ContainsRune("=+-@＝＋－＠", []rune(start)[0]) {
		return "'" + text
	}
	return text
}

// records returns a table's header and rows at full precision.
func records(t calc.Table) [][]string {
	header := make([]string, len(t.Columns))
	for j, column := range t.Columns {
		header[j] = inert(column.Name)
	}
	all := [][]string{header}
	for _, row := range t.Rows {
		record := make([]string, len(row))
		for j, cell := range row {
			if isText(t, j, cell) {
				record[j] = inert(cell.Text)
			} else if !math.IsNaN(cell.Number) && !math.IsInf(cell.Number, 0) {
				record[j] = string(appendNumber(nil, cell.Number))
			}
		}
		all = append(all, record)
	}
	return all
}

func appendNumber(out []byte, v float64) []byte {
	if size := math.Abs(v); v == 0 || 1e-6 <= size && size < 1e21 {
		return strconv.AppendFloat(out, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(out, v, 'e', -1, 64)
}

// asCSV writes the tables one below another, each under its ID and title.
func asCSV(d Document) ([]byte, error) {
	if d.bare() && len(d.Only) == 1 {
		return delimited(records(d.tables()[0]), ',')
	}
	all := [][]string{{inert(d.heading())}, {d.origin()}}
	for _, t := range d.tables() {
		all = append(append(all, nil, []string{t.ID, inert(t.Title)}), records(t)...)
	}
	if len(d.Notes) > 0 {
		all = append(all, nil, []string{"notes"})
	}
	for _, note := range d.Notes {
		all = append(all, []string{inert(note.About), inert(note.Text)})
	}
	all = append(all, nil, []string{"model"})
	for _, line := range d.modelLines() {
		all = append(all, []string{inert(line)})
	}
	return delimited(all, ',')
}

// Clipboard returns a table as a spreadsheet expects it pasted.
func Clipboard(t calc.Table) (string, error) {
	text, err := delimited(records(t), '\t')
	return string(text), err
}

func delimited(all [][]string, separator rune) ([]byte, error) {
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	w.Comma = separator
	err := w.WriteAll(all)
	return out.Bytes(), err
}
