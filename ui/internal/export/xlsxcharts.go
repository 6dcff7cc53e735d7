package export

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"github.com/xuri/excelize/v2"

	"cumul/calc"
	"cumul/calc/report"
	"cumul/ui/internal/chart"
	"cumul/ui/internal/figure"
)

const (
	chartSheet = "Charts"
	chartData  = "Chart data"
	rowsAChart = 24
)

// charts draws each plot as a native chart, from a sheet of its points. The first is also on the first sheet.
func (w *workbook) charts(plots []calc.Plot, summaryRow int) {
	const chartsAPage = 2
	if len(plots) == 0 {
		return
	}
	w.sheet(chartSheet)
	w.sheet(chartData)
	for n, p := range plots {
		c := w.newChart(p)
		if len(c.Series) == 0 {
			continue
		}
		if n == 0 {
			w.place(firstSheet, summaryRow, c)
		}
		w.place(chartSheet, n*rowsAChart, c)
		if n > 0 && n%chartsAPage == 0 {
			w.check(w.InsertPageBreak(chartSheet, w.cell(0, n*rowsAChart-1)))
		}
	}
}

// place adds a chart to a sheet. The library writes a log scale only for the
// vertical axis, so that of the horizontal one, which comes first, is added to its XML.
func (w *workbook) place(sheet string, row int, c *excelize.Chart) {
	w.check(w.AddChart(sheet, w.cell(0, row), c))
	w.drawn++
	if c.XAxis.LogBase == 0 {
		return
	}
	part := fmt.Sprintf("xl/charts/chart%d.xml", w.drawn)
	stored, _ := w.Pkg.Load(part)
	xml, _ := stored.([]byte)
	if !bytes.Contains(xml, []byte("<scaling>")) {
		w.check(errors.New("a chart's axis could not be given its log scale"))
	}
	w.Pkg.Store(part, bytes.Replace(xml, []byte("<scaling>"), []byte(`<scaling><logBase val="10"/>`), 1))
}

func chartTitle(text string) excelize.ChartTitle {
	return excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: figure.Safe(text)}}}
}

func (w *workbook) newChart(p calc.Plot) *excelize.Chart {
	c := &excelize.Chart{
		Type: excelize.Scatter, Title: chartTitle(p.Title), VaryColors: new(false), ShowBlanksAs: "gap",
		Dimension: excelize.ChartDimension{Width: 760, Height: 400},
	}
	if p.Bars != nil {
		c.Type, c.XAxis, c.YAxis = excelize.Bar, plainAxis(p.X), plainAxis(p.Y)
		c.XAxis.ReverseOrder = true
		for n, s := range p.Series {
			c.Series = append(c.Series, w.series(p, s, colour(n)))
		}
		return c
	}
	f, some := chart.Fit(p)
	if !some {
		return c
	}
	c.XAxis, c.YAxis = boundedAxis(f.X), boundedAxis(f.Y)
	curves := chart.Curves(p, f)
	for n, curve := range curves {
		if !curve.Columns || n > 0 {
			c.Series = append(c.Series, w.series(p, curve.Series, colour(curve.Pen)))
			continue
		}
		const thickest, allBars = 12, 300 // in points
		bars := w.series(p, stems(curve.Series), colour(curve.Pen))
		bars.Line.Width = min(max(allBars/float64(len(curve.X)), 1), thickest)
		c.Series = append(c.Series, bars)
	}
	upright := func(name string, x, share float64, colour string, width float64) {
		if f.X.Contains(x) {
			s := calc.Series{Name: name, X: []float64{x, x}, Y: []float64{f.Y.Lo, f.Y.Value(share)}}
			line := w.series(p, s, colour)
			line.Line.Width = width
			c.Series = append(c.Series, line)
		}
	}
	const mostSpikes = 3
	for _, curve := range curves {
		for _, spike := range curve.Spikes[:min(len(curve.Spikes), mostSpikes)] {
			upright(spikeName(spike), spike.X, chart.SpikeHeight(spike), colour(curve.Pen), 4)
		}
	}
	for n, m := range p.Marks {
		upright(m.Name, m.X, 1, []string{"B8C0C8", grey}[n%2], 1)
	}
	return c
}

// stems turns bars into upright lines with gaps between, which can share a chart with curves.
func stems(s calc.Series) calc.Series {
	out := calc.Series{Name: s.Name}
	for i, x := range s.X {
		out.X = append(out.X, x, x, x)
		out.Y = append(out.Y, 0, s.Y[i], math.NaN())
	}
	return out
}

// series writes one's points to the next columns of the sheet of data.
func (w *workbook) series(p calc.Plot, s calc.Series, colour string) excelize.ChartSeries {
	j := w.dataColumn
	w.dataColumn += 2
	w.check(errors.Join(w.SetCellStr(chartData, w.cell(j, 0), figure.Safe(p.X.Label)),
		w.SetCellStr(chartData, w.cell(j+1, 0), figure.Heading(s.Name))))
	rows := 0
	for i, y := range s.Y {
		switch {
		case p.Bars != nil:
			w.check(w.SetCellStr(chartData, w.cell(j, rows+1), figure.Safe(p.Bars[i])))
		case p.X.Log && s.X[i] <= 0:
			continue
		default:
			w.number(chartData, j, rows+1, s.X[i])
		}
		rows++
		if !p.Y.Log || y > 0 {
			w.number(chartData, j+1, rows, y)
		}
	}
	span := func(j, first, last int) string {
		return fmt.Sprintf("'%s'!%s:%s", chartData, w.cell(j, first, true), w.cell(j, last, true))
	}
	// With the theme's colours, LibreOffice draws the points white.
	fill := excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}}
	out := excelize.ChartSeries{
		Name: fmt.Sprintf("'%s'!%s", chartData, w.cell(j+1, 0, true)), Fill: fill,
		Categories: span(j, 1, max(rows, 1)), Values: span(j+1, 1, max(rows, 1)),
	}
	out.Marker.Fill = fill
	if p.Bars == nil && !s.Points && !s.Columns {
		out.Marker.Symbol, out.Line = "none", excelize.LineOptions{Type: excelize.LineSolid, Width: 1.5}

	}
	return out
}

func plainAxis(a calc.Axis) excelize.ChartAxis {
	out := excelize.ChartAxis{Title: chartTitle(a.Label), TickLabelPosition: excelize.ChartTickLabelLow}
	out.NumFmt.CustomNumFmt = "[>=1000]#,##0;[<=-1000]-#,##0;General"
	if a.Holds == report.Year {
		out.NumFmt.CustomNumFmt = "0"
	}
	out.Font.Color = "404040" // the library's own is too pale to read
	return out
}

// boundedAxis covers a frame's axis from one round value to another, where a spreadsheet will put its ticks.
func boundedAxis(a chart.Axis) excelize.ChartAxis {
	const ticks = 8
	out := plainAxis(a.Axis)
	if a.Log {
		out.LogBase = 10
		out.Minimum = new(math.Pow(10, math.Floor(math.Log10(a.Lo))))
		out.Maximum = new(math.Pow(10, math.Ceil(math.Log10(a.Hi))))
		return out
	}
	step := figure.RoundStep((a.Hi - a.Lo) / ticks)
	if a.Holds == report.Year || a.Holds == report.Tally {
		step = math.Ceil(step)
	}
	out.Minimum, out.Maximum, out.MajorUnit = new(step*math.Floor(a.Lo/step)), new(step*math.Ceil(a.Hi/step)), step
	if a.Lo < 0 && -a.Lo < a.Hi/20 { // only half of the first bar lies below 0
		out.Minimum = new(0.0)
	}
	return out
}
