package export

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"cumul/calc"
	"cumul/ui/internal/figure"
)

// workbook gathers the errors of the many calls that fill a file.
type workbook struct {
	*excelize.File
	err    error
	styles map[string]int
	bold   int
	// drawn counts the charts, and dataColumn the columns of their points.
	drawn, dataColumn int
}

func (w *workbook) check(err error) { w.err = errors.Join(w.err, err) }

func asWorkbook(d Document) ([]byte, error) {
	w := &workbook{File: excelize.NewFile(), styles: map[string]int{}}
	w.bold = w.newStyle(excelize.Style{Font: boldFont()})
	opening := d.summary()
	below := w.about(d, opening)
	for _, t := range d.tables() {
		w.table(t)
	}
	w.charts(opening.Plots, below)
	w.sheet("Model")
	w.lines("Model", d.modelLines())
	for _, sheet := range w.GetSheetList() { // printed one page wide, but for the sheets of long lines
		if sheet != "Model" && sheet != chartData {
			w.check(errors.Join(w.SetSheetProps(sheet, &excelize.SheetPropsOptions{FitToPage: new(true)}),
				w.SetPageLayout(sheet, &excelize.PageLayoutOptions{FitToWidth: new(1), FitToHeight: new(0)})))
		}
	}
	w.check(w.SetDocProps(&excelize.DocProperties{Title: d.heading(), Creator: "cumul " + d.Version}))
	out, err := w.WriteToBuffer()
	err = errors.Join(w.err, err, w.Close())
	if err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

// firstSheet holds the summary.
const firstSheet = "About"

// about fills the first sheet, and returns the row that is kept free for its chart.
func (w *workbook) about(d Document, s summary) (chartRow int) {
	const columns, columnWidth = 7, 15
	w.check(w.SetSheetName("Sheet1", firstSheet))
	w.check(w.SetColWidth(firstSheet, "A", "G", columnWidth))
	wrapped := w.newStyle(excelize.Style{Alignment: &excelize.Alignment{WrapText: true, Vertical: "top"}})
	row := 0
	paragraphs := func(style int, texts ...string) { // wrapped, or a warning would run off the screen
		for _, text := range slices.DeleteFunc(texts, func(text string) bool { return text == "" }) {
			first := w.cell(0, row)
			height := min(15*(len(text)/(columns*columnWidth)+1)+4, excelize.MaxRowHeight)
			w.check(errors.Join(w.SetCellStr(firstSheet, first, text), w.MergeCell(firstSheet, first, w.cell(columns-1, row)),
				w.SetCellStyle(firstSheet, first, first, style), w.SetRowHeight(firstSheet, row+1, float64(height))))
			row++
		}
	}
	paragraphs(w.bold, d.heading())
	paragraphs(wrapped, figure.Safe(d.Model.About))
	paragraphs(wrapped, s.Sentences...)
	paragraphs(wrapped, s.Warnings...)
	row = w.keyFigures(s, row+1) + 1
	chartRow = row
	if len(s.Plots) > 0 {
		row += rowsAChart
	}
	for _, note := range d.Notes {
		if note.Routine && note.About != "data" {
			paragraphs(wrapped, NoteText(note))
		}
	}
	paragraphs(wrapped, d.origin())
	return chartRow
}

// keyFigures writes the summary's figures from a row of the first sheet, and returns the next row.
func (w *workbook) keyFigures(s summary, row int) int {
	var rows [][]string
	if s.Table.Rows != nil {
		rows = figure.Of(s.Table).Rows()
	} else if s.Figures != nil {
		rows = make([][]string, 3)
	}
	for _, f := range s.Figures {
		rows[0], rows[1], rows[2] = append(rows[0], f.Name), append(rows[1], f.Value), append(rows[2], f.Change)
	}
	right := excelize.Style{Alignment: &excelize.Alignment{Horizontal: "right"}}
	plain := w.newStyle(right)
	right.Font = boldFont()
	for i, texts := range rows {
		for j, text := range texts {
			cell, style := w.cell(j, row+i), plain
			v, err := strconv.ParseFloat(strings.ReplaceAll(strings.TrimSpace(text), ",", ""), 64)
			isNumber := err == nil && i > 0 && (s.Table.Rows == nil || s.Table.Columns[j].Unit != calc.Label)
			if isNumber {
				w.number(firstSheet, j, row+i, v)
				style = w.numberStyle(text, calc.Plain)
			} else {
				w.check(w.SetCellStr(firstSheet, cell, text))
			}
			if i == 0 {
				style = w.newStyle(right)
			}
			w.check(w.SetCellStyle(firstSheet, cell, cell, style))
		}
	}
	return row + len(rows)
}

// boldFont names its family, or LibreOffice would pick another than that of the plain cells.
func boldFont() *excelize.Font { return &excelize.Font{Bold: true, Family: "Calibri", Size: 11} }

func (w *workbook) sheet(name string) {
	_, err := w.NewSheet(name)
	w.check(err)
}

func (w *workbook) newStyle(style excelize.Style) int {
	id, err := w.NewStyle(&style)
	w.check(err)
	return id
}

// cell names the cell in column j and row i, both from 0.
func (w *workbook) cell(j, i int, absolute ...bool) string {
	name, err := excelize.CoordinatesToCellName(j+1, i+1, absolute...)
	w.check(err)
	return name
}

// lines writes text down the first column. What is too long for a cell runs on to the right.
func (w *workbook) lines(sheet string, lines []string) {
	for i, line := range lines {
		for j, rest := 0, []rune(line); len(rest) > 0; j++ {
			n := min(len(rest), excelize.TotalCellChars/2)
			w.check(w.SetCellStr(sheet, w.cell(j, i), string(rest[:n])))
			rest = rest[n:]
		}
	}
}

func (w *workbook) number(sheet string, j, i int, v float64) {
	if !math.IsNaN(v) && !math.IsInf(v, 0) {
		w.check(w.SetCellFloat(sheet, w.cell(j, i), v, -1, 64))
	}
}

func (w *workbook) table(t calc.Table) {
	const top = 2 // rows above the data
	w.sheet(t.ID)
	w.lines(t.ID, []string{figure.Safe(t.Title)})
	grid := figure.Of(t)
	for j, column := range t.Columns {
		width := len(grid.Header[j])
		w.check(w.SetCellStr(t.ID, w.cell(j, 1), grid.Header[j]))
		for i, row := range t.Rows {
			width = max(width, len(grid.Cells[j][i]))
			if isText(t, j, row[j]) || math.IsInf(row[j].Number, 0) {
				w.check(w.SetCellStr(t.ID, w.cell(j, top+i), grid.Cells[j][i]))
			} else {
				w.number(t.ID, j, top+i, row[j].Number)
				w.check(w.SetCellStyle(t.ID, w.cell(j, top+i), w.cell(j, top+i), w.numberStyle(grid.Cells[j][i], column.Unit)))
			}
		}
		heading := excelize.Style{Font: boldFont(), Border: []excelize.Border{{Type: "bottom", Style: 1, Color: "000000"}}}
		if column.Unit != calc.Label {
			heading.Alignment = &excelize.Alignment{Horizontal: "right"}
		}
		w.check(w.SetCellStyle(t.ID, w.cell(j, 1), w.cell(j, 1), w.newStyle(heading)))
		letter := strings.TrimSuffix(w.cell(j, 0), "1")
		w.check(w.SetColWidth(t.ID, letter, letter, float64(min(max(width, 9)+3, 60))))
	}
	w.check(w.SetCellStyle(t.ID, "A1", "A1", w.bold))
	w.check(w.SetPanes(t.ID, &excelize.Panes{Freeze: true, YSplit: top, TopLeftCell: "A3", ActivePane: "bottomLeft"}))
}

// numberStyle returns the format in which a number looks as it does in a report.
func (w *workbook) numberStyle(shown string, unit calc.Unit) int {
	mantissa, _, scientific := strings.Cut(strings.TrimSpace(shown), "e")
	_, decimals, _ := strings.Cut(mantissa, ".")
	format := strings.TrimSuffix("0."+strings.Repeat("0", len(decimals)), ".")
	switch {
	case unit == calc.Bound: // a report rounds it up, which a format cannot
		format = "0.0E+00"
	// the cell keeps its value, and shows the sure digits
	case shown == figure.Unknown || strings.HasPrefix(shown, figure.About):
		digits := strings.Trim(strings.ReplaceAll(mantissa, ",", ""), "~-0?")
		format = `"~"` + strings.TrimSuffix("0."+strings.Repeat("0", max(len(digits)-1, 0)), ".") + "E+00"
	case scientific:
		format += "E+00"
	default:
		format = "#,##" + format
	}
	if _, ok := w.styles[format]; !ok {
		w.styles[format] = w.newStyle(excelize.Style{CustomNumFmt: &format})
	}
	return w.styles[format]
}
