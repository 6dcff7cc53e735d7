package export

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"cumul/calc"
	"cumul/calc/report"
	"cumul/ui/internal/chart"
	"cumul/ui/internal/figure"
)

// palette is Okabe and Ito's, which the colour-blind can tell apart.
var palette = []string{"0072B2", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9", "000000"}

func colour(pen int) string { return palette[pen%len(palette)] }

var dashes = []string{"none", "7 3", "2 3", "9 3 2 3"}

// The size of a picture, the margins around its frame, and the width of a letter, in pixels.
const (
	svgWidth, svgHeight                  = 560.0, 330.0
	marginRight, marginBottom, marginTop = 18.0, 44.0, 14.0
	lineHeight, letterWidth              = 16.0, 6.6
	grey                                 = "56626E"
)

// svg is a picture being drawn. It is written by hand, since the plotting libraries bring megabytes of fonts.
type svg struct {
	strings.Builder
	chart.Frame
	left, top float64
}

// asSVG draws a plot, or returns nil if it has no points.
func asSVG(p calc.Plot) []byte {
	s := &svg{left: 68, top: marginTop}
	s.printf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %g %g" font-size="12" `+
		`font-family="system-ui,Helvetica,Arial,sans-serif">`, svgWidth, svgHeight)
	frame, some := chart.Fit(p)
	switch {
	case len(p.Blocks) > 0:
		s.tower(chart.Tower(p.Blocks))
	case len(p.Bars) > 0:
		s.bars(p)
	case some:
		s.Frame = frame
		s.curves(p)
	default:
		return nil
	}
	return []byte(s.String() + "</svg>\n")
}

func (s *svg) printf(format string, values ...any) { fmt.Fprintf(&s.Builder, format, values...) }

func (s *svg) x(v float64) float64 { return s.left + s.X.Share(v)*(svgWidth-marginRight-s.left) }

func (s *svg) y(v float64) float64 { return s.height(min(max(s.Y.Share(v), -10), 10)) }

func (s *svg) height(share float64) float64 {
	return svgHeight - marginBottom - share*(svgHeight-marginBottom-s.top)
}

func (s *svg) text(x, y float64, anchor, fill, text string) {
	s.printf(`<text x="%.1f" y="%.1f" text-anchor="%s" fill="#%s">%s</text>`,
		x, y, anchor, fill, html.EscapeString(figure.Safe(text)))
}

func (s *svg) line(x1, y1, x2, y2 float64, stroke string, width float64, dash string) {
	s.printf(`<path d="M%.1f %.1fL%.1f %.1f" stroke="#%s" stroke-width="%g" stroke-dasharray="%s"/>`,
		x1, y1, x2, y2, stroke, width, dash)
}

func (s *svg) rectangle(x, y, width, height float64, fill string) {
	s.printf(`<rect x="%.2f" y="%.1f" width="%.2f" height="%.1f" fill="#%s"/>`, x, y, width, height, fill)
}

func (s *svg) circle(x, y float64, fill string) {
	s.printf(`<circle cx="%.1f" cy="%.1f" r="2.6" fill="#%s"/>`, x, y, fill)
}

// legend lists the curves above the frame, and moves that down to make room.
func (s *svg) legend(curves []chart.Curve) {
	const sample, gap = 22, 16
	x := s.left
	for n, c := range curves {
		width := sample + 6 + letterWidth*float64(len([]rune(c.Name)))
		if x > s.left && x+width > svgWidth {
			x, s.top = s.left, s.top+lineHeight
		}
		switch {
		case c.Columns && (n == 0 || c.X == nil):
			s.rectangle(x+sample-10, s.top-9, 10, 10, colour(c.Pen))
		case c.Points || c.Columns:
			s.circle(x+sample-4, s.top-4, colour(c.Pen))
		default:
			s.line(x, s.top-4, x+sample, s.top-4, colour(c.Pen), 2, dashes[c.Pen%len(dashes)])
		}
		s.text(x+sample+6, s.top, "start", "1D2630", c.Name)
		x += width + gap
	}
	s.top += lineHeight
}

const gridColour = "E3E7EB"

func (s *svg) horizontalAxis() {
	values, labels := s.X.Ticks(8)
	for i, v := range values {
		s.line(s.x(v), s.height(0), s.x(v), s.height(1), gridColour, 1, "none")
		s.text(s.x(v), s.height(0)+lineHeight, "middle", grey, labels[i])
	}
	s.line(s.left, s.height(0), svgWidth-marginRight, s.height(0), grey, 1, "none")
	s.text((s.left+svgWidth-marginRight)/2, svgHeight-8, "middle", grey, s.X.Title())
}

func (s *svg) verticalAxis() {
	values, labels := s.Y.Ticks(7)
	for i, v := range values {
		s.line(s.left, s.y(v), svgWidth-marginRight, s.y(v), gridColour, 1, "none")
		s.text(s.left-6, s.y(v)+4, "end", grey, labels[i])
	}
	s.WriteString(`<g transform="rotate(-90)">`)
	s.text(-s.height(0.5), 12, "middle", grey, s.Y.Title())
	s.WriteString(`</g>`)
}

func (s *svg) curves(p calc.Plot) {
	const dot = 3 // which may overhang the frame
	curves := chart.Curves(p, s.Frame)
	s.legend(curves)
	s.verticalAxis()
	s.horizontalAxis()
	s.printf(`<clipPath id="frame"><rect x="%g" y="%g" width="%g" height="%g"/></clipPath>`,
		s.left-dot, s.top-dot, svgWidth-marginRight-s.left+2*dot, s.height(0)-s.top+2*dot)
	s.WriteString(`<g clip-path="url(#frame)">`)
	for n, c := range curves {
		s.curve(c, c.Columns && n == 0)
	}
	s.WriteString(`</g>`)
	for n, m := range p.Marks {
		if s.X.Contains(m.X) {
			s.line(s.x(m.X), s.height(0), s.x(m.X), s.top, grey, 1, "2 3")
			s.beside(m.X, s.top+float64(n+1)*lineHeight-4, grey, m.Name)
		}
	}
	for _, c := range slices.Backward(curves) {
		s.spikes(c)
	}
}

