package calc

import (
	"fmt"
	"math"

	"cumul/calc/internal/approx"
	"cumul/calc/internal/exact"
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
	"cumul/model"
)

// distribution is what every method gives.
type distribution interface {
	CDF(x float64) float64
	Excess(x float64) float64
	Quantile(p float64) float64
}

// outcome is a method's distribution, and how its error is known.
type outcome struct {
	distribution
	// bound returns the error of what has been read. If it is nil, the error
	// is the distance from the best exact method.
	bound func() float64
	// proper means that the cdf rises within [0, 1], but for rounding.
	proper bool
	// aims means that the method should reach exact.Aim.
	aims  bool
	notes []string
}

// method computes a distribution, or says why it does not apply.
type method func(s *study) (outcome, error)

var methods = map[string]method{
	"inversion":        automatic("inversion"),
	"fft":              onLattice("fft"),
	"panjer":           onLattice("panjer"),
	"depril":           automatic("depril"),
	"depril-truncated": truncated(exact.Truncated),
	"kornya":           truncated(exact.Kornya),
	"hipp":             truncated(exact.Hipp),
	"montecarlo":       simulated,
	"normal":           byMoments(approx.Normal),
	"np":               byMoments(approx.NP),
	"gamma":            byMoments(approx.Gamma),
	"lognormal":        byMoments(approx.Lognormal),
	"edgeworth":        byMoments(approx.Edgeworth),
	"laguerre":         byMoments(approx.Laguerre),
	"pearson":          byMoments(approx.Pearson),
	"esscher":          tilted,
}

var engines = map[string]exact.Method{"inversion": exact.Inversion, "fft": exact.FFT, "panjer": exact.Panjer, "depril": exact.DePril}

// computed is an exact method's law, with the total's true mean.
type computed struct {
	*law.Law
	mean numeric.Estimate
}

func (c computed) CDF(x float64) float64      { return 1 - c.Survival(x) }
func (c computed) Quantile(p float64) float64 { return c.Exceeded(1 - p) }

func (c computed) Excess(x float64) float64 {
	if x >= c.Top && x > 0 {
		return 0
	}
	return max(c.mean.Value-c.Limited(x), 0)
}

func automatic(name string) method {
	return func(s *study) (outcome, error) {
		totals, err := s.totals(name)
		if err != nil {
			return outcome{}, err
		}
		return outcome{distribution: computed{totals.Law, s.total().Estimate(1)}, bound: totals.Error, proper: true, aims: true}, nil
	}
}

// onLattice is automatic, unless the user has fixed the step.
func onLattice(name string) method {
	return func(s *study) (outcome, error) {
		settings := s.model.Calc
		if !settings.Step.Set {
			return automatic(name)(s)
		}
		end := s.textbookEnd()
		totals, err := engines[name].Book(s.ctx, exact.Textbook(s.book, settings.Discretize, settings.Step.Value, end))
		if err != nil {
			return outcome{}, err
		}
		mean := totals.Limited(end) + s.truth().Excess(end)
		note := fmt.Sprintf("It uses the textbook lattice of step %g (%s), so its error is its distance from the automatic result.", settings.Step.Value, settings.Discretize)
		return outcome{distribution: computed{totals.Law, numeric.Exact(mean)}, proper: true, notes: []string{note}}, nil
	}
}

// textbookEnd is where a fixed lattice stops: far in the tail, if its limit allows.
func (s *study) textbookEnd() float64 {
	step := s.model.Calc.Step.Value
	return min(4*s.truth().Exceeded(1e-7)+2*step, exact.MostTextbookPoints*step)
}

// signed is one of De Pril's approximations, which are not normalised.
type signed struct{ exact.Measure }

func (m signed) CDF(x float64) float64 {
	if x < 0 {
		return 0
	}
	return m.Mass() - m.Above(x)
}

func (m signed) Excess(x float64) float64 { return m.Limited(math.MaxFloat64) - m.Limited(x) }

func (m signed) Quantile(p float64) float64 {
	sum := 0.0
	for _, atom := range m.List {
		if sum += atom.Mass; sum >= p {
			return atom.Amount
		}
	}
	return null
}

func truncated(t exact.Truncation) method {
	return func(s *study) (outcome, error) {
		measure, err := t.Book(s.ctx, s.book, int(s.model.Calc.Order))
		const rounding = 1e-13
		return outcome{distribution: signed{measure}, bound: func() float64 { return max(measure.Bound, rounding) }}, err
	}
}

// Limits on the random amounts that montecarlo draws: unasked, and at all.
const (
	usualYears  = 100_000
	usualDraws  = 2e8
	mostDraws   = 1e10
	fewestYears = 100
)

func simulated(s *study) (outcome, error) {
	draws := exact.DrawsAYear(s.book)
	years, notes := s.model.Calc.Simulations.Or(math.Floor(min(usualYears, usualDraws/draws))), []string(nil)
	if !s.model.Calc.Simulations.Set && years < usualYears {
		if years < fewestYears {
			return outcome{}, fmt.Errorf("a year has about %.3g claims, too many to simulate unasked; set calc.simulations", draws)
		}
		notes = []string{fmt.Sprintf("It simulated only %.0f years, since each has about %.3g claims; calc.simulations sets more.", years, draws)}
	}
	sample, err := exact.Simulate(s.ctx, s.book, int(years), uint64(s.model.Calc.Seed), func(done float64) { s.options.progress("montecarlo", done) })
	return outcome{distribution: sample, bound: sample.Error, proper: true, notes: notes}, err
}

func byMoments(fit func(approx.Cumulants) (approx.Curve, error)) method {
	return func(s *study) (outcome, error) {
		c, err := fit(s.cumulants())
		result := outcome{distribution: c}
		if c.Form != "" {
			result.notes = []string{"The moments select Pearson's " + c.Form + "."}
		}
		return result, err
	}
}

func tilted(s *study) (outcome, error) {
	c, err := approx.Esscher(s.book, s.cumulants())
	return outcome{distribution: c}, err
}

// checkSettings refuses a step or a number of simulations that is past its limit.
func (s *study) checkSettings() error {
	settings := s.model.Calc
	if settings.Step.Set && (s.chosen("fft") || s.chosen("panjer") || settings.Term.Set) {
		if points := s.truth().Exceeded(1e-3*s.truth().Survival(0)) / settings.Step.Value; points > exact.MostTextbookPoints {
			return &model.FieldError{Path: "calc.step", Reason: fmt.Sprintf("is %g, which needs %.3g lattice points; the limit is %d. Use a larger step, or leave it out",
				settings.Step.Value, points, exact.MostTextbookPoints)}
		}
	}
	if draws := settings.Simulations.Value * exact.DrawsAYear(s.book); s.chosen("montecarlo") && draws > mostDraws {
		return &model.FieldError{Path: "calc.simulations", Reason: fmt.Sprintf("is %.0f, which needs %.3g simulated claims; the limit is %.0g", settings.Simulations.Value, draws, float64(mostDraws))}
	}
	return nil
}
