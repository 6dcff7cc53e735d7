package plot

import (
	"math"
	"sort"
	"strings"

	"github.com/guptarohit/asciigraph"

	"cumul/ui/internal/chart"
)

// pen is how one series is told from the others without colour.
type pen struct {
	line asciigraph.CharSet
	dot  rune
	// dashes says which of each few dots of a Braille line are drawn, and sample shows that.
	dashes, sample string
}

func newPen(glyphs string, dot rune, dashes, sample string) pen {
	g := strings.Split(glyphs, "")
	line := asciigraph.CharSet{
		Horizontal: g[0], VerticalLine: g[1], EndCap: g[0], StartCap: g[0],
		ArcDownRight: g[2], ArcDownLeft: g[3], ArcUpRight: g[4], ArcUpLeft: g[5],
	}
	return pen{line, dot, dashes, sample}
}

var pens = []pen{
	newPen("─│╭╮╰╯", '●', "#", "⠒⠒"),
	newPen("━┃┏┓┗┛", '○', "### ", "⠒⠂"),
	newPen("······", '+', "# ", "⠂⠂"),
	newPen("═║╔╗╚╝", '×', "##  ", "⠒ ⠒"),
	newPen("++++++", '◆', "#  ", "⠂⠐"),
	newPen("╌╎┌┐└┘", '□', "###  ", "⠒⠂⠐"),
	newPen("××××××", '*', "## # ", "⠒⠐"),
	newPen("~~~~~~", '^', "#   ", "⠂ ⠂"),
}

func penOf(c chart.Curve) pen { return pens[c.Pen%len(pens)] }

// heightAt returns a curve's share of the frame's height at a share of its width, or NaN where it has none.
func heightAt(c chart.Curve, f chart.Frame, across float64) float64 {
	const rounding = 1e-6
	i := min(max(sort.SearchFloat64s(c.X, f.X.Value(across)), 1), len(c.X)-1)
	from, to := f.X.Share(c.X[i-1]), f.X.Share(c.X[i])
	share := (across - from) / (to - from)
	if across < from-0.01 || across > to+0.01 { // a curve is carried a hundredth of the frame beyond its ends
		return math.NaN()
	}
	share = min(max(share, 0), 1)
	if share < rounding {
		return f.Y.Share(c.Y[i-1])
	}
	return f.Y.Share(c.Y[i-1])*(1-share) + f.Y.Share(c.Y[i])*share
}

// lineCurve draws with asciigraph, which joins each column's value to the next. What leaves the frame is cut off.
func (c canvas) lineCurve(curve chart.Curve, f chart.Frame) {
	const gutter = 2 // asciigraph's own axis
	top := float64(c.rows - 1)
	heights := make([]float64, c.width+1)
	for j := range heights {
		across := min(max((float64(j)-0.5)/float64(c.width-1), 0), 1)
		heights[j] = min(max(heightAt(curve, f, across)*top, -1), top+1) + 1
	}
	drawn := asciigraph.Plot(heights, asciigraph.Height(c.rows+1), asciigraph.LowerBound(0),
		asciigraph.UpperBound(top+2), asciigraph.Offset(gutter),
		asciigraph.YAxisValueFormatter(func(float64) string { return "" }), asciigraph.SeriesChars(penOf(curve).line))
	for i, line := range strings.Split(drawn, "\n") {
		for j, glyph := range []rune(line) {
			if glyph != ' ' {
				c.set(i-1, j-gutter, glyph, curve.Pen)
			}
		}
	}
}

func (c canvas) points(curve chart.Curve, f chart.Frame) {
	for k, x := range curve.X {
		if f.X.Contains(x) && f.Y.Contains(curve.Y[k]) {
			c.set(place(1-f.Y.Share(curve.Y[k]), c.rows), place(f.X.Share(x), c.width), penOf(curve).dot, curve.Pen)
		}
	}
}

// columnHeights returns the tallest bar in each of n columns, as a share of the frame. Wide bars have gaps between.
func columnHeights(curve chart.Curve, f chart.Frame, n int) []float64 {
	heights := make([]float64, n)
	wide := int(chart.Spacing(curve.Series) / (f.X.Hi - f.X.Lo) * float64(n-1))
	wide = max(wide*2/3, 1)
	for k, x := range curve.X {
		if !f.X.Contains(x) || !f.Y.Shows(curve.Y[k]) {
			continue
		}
		first := place(f.X.Share(x), n) - wide/2
		for j := max(first, 0); j < min(first+wide, n); j++ {
			heights[j] = max(heights[j], min(f.Y.Share(curve.Y[k]), 1))
		}
	}
	return heights
}

// blockColumns draws bars up from the middle of the bottom row, where its label stands.
func (c canvas) blockColumns(curve chart.Curve, f chart.Frame) {
	const visible, half = 0.02, 0.3 // in rows
	eighths := []rune("▁▂▃▄▅▆▇█")
	for j, share := range columnHeights(curve, f, c.width) {
		height := share * float64(c.rows-1)
		if height >= half {
			c.set(c.rows-1, j, '▀', curve.Pen)
		} else if height > visible {
			c.set(c.rows-1, j, '─', curve.Pen)
		}
		for up := 1; up < c.rows; up++ {
			filled := int(math.Round(8 * (height + 0.5 - float64(up))))
			if filled > 0 {
				c.set(c.rows-1-up, j, eighths[min(filled, 8)-1], curve.Pen)
			}
		}
	}
}
