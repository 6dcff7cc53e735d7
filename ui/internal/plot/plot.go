// Package plot draws a Report's plot in a pane. asciigraph draws each curve;
// it has no log scales, scatter or bars, so the axes and those are drawn here.
package plot

import (
	"math"
	"sort"
	"strings"

	"github.com/guptarohit/asciigraph"

	"cumul/calc"
	"cumul/ui/internal/figure"
	"cumul/ui/internal/pane"
	"cumul/ui/internal/theme"
)

// pen is how one series is told from the others without colour.
type pen struct {
	line asciigraph.CharSet
	dot  rune
}

func boxPen(glyphs string, dot rune) pen {
	g := strings.Split(glyphs, "")
	return pen{asciigraph.CharSet{Horizontal: g[0], VerticalLine: g[1], ArcDownRight: g[2], ArcDownLeft: g[3],
		ArcUpRight: g[4], ArcUpLeft: g[5], EndCap: g[0], StartCap: g[0]}, dot}
}

var pens = []pen{
	boxPen("─│╭╮╰╯", '●'), boxPen("━┃┏┓┗┛", '○'), boxPen("······", '+'), boxPen("═║╔╗╚╝", '×'),
	boxPen("++++++", '◆'), boxPen("╌╎┌┐└┘", '□'), boxPen("××××××", '*'), boxPen("~~~~~~", '^'),
}

// canvas is a grid of glyphs, each with the number of its series.
type canvas struct {
	glyphs [][]rune
	owners [][]int
}

func newCanvas(width, height int) canvas {
	c := canvas{make([][]rune, height), make([][]int, height)}
	for i := range height {
		c.glyphs[i] = make([]rune, width)
		c.owners[i] = make([]int, width)
	}
	return c
}

func (c canvas) line(i int, styleOf func(series int) theme.Style) string {
	var out strings.Builder
	glyphs, owners := c.glyphs[i], c.owners[i]
	for from, to := 0, 0; from < len(glyphs); from = to {
		for to < len(glyphs) && owners[to] == owners[from] && (glyphs[to] == 0) == (glyphs[from] == 0) {
			to++
		}
		if glyphs[from] == 0 {
			out.WriteString(pane.Spaces(to - from))
		} else {
			out.WriteString(styleOf(owners[from]).Render(string(glyphs[from:to])))
		}
	}
	return out.String()
}

// Draw returns the plot in a box of exactly width by height.
func Draw(t *theme.Theme, p calc.Plot, box pane.Box, stale bool, width, height int) []string {
	styleOf := func(series int) theme.Style {
		if stale {
			return t.Faint
		}
		return t.Series[series%len(t.Series)]
	}
	box.Title = figure.Safe(p.Title)
	var keys []string
	for n, s := range p.Series {
		mark := strings.Repeat(pens[n%len(pens)].line.Horizontal, 2)
		if p.Bars != nil {
			mark = string(fills[n%len(fills)])
		} else if s.Points {
			mark = string(pens[n%len(pens)].dot)
		}
		keys = append(keys, styleOf(n).Render(mark)+" "+pane.Cut(figure.Heading(s.Name), 18))
	}
	room := width - pane.Margin
	rows := height - 2
	legend := []string(nil)
	box.Aside = strings.Join(keys, "  ")
	if pane.Width(box.Aside)+pane.Width(box.Title) > room-2 {
		box.Aside, legend = "", flow(keys, room)
		legend = legend[:min(len(legend), max(rows/4, 1))]
	}
	if p.Bars != nil {
		return box.Draw(t, append(legend, bars(t, p, styleOf, room, rows-len(legend))...), width, height)
	}
	label := t.Faint.Render(axis{log: p.Y.Log}.title(p.Y))
	if n := len(legend); n > 0 && pane.Width(label)+2+pane.Width(legend[n-1]) <= room {
		label = pane.Between(label, legend[n-1], room)
		legend = legend[:n-1]
	}
	return box.Draw(t, append(append(legend, label), curves(t, p, styleOf, room, rows-len(legend)-1)...), width, height)
}

