package plot

import (
	"math"

	"cumul/ui/internal/chart"
)

// A Braille cell has two columns of four dots. Its code is blankBraille plus the bits of those that are raised.
const blankBraille = '⠀'

var dotBits = [4][2]rune{{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}

// dot raises one, counted from the top left. Curves that share a cell all keep their dots.
func (c canvas) dot(down, across, owner int) {
	i, j := down/4, across/2
	if down < 0 || across < 0 || !c.inside(i, j) {
		return
	}
	glyph := c.glyphs[i][j]
	if glyph&^0xff != blankBraille {
		glyph = blankBraille
	}
	c.set(i, j, glyph|dotBits[down%4][across%2], owner)
}

// dotRow returns the row of dots at a share of the frame's height. A row's label stands at its third dot.
func (c canvas) dotRow(share float64) int {
	return 2 + int(math.Round((1-min(max(share, -1), 2))*float64(4*(c.rows-1))))
}

func (c canvas) brailleCurve(curve chart.Curve, f chart.Frame) {
	dashes, drawn := penOf(curve).dashes, 0
	last := math.NaN()
	for across := range 2 * c.width {
		height := heightAt(curve, f, float64(across)/float64(2*c.width-1))
		before := last
		last = height
		if math.IsNaN(height) {
			continue
		}
		from, to := c.dotRow(height), c.dotRow(height)
		if !math.IsNaN(before) { // a steep curve is joined to its last dot
			from, to = min(to, c.dotRow(before)+1), max(to, c.dotRow(before)-1)
		}
		for down := from; down <= to; down++ {
			if dashes[drawn%len(dashes)] == '#' {
				c.dot(down, across, curve.Pen)
			}
			drawn++
		}
	}
}

func (c canvas) brailleColumns(curve chart.Curve, f chart.Frame) {
	const visible = 0.004
	for across, share := range columnHeights(curve, f, 2*c.width) {
		for down := c.dotRow(share); down <= c.dotRow(0) && share > visible; down++ {
			c.dot(down, across, curve.Pen)
		}
	}
}
