package plot

import (
	"fmt"
	"math"
	"strings"

	"cumul/ui/internal/chart"
	"cumul/ui/internal/figure"
	"cumul/ui/internal/pane"
)

// tower draws the layers one on another, each as wide as its share and with its figures beside it. Their heights are
// not to scale, since the lowest would then have no row.
func (p Picture) tower(width, height int) (lines []string, layout Layout) {
	const figureWidth, tallest, leastBlock, widestBlock = 7, 5, 2, 24
	const leastLabel = 5
	t, storeys := p.Theme, chart.Tower(p.Blocks)
	coverWidth, labelWidth, headings := 0, 0, 0
	for _, s := range storeys {
		coverWidth = max(coverWidth, len(s.Cover)+1)
		labelWidth = max(labelWidth, pane.Width(figure.Safe(s.Label))+1)
		headings += min(len(s.Heading), 1)
	}
	figures := func(texts []string) (line string) {
		for _, text := range texts {
			line += pane.Right(text, max(figureWidth, len(text)+1))
		}
		return line
	}
	left := width - pane.Width(figures(chart.TowerColumns))
	blockWidth := min(max(left-coverWidth-labelWidth, leastBlock), widestBlock)
	left = min(left, blockWidth+coverWidth+labelWidth+2)
	rows := min(max((height-headings)/len(storeys), 1), tallest)

	for i, s := range storeys {
		if len(lines)+min(len(s.Heading), 1)+min(len(storeys)-i, 2) > height {
			return append(lines, t.Faint.Render(fmt.Sprintf("… %d more; z zooms", len(storeys)-i))), layout
		}
		switch {
		case i == 0:
			lines = append(lines, t.Faint.Render(pane.Left(s.Heading, left)+figures(chart.TowerColumns)))
		case s.Heading != "":
			lines = append(lines, t.Faint.Render(s.Heading))
		}
		placed := int(math.Ceil(s.Share * float64(blockWidth)))
		fill := []string{"█", "▒"}[i%2]
		block := p.styleOf(s.Pen).Render(strings.Repeat(fill, placed))
		block += t.Faint.Render(strings.Repeat("·", blockWidth-placed))
		for k := range rows {
			line := block
			if k == rows/2 {
				line += " " + s.Cover
				if left-blockWidth-coverWidth > leastLabel {
					line = pane.Left(line, blockWidth+1+coverWidth) + t.Strong.Render(figure.Safe(s.Label))
				}
				line = pane.Left(line, left) + figures(s.Figures)
			}
			lines = append(lines, line)
		}
	}
	return lines, layout
}
