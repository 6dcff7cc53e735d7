// Package severity holds the claim size distributions, one a file.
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

type family struct {
	// One of parametric and build is set.
	parametric func(s model.Severity) Parametric
	build      func(s model.Severity) *law.Law
	// match sets the parameters to give the mean, and the coefficient of
	// variation as nearly as the family can.
	match func(s *model.Severity, mean, cv float64)
}

var families = map[string]family{
	"steps":       {build: newSteps, match: matchSteps},
	"discrete":    {build: newDiscrete, match: matchDiscrete},
	"empirical":   {build: newEmpirical},
	"exposure":    {build: newExposure, match: matchExposure},
	"exponential": {parametric: newExponential, match: matchExponential},
	"mixexp":      {parametric: newMixExp, match: matchMixExp},
	"gamma":       {parametric: newGamma, match: matchGamma},
	"weibull":     {parametric: newWeibull, match: matchWeibull},
	"lognormal":   {parametric: newLognormal, match: matchLognormal},
	"invgauss":    {parametric: newInvGauss, match: matchInvGauss},
	"pareto":      {parametric: newPareto, match: matchPareto},
	"pareto1":     {parametric: newPareto1, match: matchPareto1},
	"burr":        {parametric: newBurr, match: matchBurr},
}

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
	l.Smooth, l.Moment, l.Draw, l.Top = p.Survival, p.Moment, p.Draw, math.Inf(1)
	return l
}

// NewParametric returns a parametric family's distribution, before any shift.
func NewParametric(s model.Severity) Parametric { return families[s.Family].parametric(s) }

// Match sets the parameters of s's family to give the mean, and the
// coefficient of variation as nearly as the family can.
func Match(s *model.Severity, mean, cv float64) {
	if match := families[s.Family].match; match != nil {
		match(s, mean, numeric.Clamp(cv, 0.02, 30))
	}
}

// lightTail is the tail of a claim with every moment, and an exponential one below rate.
func lightTail(rate float64) law.Tail { return law.Tail{Index: math.Inf(1), Rate: rate} }
