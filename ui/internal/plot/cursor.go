package plot

import (
	"math"
	"slices"
	"strconv"

	"cumul/calc"
	"cumul/calc/report"
	"cumul/ui/internal/figure"
)

// Stops returns the places on a plot's X axis at which a cursor can be read, in rising order.
func Stops(p calc.Plot) []float64 {
	if len(p.Readings) > 0 {
		return p.Readings[0].X
	}
	var stops []float64
	for _, s := range p.Series {
		stops = append(stops, s.X...)
	}
	stops = slices.DeleteFunc(stops, math.IsNaN)
	slices.Sort(stops)
	return slices.Compact(stops)
}

// Nearest returns the index of the stop that is nearest to x. There must be one.
func Nearest(stops []float64, x float64) int {
	i, _ := slices.BinarySearch(stops, x)
	if i == len(stops) || i > 0 && x-stops[i-1] < stops[i]-x {
		return i - 1
	}
	return i
}

// Readout is what a cursor reads of one curve, or of several that read alike.
type Readout struct{ Name, Text string }

// Read returns the label of one of the plot's Stops, and what each curve has there.
func Read(p calc.Plot, x float64) (at string, all []Readout) {
	add := func(name, text string) {
		name = figure.Heading(name)
		if i := slices.IndexFunc(all, func(r Readout) bool { return r.Text == text }); i >= 0 {
			all[i].Name += " = " + name
		} else {
			all = append(all, Readout{name, text})
		}
	}
	for _, r := range p.Readings {
		if i := slices.Index(r.X, x); i >= 0 {
			add(r.Name, distributionAt(r.CDF[i], r.Excess[i]))
		}
	}
	for _, s := range p.Series {
		if i := slices.Index(s.X, x); i >= 0 && p.Readings == nil {
			add(s.Name, figure.Number(s.Y[i], 5))
		}
	}
	switch {
	case p.Readings != nil:
		return "x " + figure.Number(x, 6), all
	case p.X.Holds == report.Year:
		return strconv.FormatFloat(x, 'f', -1, 64), all
	}
	return figure.Safe(p.X.Label) + " " + figure.Number(x, 6), all
}

// distributionAt writes F(x), the return period 1/(1 − F(x)) and the excess premium.
func distributionAt(cdf, excess float64) string {
	const longest = 1e5 // years, beyond which an error of 1e-6 in F(x) leaves no digit
	period := "1 in " + figure.Number(1/(1-cdf), 3)
	if !(1-cdf > 1/longest) {
		period = "over " + figure.Number(longest, 1)
	} else if 1-cdf < 10/longest {
		period = "1 in " + figure.About + figure.Number(math.Round(1/(1-cdf)/1e4)*1e4, 1)
	} else if 1-cdf < 100/longest {
		period = "1 in " + figure.About + figure.Number(math.Round(1/(1-cdf)/100)*100, 1)
	}
	return "F " + strconv.FormatFloat(cdf, 'f', 6, 64) + "  " + period + " years  excess " + figure.Number(excess, 4)
}
