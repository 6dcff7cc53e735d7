// Command picture draws a frame of the workbench as SVG, for the README:
//
//	go run ./ui/internal/picture > docs/workbench.svg
//
// Given "-" and a width and height, it draws the frame on its standard input instead.
package main

import (
	"fmt"
	"html"
	"image/color"
	"io"
	"log"
	"os"
	"strconv"
	"strings"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/vt"

	"cumul/presets"
	"cumul/ui/internal/source"
	"cumul/ui/internal/workbench"
)

// The size of a cell and of the margin, in pixels, and a dark terminal's own colours.
const (
	cellWidth, cellHeight, margin = 8.4, 16.0, 12.0
	paper, ink                    = "#1c1c22", "#e4e4e4"
)

func main() {
	frame, width, height, err := chooseFrame(os.Args[1:])
	if err == nil {
		err = draw(os.Stdout, frame, width, height)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func chooseFrame(args []string) (frame string, width, height int, err error) {
	width, height = 120, 36
	if len(args) == 3 {
		width, _ = strconv.Atoi(args[1])
		height, _ = strconv.Atoi(args[2])
		text, err := io.ReadAll(os.Stdin)
		return strings.TrimSuffix(string(text), "\n"), max(width, 1), max(height, 1), err
	}
	opened, err := source.Open(presets.Default)
	if err != nil {
		return "", 0, 0, err
	}
	frame, err = workbench.Snapshot(workbench.Start{Source: opened}, width, height)
	return frame, width, height, err
}

func draw(out io.Writer, frame string, width, height int) error {
	screen := vt.NewEmulator(width, height)
	if _, err := screen.WriteString(strings.ReplaceAll(frame, "\n", "\r\n")); err != nil {
		return err
	}
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %g %g" font-size="14" `+
		`font-family="DejaVu Sans Mono,Menlo,Consolas,monospace"><rect width="100%%" height="100%%" rx="8" fill="%s"/>`,
		2*margin+cellWidth*float64(width), 2*margin+cellHeight*float64(height), paper)
	for y := range height {
		for x := range width {
			drawCell(&svg, screen.CellAt(x, y), margin+cellWidth*float64(x), margin+cellHeight*float64(y))
		}
		svg.WriteString("\n")
	}
	_, err := io.WriteString(out, svg.String()+"</svg>\n")
	return err
}

// drawCell places each glyph on its own, so that the columns line up in any font.
func drawCell(svg *strings.Builder, cell *uv.Cell, x, y float64) {
	const baseline = 12.5
	if cell == nil {
		return
	}
	fill := hex(cell.Style.Fg)
	if cell.Style.Attrs&uv.AttrReverse != 0 {
		fmt.Fprintf(svg, `<rect x="%.1f" y="%g" width="%g" height="%g" fill="%s"/>`, x, y, cellWidth+0.5, cellHeight, fill)
		fill = paper
	}
	weight := ""
	if cell.Style.Attrs&uv.AttrBold != 0 {
		weight = ` font-weight="bold"`
	}
	if strings.TrimSpace(cell.Content) != "" {
		fmt.Fprintf(svg, `<text x="%.1f" y="%g" fill="%s"%s>%s</text>`,
			x, y+baseline, fill, weight, html.EscapeString(cell.Content))
	}
}

func hex(c color.Color) string {
	if c == nil {
		return ink
	}
	r, g, b, _ := c.RGBA()
	return fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
}
