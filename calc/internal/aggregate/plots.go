package aggregate

import (
	"math"

	"cumul/calc/internal/numeric"
	"cumul/calc/report"
)

// plotAxes holds the amounts at which the methods are plotted.
type plotAxes struct {
	body, bins, tail []float64
	truth            []float64 // the reference cdf on body
	jumps            []float64 // the atoms in each bin, which a density leaves out
}

func (a analysis) findAxes() (axes plotAxes) {
	const points, widestRatio = 150, 1e-30
	truth := a.Truth()
	lo, hi := a.Between(0.0005, 0.002)
	if a.Skewed(hi) {
		hi = 30 * truth.Median()
	}
	axes.body = numeric.Spaced(lo, hi, points, false)
	axes.bins = axes.body
	if span := a.Span((hi - lo) / 1e4); span > 0 { // whole lattice steps, or the bins would beat against them
		width := span * math.Ceil((hi-lo)/span/points)
		first := (math.Floor(lo/span) - 0.5) * span
		n := int((hi-lo)/width) + 3
		axes.bins = numeric.Spaced(first, first+float64(n-1)*width, n, false)
	}
	axes.truth = numeric.Map(axes.body, truth.CDF)
	_, far := a.Between(0.5, 1e-5)
	axes.tail = numeric.Spaced(lo, far, points/2, false)
	if a.Skewed(far) {
		axes.tail = numeric.Spaced(max(truth.Median(), widestRatio*far), far, points/2, true)
	}
	return a.withJumps(axes)
}

// withJumps returns the axes with this total's jumps.
func (a analysis) withJumps(axes plotAxes) plotAxes {
	truth := a.Truth()
	axes.jumps = make([]float64, len(axes.bins))
	for i := 1; i < len(axes.bins) && truth.Smooth != nil && !a.Model.Calc.Step.Set; i++ {
		axes.jumps[i] = truth.Atoms.Above(axes.bins[i-1]) - truth.Atoms.Above(axes.bins[i])
	}
	return axes
}

// curves returns one method's series for each plot.
func (a analysis) curves(c *column, axes plotAxes) map[string]report.Series {
	const leastTail = 1e-7 // of the years with a loss
	cdf := numeric.Map(axes.body, c.CDF)
	edges := numeric.Map(axes.bins, c.CDF)
	density := report.Series{Name: c.name}
	for i := 1; i < len(axes.bins); i++ {
		mass := edges[i] - edges[i-1]
		if c.Proper {
			mass = max(mass-axes.jumps[i], 0)
		}
		density.X = append(density.X, (axes.bins[i]+axes.bins[i-1])/2)
		density.Y = append(density.Y, mass/(axes.bins[i]-axes.bins[i-1]))
	}
	gap := report.Series{Name: c.name, X: axes.body, Y: make([]float64, len(cdf))}
	for i, p := range cdf {
		gap.Y[i] = p - axes.truth[i]
	}
	figures := a.FiguresOf(c.Distribution, false)
	return map[string]report.Series{
		"density": density,
		"cdf":     {Name: c.name, X: axes.body, Y: cdf},
		"excess":  report.Curve(c.name, axes.body, func(x float64) float64 { return figures.Excess(x).Value }),
		"error":   gap,
		"tail": report.Curve(c.name, axes.tail, func(x float64) float64 {
			if p := 1 - c.CDF(x); p > leastTail*a.Truth().Survival(0) {
				return p
			}
			return numeric.Null
		}),
	}
}

func distributionPlots(columns []*column, reference string) []report.Plot {
	x := report.Axis{Label: "total loss x"}
	plots := []report.Plot{
		{ID: "density", Title: "Density", X: x, Y: report.Axis{Label: "density"}},
		{ID: "cdf", Title: "Distribution function", X: x, Y: report.Axis{Label: "F(x)"}},
		{ID: "tail", Title: "Tail, on a log scale", X: x, Y: report.Axis{Label: "1 − F(x)", Log: true}},
		{ID: "excess", Title: "Excess pure premium", X: x, Y: report.Axis{Label: "E max(S − x, 0)"}},
		{ID: "error", Title: "Error against " + reference, X: x, Y: report.Axis{Label: "error in F(x)"}},
	}
	for i := range plots {
		for _, c := range columns {
			if series, ok := c.curves[plots[i].ID]; ok {
				plots[i].Add(series)
				plots[i].X.Log = inRatios(series.X)
			}
		}
	}
	return plots
}

// inRatios reports whether points are spaced in equal ratios, not equal steps.
func inRatios(xs []float64) bool {
	n := len(xs)
	return n > 2 && xs[0] > 0 && numeric.Finite(xs[n-1]) && xs[n-1]-xs[n-2] > 2*(xs[1]-xs[0])
}
