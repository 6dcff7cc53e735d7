package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"cumul/calc/internal/numeric"
	"cumul/calc/internal/severity"
	"cumul/model"
)

// SeverityFit is a severity family fitted to a Sample.
type SeverityFit struct {
	Result
	Severity model.Severity
	Curve    Curve

	search severitySearch
	found  optimum
}

// unknownOf is one parameter of a severity family. Its range is in units of the mean loss if money is set.
type unknownOf struct {
	name   string
	field  func(s *model.Severity) *float64
	lo, hi float64
	money  bool
}

func shape(lo, hi float64) unknownOf {
	return unknownOf{"shape", func(s *model.Severity) *float64 { return &s.Shape }, lo, hi, false}
}

func amount(name string, field func(s *model.Severity) *float64) unknownOf {
	return unknownOf{name, field, 1e-12, 1e7, true}
}

var (
	meanClaim  = amount("mean", func(s *model.Severity) *float64 { return &s.Mean })
	claimScale = amount("scale", func(s *model.Severity) *float64 { return &s.Scale })
)

var unknowns = map[string][]unknownOf{
	"exponential": {meanClaim},
	"gamma":       {shape(0.001, 1e6), claimScale},
	"weibull":     {shape(0.05, 1000), claimScale},
	"lognormal": {
		{"meanlog", func(s *model.Severity) *float64 { return &s.MeanLog }, -60, 60, false},
		{"sdlog", func(s *model.Severity) *float64 { return &s.SDLog }, 0.001, 6, false},
	},
	"invgauss": {meanClaim, amount("shape", shape(0, 0).field)},
	"pareto":   {shape(0.05, 1000), claimScale},
	"pareto1":  {shape(0.05, 1e6)},
	"burr": {
		{"shape1", func(s *model.Severity) *float64 { return &s.Shape1 }, 0.01, 1000, false},
		{"shape2", func(s *model.Severity) *float64 { return &s.Shape2 }, 0.05, 200, false},
		claimScale,
	},
	"mixexp": {
		amount("means.1", func(s *model.Severity) *float64 { return &s.Means[0] }),
		amount("means.2", func(s *model.Severity) *float64 { return &s.Means[1] }),
		{"weights.2", func(s *model.Severity) *float64 { return &s.Weights[1] }, 1e-6, 0.999, false},
	},
}

// severitySearch is one family on one Sample.
type severitySearch struct {
	*Sample
	by       string
	base     model.Severity
	unknowns []unknownOf
	scales   []scale
}

func (s *Sample) newSearch(family, by string) severitySearch {
	q := severitySearch{Sample: s, by: by, base: model.Severity{Family: family, Shift: s.Shift}, unknowns: unknowns[family]}
	if family == "pareto1" {
		q.base.Shift, q.base.Min = 0, s.least()
		if q.estimatesLeast() && s.Heaped() && s.intervals[0].From < s.Exact[0] { // the least loss is somewhere in its interval
			const deepest = 1e-6
			means, _ := s.summary()
			lowest := s.intervals[0]
			least := unknownOf{"min", func(s *model.Severity) *float64 { return &s.Min }, max(lowest.From, deepest*lowest.To) / means[0], lowest.To / means[0], true}
			q.base.Min, q.unknowns = 0, append(slices.Clone(q.unknowns), least)
		}
	}
	means, _ := s.summary()
	for _, u := range q.unknowns {
		switch {
		case u.lo < 0:
			q.scales = append(q.scales, linearScale(u.lo, u.hi))
		case u.money:
			q.scales = append(q.scales, logScale(max(u.lo*means[0], 2e-30), min(u.hi*means[0], 5e29)))
		default:
			q.scales = append(q.scales, logScale(u.lo*(1+1e-12), u.hi*(1-1e-12)))
		}
	}
	return q
}

// least returns pareto1's min.
func (s *Sample) least() float64 {
	switch {
	case s.Shift > 0:
		return s.Shift
	case s.Truncate > 0:
		return s.Truncate
	case !s.Banded:
		return s.Exact[0]
	case s.Classes[0].Count == 0:
		return s.Classes[0].To
	}
	return 0
}

// estimatesLeast reports whether pareto1's min is the least loss, and so itself an estimate.
func (q severitySearch) estimatesLeast() bool { return q.base.Min > 0 && q.Floor() == 0 && !q.Banded }

func (q severitySearch) severity(t []float64) model.Severity {
	s := q.base
	if s.Family == "mixexp" {
		s.Means, s.Weights = make([]float64, 2), make([]float64, 2)
	}
	for i, u := range q.unknowns {
		*u.field(&s) = q.scales[i].value(t[i])
	}
	if s.Weights != nil {
		s.Weights[0] = 1 - s.Weights[1]
	}
	return s
}