func flow(items []string, width int) (lines []string) {
	for _, item := range items {
		if n := len(lines); n > 0 && pane.Width(lines[n-1])+2+pane.Width(item) <= width {
			lines[n-1] += "  " + item
		} else {
			lines = append(lines, item)
		}
	}
	return lines
}

func curves(t *theme.Theme, p calc.Plot, styleOf func(int) theme.Style, width, height int) []string {
	x, y, ok := extent(p)
	rows := height - 2 // less the axis and its numbers
	if !ok {
		return []string{t.Faint.Render("There is nothing finite to plot.")}
	} else if rows < 2 || width < 20 {
		return []string{t.Faint.Render("No room to plot.")}
	}
	labels, margin := y.rowLabels(rows)
	width -= margin + 1
	c := newCanvas(width, rows)
	for n := len(p.Series) - 1; n >= 0; n-- { // the first is on top
		if s := p.Series[n]; !s.Points && len(s.X) > 1 {
			c.curve(s, n, x, y)
		}
	}
	for n := len(p.Series) - 1; n >= 0; n-- {
		if s := p.Series[n]; s.Points || len(s.X) == 1 {
			c.dots(s, n, x, y)
		}
	}
	var lines []string
	for i, label := range labels {
		axis := "│"
		if label != "" {
			axis = "┤"
		}
		lines = append(lines, t.Faint.Render(pane.Right(label, margin)+axis)+c.line(i, styleOf))
	}
	rule, numbers := x.columnLabels(width, margin+1)
	return append(lines, t.Faint.Render(pane.Spaces(margin)+"└"+labelled(rule, x.title(p.X))), t.Faint.Render(numbers))
}

// labelled writes a title into the right end of an axis.
func labelled(rule []rune, title string) string {
	title = " " + pane.Cut(title, len(rule)*2/3)
	return string(rule[:len(rule)-pane.Width(title)]) + title
}

func (c canvas) curve(s calc.Series, series int, x, y axis) {
	rows, width := len(c.glyphs), len(c.glyphs[0])
	heights := make([]float64, width+1) // asciigraph draws each column from one value to the next
	for j := range heights {
		at := x.value(min(max((float64(j)-0.5)/float64(width-1), 0), 1))
		i := min(max(sort.SearchFloat64s(s.X, at), 1), len(s.X)-1)
		share := (x.share(at) - x.share(s.X[i-1])) / (x.share(s.X[i]) - x.share(s.X[i-1]))
		heights[j] = math.NaN()
		if -1e-6 <= share && share <= 1+1e-6 {
			heights[j] = min(max(y.share(s.Y[i-1])*(1-share)+y.share(s.Y[i])*share, 0), 1) * float64(rows-1)
		}
	}
	drawn := asciigraph.Plot(heights, asciigraph.Height(rows-1), asciigraph.LowerBound(0),
		asciigraph.UpperBound(float64(rows-1)), asciigraph.Offset(2),
		asciigraph.YAxisValueFormatter(func(float64) string { return "" }),
		asciigraph.SeriesChars(pens[series%len(pens)].line))
	for i, line := range strings.Split(drawn, "\n") {
		for j, glyph := range []rune(line) {
			j -= 2
			if i < rows && 0 <= j && j < width && glyph != ' ' {
				c.glyphs[i][j], c.owners[i][j] = glyph, series
			}
		}
	}
}

func (c canvas) dots(s calc.Series, series int, x, y axis) {
	rows, width := len(c.glyphs), len(c.glyphs[0])
	for k := range s.X {
		if across, up := x.share(s.X[k]), y.share(s.Y[k]); -1e-9 <= min(across, up) && max(across, up) <= 1+1e-9 {
			i := int(math.Round((1 - up) * float64(rows-1)))
			j := int(math.Round(across * float64(width-1)))
			c.glyphs[i][j] = pens[series%len(pens)].dot
			c.owners[i][j] = series
		}
	}
}
