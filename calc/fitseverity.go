package calc

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"cumul/calc/internal/fit"
	"cumul/calc/internal/numeric"
	"cumul/calc/internal/severity"
	"cumul/model"
)

var usualSeverities = []string{"exponential", "gamma", "weibull", "lognormal", "invgauss", "pareto", "pareto1", "burr", "mixexp"}

// lossFit is the families fitted to one sample of losses.
type lossFit struct {
	*fit.Sample
	settings model.Fit
	fits     []fit.SeverityFit
	results  []*fit.Result
	chosen   int
}

func fitSeverity(ctx context.Context, m *model.Model, losses model.Losses, options Options) (Report, error) {
	sample, err := fit.NewSample(losses, m.Fit)
	if err != nil {
		return Report{}, err
	}
	families := m.Fit.Families
	if len(families) == 0 {
		families = usualSeverities
	}
	l := lossFit{Sample: sample, settings: m.Fit, fits: make([]fit.SeverityFit, len(families)), results: make([]*fit.Result, len(families))}
	numeric.Each(ctx, len(families), func(i int) {
		l.fits[i] = sample.Severity(ctx, families[i], m.Fit)
		l.results[i] = &l.fits[i].Result
	})
	if l.chosen, err = chosenFit(l.results, m.Fit.Use); err != nil {
		return Report{}, err
	}
	var rest Report
	l.addExceedance(&rest, losses.Times)
	if losses.Times != nil {
		rest.addChecks(fit.Checks(losses.Times, losses.Amounts))
	}
	if options.Plots {
		rest.Plots = l.plots()
	}
	report := func() Report {
		r := Report{Title: m.Title, Proposals: []Proposal{l.propose(m)}}
		r.noteData(losses.Notes)
		r.note("data", sample.Notes...)
		r.addFits(l.results, l.chosen, m.Fit.Use, bandClasses(sample.Classes), sample.Observed())
		r.join(rest)
		return r
	}
	if !sample.Banded && options.Partial != nil {
		partial := report()
		fits := partial.Tables[0]
		fits.Columns[fits.Column("ks_p")].Pending, fits.Columns[fits.Column("ad_p")].Pending = true, true
		options.Partial(partial)
	}
	numeric.Each(ctx, len(families), func(i int) { l.fits[len(families)-1-i].Bootstrap(ctx) })
	if !sample.Banded {
		rest.inform("fits", fmt.Sprintf("ks_p and ad_p come from %d simulated samples, each fitted afresh; 0.005 means that or less.", fit.Resamples))
	}
	return report(), nil
}

func bandClasses(bands []model.Band) []Cell {
	cells := make([]Cell, len(bands))
	for i, b := range bands {
		if cells[i].Text = plain(b.From) + " to " + plain(b.To); math.IsInf(b.To, 1) {
			cells[i].Text = plain(b.From) + "+"
		}
	}
	return cells
}

// extent returns a low, a middle and a high loss.
func (l lossFit) extent() (lo, middle, hi float64) {
	if l.Banded {
		return l.Classes[0].To, l.Classes[len(l.Classes)/2].From, l.Classes[len(l.Classes)-1].From
	}
	return l.Exact[0], l.Exact[len(l.Exact)/2], l.Exact[len(l.Exact)-1]
}

func (l lossFit) addExceedance(r *Report, times []float64) {
	at, years, confidence := l.settings.At, l.settings.Years.Or(null), l.settings.Confidence
	if len(at) == 0 {
		_, middle, hi := l.extent()
		at = roundNumbers(middle, hi, 0, 4, true)
	}
	if !l.settings.Years.Set && times != nil {
		years = math.Floor(slices.Max(times)) - math.Floor(slices.Min(times)) + 1
		r.note("exceedance", fmt.Sprintf("The dates span %.0f calendar years, which the frequencies take as whole; --years sets another period.", years))
	}
	t := newTable("exceedance", "Exceedance, frequency a year and return period", 2, slices.Concat(columns(Label, "family"), columns(Amount, "x"),
		columns(Small, "probability", "low", "high"), optional(columns(Small, "frequency", "frequency_low", "frequency_high")),
		optional(columns(Expectation, "return_period", "return_low", "return_high")))...)
	fewest, most := fit.PoissonInterval(l.N, confidence)
	for _, i := range ranked(l.results) {
		for _, x := range at {
			if f := &l.fits[i]; f.Err == nil {
				p, low, high := f.Exceedance(x, confidence)
				frequency, rare, often := p*l.N/years, low*fewest/years, high*most/years
				if p > 1 {
					p, low, high = null, null, null
				}
				t.add(label(f.Family), x, p, low, high, frequency, rare, often, 1/frequency, 1/often, 1/rare)
			}
		}
	}
	if r.Tables = append(r.Tables, t); l.Truncate > l.Shift {
		r.note("exceedance", "The probabilities are for a loss that passes the truncation point. The parameters are ground-up, so a model needs the ground-up count, and the deductible.")
	}
}

func (r *Report) addChecks(checks []fit.Check) {
	t := newTable("checks", "Checks of independence: a small p is a warning", 2, slices.Concat(columns(Label, "test", "of"), columns(Ratio, "statistic", "p"))...)
	for _, c := range checks {
		t.add(label(c.Name, c.Question), c.Statistic, c.P)
	}
	if checks != nil {
		r.Tables = append(r.Tables, t)
	}
}

func (l lossFit) propose(m *model.Model) Proposal {
	const steps = 24
	f, what := l.fits[l.chosen], "the "+l.fits[l.chosen].Family+" severity"
	var amounts, cdf []float64
	switch l.settings.As {
	case "steps":
		what += ", as steps,"
		amounts, cdf = severity.Steps(severity.New(f.Severity), steps)
	case "observed":
		what = "the observed losses, as steps,"
		amounts, cdf = l.Steps(steps)
	}
	p, line := proposeFit(m, what)
	line += "severity."
	if amounts != nil {
		p.set(line+"family", "steps")
		p.setNumbers(line+"shift", 0)
		p.setNumbers(line+"amounts", amounts...)
		p.setNumbers(line+"cdf", cdf...)
		return p
	}
	p.set(line+"family", f.Family)
	p.setNumbers(line+"shift", f.Severity.Shift)
	if f.Severity.Means != nil {
		p.setNumbers(line+"means", f.Severity.Means...)
		p.setNumbers(line+"weights", f.Severity.Weights...)
	}
	for _, e := range f.Estimates {
		if !strings.Contains(e.Name, ".") {
			p.setEstimate(line, e)
		}
	}
	return p
}
