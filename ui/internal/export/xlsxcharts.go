package export

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/xuri/excelize/v2"

	"cumul/calc"
	"cumul/ui/internal/figure"
)

const chartData = "Chart data"

// charts draws each plot as a native chart, from a sheet of its points.
func (w *workbook) charts(plots []calc.Plot) {
	const rowsAChart, chartsAPage = 22, 2
	if len(plots) == 0 {
		return
	}
	w.sheet("Charts")
	w.sheet(chartData)
	j := 0
	span := func(j, n int) string {
		return fmt.Sprintf("'%s'!%s:%s", chartData, w.cell(j, 1, true), w.cell(j, n, true))
	}
	for n, p := range plots {
		if p.X.Log {
			p = overLogarithms(p)
		}
		chart := newChart(p)
		for k, s := range p.Series {
			w.check(errors.Join(w.SetCellStr(chartData, w.cell(j, 0), figure.Safe(p.X.Label)),
				w.SetCellStr(chartData, w.cell(j+1, 0), figure.Heading(s.Name))))
			for i, y := range s.Y {
				if p.Bars != nil {
					w.check(w.SetCellStr(chartData, w.cell(j, i+1), figure.Safe(p.Bars[i])))
				} else {
					w.number(chartData, j, i+1, s.X[i])
				}
				if !p.Y.Log || y > 0 {
					w.number(chartData, j+1, i+1, y)
				}
			}
			series := excelize.ChartSeries{Name: fmt.Sprintf("'%s'!%s", chartData, w.cell(j+1, 0, true)),
				Categories: span(j, len(s.Y)), Values: span(j+1, len(s.Y))}
			c := palette[k%len(palette)] // with the theme's colours, LibreOffice draws the points white
			series.Fill = excelize.Fill{
				Type: "pattern", Pattern: 1, Color: []string{fmt.Sprintf("%02X%02X%02X", c.R, c.G, c.B)},
			}
			series.Marker.Fill = series.Fill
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
		if n > 0 && n%chartsAPage == 0 {
			w.check(w.InsertPageBreak("Charts", w.cell(0, n*rowsAChart-1)))
		}
	}
}

func newChart(p calc.Plot) *excelize.Chart {
	title := func(text string) excelize.ChartTitle {
		return excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: figure.Safe(text)}}}
	}
	axis := func(a calc.Axis) excelize.ChartAxis {
		out := excelize.ChartAxis{Title: title(a.Label), TickLabelPosition: excelize.ChartTickLabelLow,
			NumFmt: excelize.ChartNumFmt{CustomNumFmt: "[>=1000]#,##0;General"}}
		out.Font.Color = "404040" // the library's own is too pale to read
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

// overLogarithms returns the plot against log₁₀ x, since the library can give only the vertical axis a log scale.
func overLogarithms(p calc.Plot) calc.Plot {
	p.X = calc.Axis{Label: "log₁₀ of " + p.X.Label}
	p.Series = slices.Clone(p.Series)
	for i, s := range p.Series {
		p.Series[i].X, p.Series[i].Y = nil, nil
		for k, x := range s.X {
			if x > 0 {
				p.Series[i].X = append(p.Series[i].X, math.Log10(x))
				p.Series[i].Y = append(p.Series[i].Y, s.Y[k])
			}
		}
	}
	return p
}
