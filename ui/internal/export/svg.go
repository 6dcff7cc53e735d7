package export

import (
	"bytes"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"cumul/calc"
	"cumul/ui/internal/figure"
)

// palette is Okabe and Ito's, which the colour-blind can tell apart.
var palette = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255},
	{86, 180, 233, 255}, {0, 0, 0, 255},
}

// asSVG draws a plot, or returns nil if it has no points.
func asSVG(source calc.Plot) ([]byte, error) {
	const width, height = 420, 250
	legendWidth := vg.Length(0)
	for _, s := range source.Series {
		legendWidth = min(max(legendWidth, vg.Length(36+5.2*float64(len([]rune(s.Name))))), width/2.5)
	}
	p := plot.New()
	sans := font.Font{Typeface: "Liberation", Variant: "Sans", Size: 9}
	p.X.Label.Text = figure.Safe(source.X.Label)
	p.Y.Label.Text = figure.Safe(source.Y.Label)
	p.X.Label.TextStyle.Font, p.Y.Label.TextStyle.Font, p.X.Tick.Label.Font, p.Y.Tick.Label.Font = sans, sans, sans, sans
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{230}, color.Gray{230}
	p.Add(grid)
	legend := plot.NewLegend()
	legend.Top, legend.Left, legend.TextStyle.Font, legend.Padding = true, true, sans, 3
	add := addCurves
	if source.Bars != nil {
		add = addBars
	}
	if drawn, err := add(p, &legend, source); !drawn || err != nil {
		return nil, err
	}
	canvas := vgsvg.New(width, height)
	area := draw.New(canvas)
	p.Draw(draw.Crop(area, 0, -legendWidth, 0, -4))
	legend.Draw(draw.Crop(area, width-legendWidth+6, 0, 0, -4))
	var out bytes.Buffer
	_, err := canvas.WriteTo(&out)
	return bytes.ReplaceAll(out.Bytes(), []byte("font-family:Liberation Sans"),
		[]byte("font-family:Liberation Sans,Arial,sans-serif")), err
}

func addCurves(p *plot.Plot, legend *plot.Legend, source calc.Plot) (drawn bool, err error) {
	for n, s := range source.Series {
		var points plotter.XYs
		for i, y := range s.Y {
			if x := s.X[i]; !math.IsNaN(x+y) && !math.IsInf(x+y, 0) && (x > 0 || !source.X.Log) && (y > 0 || !source.Y.Log) {
				points = append(points, plotter.XY{X: x, Y: y})
			}
		}
		if points == nil {
			continue
		}
		line, dots, err := plotter.NewLinePoints(points)
		if err != nil {
			return false, err
		}
		line.Color = palette[n%len(palette)]
		line.Width = 1.3
		line.Dashes = plotutil.Dashes(n)
		dots.Color, dots.Radius, dots.Shape = line.Color, 1.6, draw.CircleGlyph{}
		drawn = true
		if s.Points || len(points) == 1 {
			p.Add(dots)
			legend.Add(figure.Heading(s.Name), dots)
		} else {
			p.Add(line)
			legend.Add(figure.Heading(s.Name), line)
		}
	}
	scale(&p.X, source.X.Log)
	scale(&p.Y, source.Y.Log)
	return drawn, nil
}

func scale(axis *plot.Axis, log bool) {
	if log {
		axis.Scale = plot.LogScale{}
	}
	if axis.Min == axis.Max && log {
		axis.Min, axis.Max = axis.Min/2, axis.Max*2
	}
	axis.Tick.Marker = plot.TickerFunc(func(lo, hi float64) (ticks []plot.Tick) {
		values, labels := figure.Ticks(lo, hi, log, 6)
		for i, v := range values {
			ticks = append(ticks, plot.Tick{Value: v, Label: labels[i]})
		}
		return ticks
	})
}

func addBars(p *plot.Plot, legend *plot.Legend, source calc.Plot) (bool, error) {
	const mostBars = 14
	rows := min(len(source.Bars), mostBars)
	if rows == 0 {
		return false, nil
	}
	names := make([]string, rows)
	for i := range names {
		names[i] = figure.Safe(source.Bars[i])
	}
	for n, s := range source.Series {
		values := make(plotter.Values, rows)
		for i := range values {
			if y := s.Y[i]; !math.IsNaN(y) && !math.IsInf(y, 0) {
				values[rows-1-i] = y
			}
		}
		bars, err := plotter.NewBarChart(values, 6)
		if err != nil {
			return false, err
		}
		bars.Horizontal = true
		bars.Color = palette[n%len(palette)]
		bars.LineStyle.Width = 0
		bars.Offset = vg.Length(3 - 6*n)
		p.Add(bars)
		legend.Add(figure.Heading(s.Name), bars)
	}
	slices.Reverse(names)
	p.NominalY(names...)
	p.X.Padding, p.Y.Padding = 8, 12
	p.X.Label.Text, p.Y.Label.Text = p.Y.Label.Text, ""
	scale(&p.X, false)
	return true, nil
}
