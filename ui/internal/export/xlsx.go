package export

import (
	"errors"
	"fmt"
	"math"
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
}

func (w *workbook) check(err error) { w.err = errors.Join(w.err, err) }

func asWorkbook(d Document) ([]byte, error) {
	w := &workbook{File: excelize.NewFile(), styles: map[string]int{}}
	w.bold = w.newStyle(excelize.Style{Font: &excelize.Font{Bold: true}})
	w.check(w.SetSheetName("Sheet1", "About"))
	about := []string{d.heading(), d.origin(), figure.Safe(d.Model.About)}
	for _, note := range d.Notes {
		about = append(about, NoteText(note))
	}
	w.lines("About", about)
	w.check(w.SetCellStyle("About", "A1", "A1", w.bold))
	for _, t := range d.tables() {
		w.table(t)
	}
	w.charts(d.Plots)
	w.sheet("Model")
	w.lines("Model", d.modelLines())
	w.check(w.SetDocProps(&excelize.DocProperties{Title: d.heading(), Creator: "cumul " + d.Version}))
	out, err := w.WriteToBuffer()
	if err = errors.Join(w.err, err, w.Close()); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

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
		width := len(column.Name)
		w.check(w.SetCellStr(t.ID, w.cell(j, 1), grid.Header[j]))
		for i, row := range t.Rows {
			if width = max(width, len(grid.Cells[j][i])); isText(t, j, row[j]) || math.IsInf(row[j].Number, 0) {
				w.check(w.SetCellStr(t.ID, w.cell(j, top+i), grid.Cells[j][i]))
			} else {
				w.number(t.ID, j, top+i, row[j].Number)
			}
		}
		heading := excelize.Style{Font: &excelize.Font{Bold: true}, Border: []excelize.Border{{Type: "bottom", Style: 1, Color: "000000"}}}
		if column.Unit != calc.Label {
			heading.Alignment = &excelize.Alignment{Horizontal: "right"}
			w.check(w.SetCellStyle(t.ID, w.cell(j, top), w.cell(j, top+len(t.Rows)), w.numberStyle(t, j)))
		}
		w.check(w.SetCellStyle(t.ID, w.cell(j, 1), w.cell(j, 1), w.newStyle(heading)))
		letter := strings.TrimSuffix(w.cell(j, 0), "1")
		w.check(w.SetColWidth(t.ID, letter, letter, float64(min(max(width, 9)+3, 60))))
	}
	w.check(w.SetCellStyle(t.ID, "A1", "A1", w.bold))
	w.check(w.SetPanes(t.ID, &excelize.Panes{Freeze: true, YSplit: top, TopLeftCell: "A3", ActivePane: "bottomLeft"}))
}

func (w *workbook) numberStyle(t calc.Table, j int) int {
	format := "[>=1000]#,##0;General"
	switch decimals := figure.Decimals(t, j); {
	case t.Columns[j].Unit == calc.Bound:
		format = "0.0E+00"
	case t.Columns[j].Unit == calc.Small:
		format = "[<0.0001]0.00E+00;0.000000"
	case decimals >= 0:
		format = strings.TrimSuffix("#,##0."+strings.Repeat("0", decimals), ".")
	}
	if _, ok := w.styles[format]; !ok {
		w.styles[format] = w.newStyle(excelize.Style{CustomNumFmt: &format})
	}
	return w.styles[format]
}

// charts draws each plot as a native chart, from a sheet of its points.
func (w *workbook) charts(plots []calc.Plot) {
	const data, rowsAChart = "Chart data", 22
	if len(plots) == 0 {
		return
	}
	w.sheet("Charts")
	w.sheet(data)
	j := 0
	span := func(j, n int) string { return fmt.Sprintf("'%s'!%s:%s", data, w.cell(j, 1, true), w.cell(j, n, true)) }
	for n, p := range plots {
		chart := newChart(p)
		for _, s := range p.Series {
			w.check(errors.Join(w.SetCellStr(data, w.cell(j, 0), figure.Safe(p.X.Label)), w.SetCellStr(data, w.cell(j+1, 0), figure.Safe(s.Name))))
			for i, y := range s.Y {
				if p.Bars != nil {
					w.check(w.SetCellStr(data, w.cell(j, i+1), figure.Safe(p.Bars[i])))
				} else if w.number(data, j, i+1, s.X[i]); p.X.Log && s.X[i] <= 0 || p.Y.Log && y <= 0 {
					continue
				}
				w.number(data, j+1, i+1, y)
			}
			series := excelize.ChartSeries{Name: fmt.Sprintf("'%s'!%s", data, w.cell(j+1, 0, true)), Categories: span(j, len(s.Y)), Values: span(j+1, len(s.Y))}
			if p.Bars == nil && !s.Points {
				series.Marker.Symbol, series.Line = "none", excelize.LineOptions{Type: excelize.LineSolid, Width: 1.5}
			}
			if len(s.Y) > 0 {
				chart.Series = append(chart.Series, series)
			}
			j += 2
		}
		if len(chart.Series) > 0 {
			w.check(w.AddChart("Charts", w.cell(0, n*rowsAChart), chart))
		}
	}
}

func newChart(p calc.Plot) *excelize.Chart {
	title := func(text string) excelize.ChartTitle {
		return excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: figure.Safe(text)}}}
	}
	axis := func(a calc.Axis) excelize.ChartAxis {
		out := excelize.ChartAxis{Title: title(a.Label), TickLabelPosition: excelize.ChartTickLabelLow}
		if a.Log {
			out.LogBase = 10
		}
		return out
	}
	chart := &excelize.Chart{
		Type: excelize.Scatter, Title: title(p.Title), XAxis: axis(p.X), YAxis: axis(p.Y), VaryColors: new(false),
		Dimension: excelize.ChartDimension{Width: 760, Height: 400}, ShowBlanksAs: "gap",
	}
	if p.Bars != nil {
		chart.Type, chart.XAxis.ReverseOrder = excelize.Bar, true
	}
	return chart
}
