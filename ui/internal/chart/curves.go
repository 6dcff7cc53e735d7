package chart

import (
	"math"
	"slices"

	"cumul/calc/report"
	"cumul/ui/internal/figure"
)

// Curve is a series, or several that coincide. Pen is the place of the first in the plot, which picks its colour.
type Curve struct {
	report.Series
	Pen int
}

// Curves returns a plot's series under safe names. Those that no eye could tell apart in the frame become one.
func Curves(p report.Plot, f Frame) (curves []Curve) {
	for pen, s := range p.Series {
		s.Name = figure.Heading(s.Name)
		i := slices.IndexFunc(curves, func(c Curve) bool { return coincide(c.Series, s, f.Y) })
		if i < 0 {
			curves = append(curves, Curve{s, pen})
		} else {
			curves[i].Name += " = " + s.Name
		}
	}
	return curves
}

func coincide(a, b report.Series, y Axis) bool {
	const unseen = 1e-3 // of the axis
	if a.Points != b.Points || a.Columns != b.Columns || len(a.X) == 0 || !slices.Equal(a.X, b.X) {
		return false
	}
	sameHeight := func(u, v float64) bool {
		return math.Abs(y.Share(u)-y.Share(v)) <= unseen || !y.Shows(u) && !y.Shows(v)
	}
	sameSpike := func(u, v report.Spike) bool { return u.X == v.X && math.Abs(u.Chance-v.Chance) <= unseen }
	return slices.EqualFunc(a.Y, b.Y, sameHeight) && slices.EqualFunc(a.Spikes, b.Spikes, sameSpike)
}

// SpikeHeight returns the share of the frame's height at which a point mass is drawn. Even the least can be seen.
func SpikeHeight(s report.Spike) float64 {
	const least = 0.2
	return least + (1-least)*s.Chance
}

// SpikeLabel writes a point mass's probability.
func SpikeLabel(s report.Spike) string {
	const nearlyAll = 0.99
	if s.Chance > nearlyAll {
		return figure.Number(100*s.Chance, 4) + "%"
	}
	return figure.Number(100*s.Chance, 2) + "%"
}

// BarAxis returns the axis of a bar chart's first rows. It holds 0.
func BarAxis(p report.Plot, rows int) Axis {
	x := Axis{Axis: p.Y}
	for _, s := range p.Series {
		for _, v := range s.Y[:min(rows, len(s.Y))] {
			if x.Shows(v) {
				x.Lo, x.Hi = min(x.Lo, v), max(x.Hi, v)
			}
		}
	}
	return x.Widened()
}