func (q severitySearch) box() (box search) {
	box.f = func(t []float64) float64 {
		c := q.curve(q.severity(t))
		if q.by == "chi2" {
			chi2, _ := pearson(q.Observed(), q.expected(c), 0)
			return chi2 / 2 / q.N
		}
		return -q.logLik(c) / q.N
	}
	for _, scale := range q.scales {
		box.lo, box.hi = append(box.lo, scale.lo), append(box.hi, scale.hi)
	}
	return box
}

func (q severitySearch) starts() (starts [][]float64) {
	means, cvs := q.summary()
	for _, moments := range [][2]float64{{means[0], cvs[0]}, {means[1], cvs[1]}, {means[0], 3}} {
		s, t := q.base, make([]float64, len(q.unknowns))
		severity.Match(&s, moments[0], moments[1])
		for i, u := range q.unknowns {
			t[i] = q.scales[i].find(*u.field(&s))
			if u.name == "min" {
				t[i] = q.scales[i].find(q.Exact[0])
			}
		}
		starts = append(starts, t)
	}
	return starts
}

func (q severitySearch) refusal() error {
	distinct := len(slices.DeleteFunc(slices.Clone(q.nodes), func(n numeric.Node) bool { return n.Weight == 0 }))
	if q.Banded || q.estimatesLeast() {
		distinct--
	}
	switch family := q.base.Family; {
	case family == "pareto1" && q.base.Min == 0 && len(q.unknowns) == 1:
		return errors.New("it needs a min above 0: give --shift or --truncate")
	case distinct < len(q.unknowns):
		return fmt.Errorf("there are too few different losses or bands to estimate its %d parameters", len(q.unknowns))
	case q.atShift > 0 && !slices.Contains([]string{"exponential", "pareto", "pareto1", "mixexp"}, family):
		return fmt.Errorf("%.0f losses equal the shift, where its density is 0 or infinite; use a slightly smaller shift, or --truncate", q.atShift)
	}
	return nil
}

// Severity fits a family by "ml" or, to bands, by "chi2".
func (s *Sample) Severity(ctx context.Context, family string, settings model.Fit) SeverityFit {
	f := SeverityFit{Result: newResult(family), found: optimum{value: math.Inf(1)}}
	if len(s.nodes) == 0 {
		f.Err = errors.New("every loss equals the shift")
		return f
	}
	q := s.newSearch(family, settings.By)
	if f.search, f.Err = q, q.refusal(); f.Err != nil {
		return f
	}
	var found verdict
	f.found, found = q.box().best(ctx, q.starts(), q.N)
	f.Notes = found.notes()
	if math.IsInf(f.found.value, 1) {
		f.Err = errors.New("no parameters were found that make the observations possible")
		return f
	}
	f.Severity = q.severity(f.found.t)
	f.Curve = s.curve(f.Severity)
	f.describe(settings.Confidence)
	f.LogLik, f.Expected = s.logLik(f.Curve), s.expected(f.Curve)
	if s.Banded {
		f.testClasses(s.Observed(), f.Expected, 0)
		return f
	}
	f.testClasses(s.Observed(), f.Expected, leastExpected)
	if !s.Heaped() {
		f.KS.Statistic, f.AD.Statistic = s.distances(f.Curve)
	}
	return f
}

func (f *SeverityFit) describe(confidence float64) {
	q, o := f.search, f.found
	for i, se := range o.deviations(q.N) {
		f.Estimates = append(f.Estimates, q.scales[i].estimate(q.unknowns[i].name, o.t[i], se, confidence))
		if o.t[i] == q.scales[i].lo || o.t[i] == q.scales[i].hi {
			f.note(q.unknowns[i].name + " has run to the end of its range: the likelihood has no maximum inside this family, and a simpler one will do as well.")
		}
	}
	if f.Free = len(f.Estimates); q.base.Min > 0 {
		f.Estimates = append(f.Estimates, given("min", q.base.Min))
	}
	if q.estimatesLeast() {
		f.Free++
		f.note("Its min is the least loss, which Anderson–Darling's statistic leaves out.")
	}
	if low, high, ok := f.rateInterval(confidence); ok && f.Family == "exponential" {
		e := &f.Estimates[0]
		e.Low, e.High = e.Value/high, e.Value/low
	} else if ok {
		e := &f.Estimates[0]
		e.Low, e.High = e.Value*low, e.Value*high
	}

}
