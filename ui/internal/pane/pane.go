// Package pane fits styled lines into rectangles, and draws their borders.
package pane

import (
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"

	"cumul/ui/internal/theme"
)

// Width returns how many columns styled text takes.
func Width(text string) int { return ansi.StringWidth(text) }

// Cut shortens text to at most width columns.
func Cut(text string, width int) string {
	if width <= 0 {
		return ""
	}
	return ansi.Truncate(text, width, "…")
}

// Spaces returns n spaces, or none if n is negative.
func Spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }

// Left brings text to exactly width columns, from the left.
func Left(text string, width int) string {
	have := Width(text)
	if have > width {
		text = Cut(text, width)
		have = Width(text)
	}
	return text + Spaces(width-have)
}

// Right is Left, from the right.
func Right(text string, width int) string { return Left(Spaces(width-Width(text))+text, width) }

// Between puts left and right at the two ends of a line. The left gives way.
func Between(left, right string, width int) string {
	right = Cut(right, width)
	return Left(left, width-Width(right)) + right
}

// Fill brings lines to exactly width by height.
func Fill(lines []string, width, height int) []string {
	out := make([]string, max(height, 0))
	for i := range out {
		out[i] = Spaces(width)
		if i < len(lines) {
			out[i] = Left(lines[i], width)
		}
	}
	return out
}

// Beside joins blocks of one height from left to right.
func Beside(blocks ...[]string) (lines []string) {
	for _, block := range blocks {
		if len(lines) == 0 {
			lines = make([]string, len(block))
		}
		for i := range min(len(lines), len(block)) {
			lines[i] += block[i]
		}
	}
	return lines
}

// Over draws a block in the middle of lines that are width columns wide, and returns the first that it covers.
func Over(lines, block []string, width int) (top int) {
	top = max((len(lines)-len(block))/2, 0)
	for i, row := range block[:min(len(block), len(lines))] {
		left := max((width-Width(row))/2, 0)
		under := lines[top+i]
		lines[top+i] = Left(Left(ansi.Truncate(under, left, ""), left)+ansi.ResetStyle+row+ansi.TruncateLeft(under,
			left+Width(row), ""), width)
	}
	return top
}

// Box is a border with words in it. Its title is plain text; the others may be styled.
type Box struct {
	Title, Aside, Footer string
	Focused              bool
}

// Margin is how many columns a Box takes from its content: a border and a space on each side.
const Margin = 4

// Draw returns the box around lines, exactly width by height.
func (b Box) Draw(t *theme.Theme, lines []string, width, height int) []string {
	if width <= Margin || height < 3 {
		return Fill(lines, width, height)
	}
	edge := t.Border
	title := t.Strong
	glyphs := lipgloss.RoundedBorder()
	if b.Focused {
		edge, title = t.Accent, t.Focused
		if t.Accent == "" {
			glyphs = lipgloss.ThickBorder()
		}
	}
	rule := func(start, left, right, end string) string {
		left = Cut(padded(left), width-2)
		right = Cut(padded(right), width-2-Width(left))
		return edge.Render(start) + left +
			edge.Render(strings.Repeat(glyphs.Top, max(width-2-Width(left)-Width(right), 0))) + right + edge.Render(end)
	}
	out := append(make([]string, 0, height), rule(glyphs.TopLeft, title.Render(b.Title), b.Aside, glyphs.TopRight))
	side := edge.Render(glyphs.Left)
	for _, line := range Fill(lines, width-Margin, height-2) {
		out = append(out, side+" "+line+" "+side)
	}
	return append(out, rule(glyphs.BottomLeft, "", b.Footer, glyphs.BottomRight))
}

func padded(text string) string {
	if text == "" {
		return ""
	}
	return " " + text + " "
}

// Window returns the first of size items to show in room places, moved as little as keeps the cursor inside.
func Window(first, cursor, size, room int) int {
	room = max(room, 1)
	margin := min(2, max(room-1, 0)/2)
	return max(min(max(min(first, cursor-margin), cursor+margin-room+1), size-room), 0)
}

// Flow sets items side by side, with a gap between, on as many lines as they need.
func Flow(items []string, gap, width int) (lines []string) {
	for _, item := range items {
		if n := len(lines); n > 0 && Width(lines[n-1])+gap+Width(item) <= width {
			lines[n-1] += Spaces(gap) + item
		} else {
			lines = append(lines, item)
		}
	}
	return lines
}
