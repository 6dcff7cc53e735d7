package plot

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"cumul/ui/internal/chart"
	"cumul/ui/internal/figure"
	"cumul/ui/internal/pane"
)

var fills = []rune("░█▒")

// bars draws each row's values as bars that start from zero. Series that point the same way get a line each.
func (p Picture) bars(width, height int) (lines []string, layout Layout) {
	const leastWidth = 10
	t, each := p.Theme, p.linesABar()
	if len(p.Bars)*each > height-2 { // they then share a line, the shorter in front
		each = 1
	}
	rows := min(len(p.Bars), (height-2)/each)
	first := max(p.Row-rows, 0)
	margin := 0
	for _, name := range p.Bars {
		margin = min(max(margin, pane.Width(name)+2), width/2)
	}
	width -= margin
	if rows < 1 || width < leastWidth {
		return []string{t.Faint.Render("There is nothing to plot, or no room.")}, layout
	}
	x := chart.BarAxis(p.Plot, len(p.Bars))
	zero := place(x.Share(0), width)
	spaced := rows*(each+1)+2 <= height
	for i := first; i < first+rows; i++ {
		c := newCanvas(width, each)
		for _, n := range p.longestFirst(i) {
			s := p.Series[n]
			end := place(x.Share(s.Y[i]), width)
			for j := min(end, zero); j <= max(end, zero) && x.Shows(s.Y[i]); j++ {
				c.set(n%each, j, fills[n%len(fills)], n)
			}
		}
		name := pane.Left(" "+figure.Safe(p.Bars[i]), margin)
		if i == p.Row-1 {
			name = t.Focused.Render(pane.Left("▸"+figure.Safe(p.Bars[i]), margin))
		}
		for k := range each {
			c.set(k, zero, '│', guide)
			lines = append(lines, name+c.line(k, p.styleOf))
			layout.Bars = append(layout.Bars, i)
			name = pane.Spaces(margin)
		}
		if spaced {
			lines = append(lines, pane.Spaces(margin+zero)+t.Faint.Render("│"))
			layout.Bars = append(layout.Bars, i)
		}
	}
	rule, numbers := columnLabels(x, width, margin)
	lines = append(lines, t.Faint.Render(pane.Spaces(margin)+string(rule)), t.Faint.Render(numbers))
	label := figure.Safe(p.Y.Label)
	if rows < len(p.Bars) {
		label += fmt.Sprintf(" (%d of %d rows)", rows, len(p.Bars))
	}
	return append(lines, t.Faint.Render(pane.Right(label, margin+width))), layout
}

// longestFirst returns the indices of the series, in falling order of their bars in a row.
func (p Picture) longestFirst(row int) []int {
	lengths, order := make([]float64, len(p.Series)), make([]int, len(p.Series))
	for n, s := range p.Series {
		lengths[n] = -math.Abs(s.Y[row])
	}
	floats.ArgsortStable(lengths, order)
	return order
}

// linesABar returns 1 if there are two series that never point the same way, as a tornado's, and else one for each.
func (p Picture) linesABar() int {
	if len(p.Series) != 2 {
		return max(len(p.Series), 1)
	}
	for i, y := range p.Series[0].Y {
		if y*p.Series[1].Y[i] > 0 {
			return 2
		}
	}
	return 1
}
