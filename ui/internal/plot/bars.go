package plot

import (
	"math"

	"cumul/calc"
	"cumul/ui/internal/figure"
	"cumul/ui/internal/pane"
	"cumul/ui/internal/theme"
)

var fills = []rune("░█")

// bars draws each row's values as bars that start from zero.
func bars(t *theme.Theme, p calc.Plot, styleOf func(int) theme.Style, width, height int) []string {
	rows := min(len(p.Bars), height-2)
	margin := 0
	x := axis{}
	for i := range max(rows, 0) {
		margin = min(max(margin, pane.Width(p.Bars[i])+1), width/2)
		for _, s := range p.Series {
			if x.shows(s.Y[i]) {
				x.lo, x.hi = min(x.lo, s.Y[i]), max(x.hi, s.Y[i])
			}
		}
	}
	width -= margin
	if rows < 1 || width < 10 {
		return []string{t.Faint.Render("There is nothing to plot, or no room.")}
	}
	x = x.widened()
	column := func(v float64) int { return int(math.Round(x.share(v) * float64(width-1))) }
	c, zero := newCanvas(width, rows), column(0)
	var lines []string
	for i := range rows {
		for n, s := range p.Series {
			if !x.shows(s.Y[i]) {
				continue
			}
			for j := min(column(s.Y[i]), zero); j <= max(column(s.Y[i]), zero); j++ {
				c.glyphs[i][j], c.owners[i][j] = fills[n%len(fills)], n
			}
		}
		c.glyphs[i][zero], c.owners[i][zero] = '│', 0
		lines = append(lines, pane.Left(figure.Safe(p.Bars[i]), margin)+c.line(i, styleOf))
		if 2*rows+2 <= height {
			lines = append(lines, pane.Spaces(margin+zero)+styleOf(0).Render("│"))
		}
	}
	rule, numbers := x.columnLabels(width, margin)
	lines = append(lines, t.Faint.Render(pane.Spaces(margin)+string(rule)), t.Faint.Render(numbers))
	return append(lines, t.Faint.Render(pane.Right(figure.Safe(p.Y.Label), margin+width)))
}
