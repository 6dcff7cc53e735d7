package plot

import (
	"cumul/calc/report"
	"cumul/ui/internal/chart"
)

// spikes draws a curve's point masses, and labels those that have room, the largest first.
func (c canvas) spikes(curve chart.Curve, x chart.Axis) {
	for n, spike := range curve.Spikes {
		if !x.Contains(spike.X) {
			continue
		}
		j := place(x.Share(spike.X), c.width)
		top := min(place(1-chart.SpikeHeight(spike), c.rows), c.rows-2)
		if n > 0 && c.glyphs[c.rows-1][j] == '┃' {
			continue
		}
		for i := top + 1; i < c.rows; i++ {
			c.set(i, j, '┃', curve.Pen)
		}
		c.set(top, j, '▲', curve.Pen)
		label := chart.SpikeLabel(spike)
		if !c.labelBeside(top, j, label, curve.Pen) && n == 0 {
			c.write(top, min(j+1, c.width-len(label)), label, curve.Pen, true)
		}
	}
}

// labelBeside writes text next to column j, in the first free place from row i upwards.
func (c canvas) labelBeside(i, j int, text string, owner int) bool {
	for ; i >= 0; i-- {
		if c.write(i, j+1, text, owner, false) || c.write(i, j-len([]rune(text)), text, owner, false) {
			return true
		}
	}
	return false
}

// marks draws a named line at each, behind the curves.
func (c canvas) marks(marks []report.Mark, x chart.Axis) {
	for _, m := range marks {
		if x.Contains(m.X) {
			c.upright(place(x.Share(m.X), c.width), '┊', guide)
		}
	}
	for _, m := range marks {
		for i := 0; i < c.rows && x.Contains(m.X); i++ {
			if c.labelBeside(i, place(x.Share(m.X), c.width), m.Name, guide) {
				break
			}
		}
	}
}
