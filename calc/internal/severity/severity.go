// Package severity holds the claim size distributions, one a file. Each file registers its family.
package severity

import (
	"math"
	"math/rand/v2"

	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
	"cumul/model"
)

// Parametric is a continuous family that can be fitted to losses.
type Parametric interface {
	// Survival returns P(X > x), with full relative accuracy in the tail.
	Survival(x float64) float64
	// LogDensity returns the log of the density at x > 0.
	LogDensity(x float64) float64
	// Moment returns E X^k, where that is finite.
	Moment(k int) float64
	Draw(r *rand.Rand) float64
	// outline gives the law's scale, tail and any closed forms.
	outline() *law.Law
}

// family is the mathematics of one of model.SeverityFamilies.
type family struct {
	// One of parametric and build is set.
	parametric func(s model.Severity) Parametric
	build      func(s model.Severity) *law.Law
	// match sets the parameters to give the mean, and the coefficient of variation as nearly as the family can.
	match func(s *model.Severity, mean, cv float64)
	// imitate, if set, copies more of another claim's shape than that.
	imitate func(s *model.Severity, other *law.Law)
	fitting Fitting
}

var families = map[string]family{}

// New returns the ground-up claim that a valid description names.
func New(s model.Severity) *law.Law {
	f := families[s.Family]
	if f.build != nil {
		return f.build(s).Shifted(s.Shift)
	}
	return lawOf(f.parametric(s)).Shifted(s.Shift)
}

func lawOf(p Parametric) *law.Law {
	l := p.outline()
	l.Smooth, l.Moment, l.Draw = p.Survival, p.Moment, p.Draw
	l.Top = math.Inf(1)
	return l
}

// NewParametric returns a parametric family's distribution, before any shift.
func NewParametric(s model.Severity) Parametric { return families[s.Family].parametric(s) }

// Match sets the parameters of s's family to give the mean, and the coefficient of variation as nearly as it can.
func Match(s *model.Severity, mean, cv float64) {
	const leastCV, mostCV = 0.02, 30 // between which every family's parameters are within their bounds
	if match := families[s.Family].match; match != nil {
		match(s, mean, numeric.Clamp(cv, leastCV, mostCV))
	}
}

// Imitate sets the parameters of s's family to be as like another claim as it can.
func Imitate(s *model.Severity, other *law.Law) {
	const heavy = 3 // stands in for an infinite cv, and for an infinite mean over the median
	if other.Survival(0) == 0 {
		return
	}
	if imitate := families[s.Family].imitate; imitate != nil {
		imitate(s, other)
		return
	}
	moments := law.Moments{Cumulants: other.Moments().Log1p(), Index: other.Tail.Index}
	mean := moments.Cumulant(1)
	cv := moments.SD().Value / mean
	if !numeric.Finite(cv) {
		cv = heavy
	}
	if !numeric.Finite(mean) {
		mean = heavy * other.Median()
	}
	Match(s, mean, cv)
}

// lightTail is the tail of a claim with every moment, and an exponential one below rate.
func lightTail(rate float64) law.Tail { return law.Tail{Index: math.Inf(1), Rate: rate} }
