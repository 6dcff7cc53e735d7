package severity

import "cumul/model"

func init() {
	families["pareto"] = family{
		parametric: newPareto, match: matchPareto,
		fitting: Fitting{Unknowns: []Unknown{shapeWithin(0.05, 1000), unknownScale}, DenseAtStart: true},
	}
}

// newPareto has survival (scale/(x + scale))^shape, which is a Burr's with an inner shape of 1.
func newPareto(s model.Severity) Parametric { return burr{s.Shape, 1, s.Scale} }

// matchPareto solves cv² = shape/(shape − 2) and mean = scale/(shape − 1).
func matchPareto(s *model.Severity, mean, cv float64) {
	square := max(cv*cv, 1.1) // a Pareto's is always above 1
	s.Shape = 2 * square / (square - 1)
	s.Scale = mean * (s.Shape - 1)
}
