package calc

import (
	"math"

	"cumul/calc/internal/numeric"
)

// plotAxes holds the amounts at which the methods are plotted.
type plotAxes struct {
	body, bins, tail []float64
	truth            []float64 // the reference cdf on body
	jumps            []float64 // the atoms in each bin, which a density leaves out
}

func (s *study) findAxes() (a plotAxes) {
	const points = 150
	truth := s.truth()
	lo, hi := s.between(0.0005, 0.002)
	if s.skewed(hi) {
		hi = 30 * truth.Median()
	}
	a.body, a.bins = spaced(lo, hi, points, false), spaced(lo, hi, points, false)
	if span := s.span((hi - lo) / 1e4); span > 0 { // whole lattice steps, or the bins would beat against them
		width := span * math.Ceil((hi-lo)/span/points)
		first := (math.Floor(lo/span) - 0.5) * span
		n := int((hi-lo)/width) + 3
		a.bins = spaced(first, first+float64(n-1)*width, n, false)
	}
	a.truth = each(a.body, truth.CDF)
	_, far := s.between(0.5, 1e-5)
	if a.tail = spaced(lo, far, points/2, false); s.skewed(far) {
		a.tail = spaced(max(truth.Median(), 1e-30*far), far, points/2, true)
	}
	return s.jumpsOn(a)
}

// jumpsOn returns the axes with this study's jumps.
func (s *study) jumpsOn(a plotAxes) plotAxes {
	truth := s.truth()
	a.jumps = make([]float64, len(a.bins))
	for i := 1; i < len(a.bins) && truth.Smooth != nil && !s.model.Calc.Step.Set; i++ {
		a.jumps[i] = truth.Atoms.Above(a.bins[i-1]) - truth.Atoms.Above(a.bins[i])
	}
	return a
}

// curves returns one method's series for each plot.
func (s *study) curves(r *reading, a plotAxes) map[string]Series {
	cdf, edges := each(a.body, r.CDF), each(a.bins, r.CDF)
	density := Series{Name: r.name}
	for i := 1; i < len(a.bins); i++ {
		mass := edges[i] - edges[i-1]
		if r.proper {
			mass = max(mass-a.jumps[i], 0)
		}
		density.X, density.Y = append(density.X, (a.bins[i]+a.bins[i-1])/2), append(density.Y, mass/(a.bins[i]-a.bins[i-1]))
	}
	gap := Series{Name: r.name, X: a.body, Y: make([]float64, len(cdf))}
	for i, p := range cdf {
		gap.Y[i] = p - a.truth[i]
	}
	return map[string]Series{
		"density": density,
		"cdf":     {Name: r.name, X: a.body, Y: cdf},
		"excess":  curve(r.name, a.body, s.excessOf(r)),
		"error":   gap,
		"tail": curve(r.name, a.tail, func(x float64) float64 {
			if p := 1 - r.CDF(x); p > 1e-7*s.truth().Survival(0) {
				return p
			}
			return null
		}),
	}
}

func distributionPlots(readings []*reading, reference string) []Plot {
	x := Axis{Label: "total loss x"}
	plots := []Plot{
		{ID: "density", Title: "Density", X: x, Y: Axis{Label: "density"}},
		{ID: "cdf", Title: "Distribution function", X: x, Y: Axis{Label: "F(x)"}},
		{ID: "tail", Title: "Tail, on a log scale", X: x, Y: Axis{Label: "1 − F(x)", Log: true}},
		{ID: "excess", Title: "Excess pure premium", X: x, Y: Axis{Label: "E max(S − x, 0)"}},
		{ID: "error", Title: "Error against " + reference, X: x, Y: Axis{Label: "error in F(x)"}},
	}
	for i := range plots {
		for _, r := range readings {
			if series, ok := r.curves[plots[i].ID]; ok {
				plots[i].Series = append(plots[i].Series, series)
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