func (s *svg) curve(c chart.Curve, bars bool) {
	const barShare = 0.7
	var path strings.Builder
	move := "M"
	for i, x := range c.X {
		switch {
		case !s.X.Shows(x) || !s.Y.Shows(c.Y[i]):
			move = "M"
		case bars:
			width := max(barShare*(s.x(x+chart.Spacing(c.Series))-s.x(x)), 0.5)
			s.rectangle(s.x(x)-width/2, s.y(c.Y[i]), width, max(s.height(0)-s.y(c.Y[i]), 0), colour(c.Pen))
		case c.Points || c.Columns || len(c.X) == 1:
			s.circle(s.x(x), s.y(c.Y[i]), colour(c.Pen))
		default:
			fmt.Fprintf(&path, "%s%.1f %.1f", move, s.x(x), s.y(c.Y[i]))
			move = "L"
		}
	}
	if path.Len() > 0 {
		s.printf(`<path d="%s" fill="none" stroke="#%s" stroke-width="2" stroke-dasharray="%s"/>`,
			path.String(), colour(c.Pen), dashes[c.Pen%len(dashes)])
	}
}

// beside writes text next to an amount, on the side that has room.
func (s *svg) beside(x, y float64, fill, text string) {
	s.WriteString(`<g stroke="#fff" stroke-width="4" paint-order="stroke">`) // a halo, against the curves
	defer s.WriteString(`</g>`)
	if s.X.Share(x) > 0.75 {
		s.text(s.x(x)-6, y, "end", fill, text)
	} else {
		s.text(s.x(x)+6, y, "start", fill, text)
	}
}

func (s *svg) spikes(c chart.Curve) {
	const mostLabels = 3
	for n, spike := range c.Spikes {
		if !s.X.Contains(spike.X) {
			continue
		}
		top := s.height(chart.SpikeHeight(spike))
		s.line(s.x(spike.X), s.height(0), s.x(spike.X), top, colour(c.Pen), 2.5, "none")
		s.printf(`<path d="M%.1f %.1fl5 9h-10z" fill="#%s"/>`, s.x(spike.X), top-3, colour(c.Pen))
		if n < mostLabels {
			s.beside(spike.X, max(top-8, s.top+3*lineHeight), colour(c.Pen), spikeName(spike))
		}
	}
}

func spikeName(spike report.Spike) string {
	return chart.SpikeLabel(spike) + " at " + figure.Number(spike.X, 6)
}

func (s *svg) bars(p calc.Plot) {
	const mostBars, longestName, thickest = 14, 30, 14
	names := p.Bars[:min(len(p.Bars), mostBars)]
	var keys []chart.Curve
	for n, series := range p.Series {
		keys = append(keys, chart.Curve{Series: calc.Series{Name: series.Name, Columns: true}, Pen: n})
	}
	for _, name := range names {
		s.left = max(s.left, 12+letterWidth*float64(min(len([]rune(name)), longestName)))
	}
	s.X = chart.BarAxis(p, len(names))
	s.legend(keys)
	s.horizontalAxis()
	pitch := (s.height(0) - s.top) / float64(len(names))
	thickness := min(pitch/float64(len(keys)+1), thickest)
	for i, name := range names {
		middle := s.top + (float64(i)+0.5)*pitch
		s.text(s.left-6, middle+4, "end", "1D2630", ansi.Truncate(name, longestName, "…"))
		for n, series := range p.Series {
			if v := series.Y[i]; s.X.Shows(v) {
				top := middle + (float64(n)-float64(len(keys))/2)*thickness
				s.rectangle(min(s.x(0), s.x(v)), top, math.Abs(s.x(v)-s.x(0)), thickness, colour(n))
			}
		}
	}
	s.line(s.x(0), s.height(0), s.x(0), s.top, grey, 1, "none")
}

// tower draws the layers one on another, each as wide as its share.
func (s *svg) tower(storeys []chart.Storey) {
	const mostLayers, left, blockWidth, columnWidth, tallest, longestName = 14, 10, 110, 56, 48, 30
	storeys = storeys[:min(len(storeys), mostLayers)]
	pitch := min((svgHeight-4*lineHeight)/float64(len(storeys)), tallest)
	figures := func(y float64, fill string, texts []string) {
		for k, text := range texts {
			s.text(svgWidth-marginRight-columnWidth*float64(len(texts)-1-k), y, "end", fill, text)
		}
	}
	y := 0.0
	figures(lineHeight, grey, chart.TowerColumns)
	for _, storey := range storeys {
		if storey.Heading != "" {
			s.text(left, y+lineHeight, "start", grey, storey.Heading)
			y += 1.5 * lineHeight
		}
		s.rectangle(left, y, blockWidth, pitch-2, gridColour)
		s.rectangle(left, y, blockWidth*storey.Share, pitch-2, colour(storey.Pen))
		middle := y + pitch/2 + 3
		s.text(
			left+blockWidth+8,
			middle,
			"start",
			"1D2630",
			ansi.Truncate(storey.Cover+"  "+storey.Label, longestName, "…"),
		)
		figures(middle, "1D2630", storey.Figures)
		y += pitch
	}
}
