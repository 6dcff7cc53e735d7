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
	// years is how many the losses cover, or null.
	years float64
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
	l.years = m.Fit.Years.Or(null)
	if !m.Fit.Years.Set && losses.Times != nil {
		l.years = math.Floor(slices.Max(losses.Times)) - math.Floor(slices.Min(losses.Times)) + 1
		rest.note("exceedance", fmt.Sprintf("The dates span %.0f calendar years, which the frequencies take as whole; --years sets another period.", l.years))
	}
	l.addExceedance(&rest)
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
	if sample.Pointwise() && options.Partial != nil {
		partial := report()
		partial.Proposals = nil // until the tests that may warn against it are in
		fits := partial.Tables[0]
		fits.Columns[fits.Column("ks_p")].Pending, fits.Columns[fits.Column("ad_p")].Pending = true, true
		options.Partial(partial)
	}
	numeric.Each(ctx, len(families), func(i int) { l.fits[len(families)-1-i].Bootstrap(ctx) })
	if sample.Pointwise() {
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

func (l lossFit) addExceedance(r *Report) {
	at, years, confidence := l.settings.At, l.years, l.settings.Confidence
	if len(at) == 0 {
		_, middle, hi := l.extent()
		at = roundNumbers(middle, hi, 0, 4, true)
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
	if r.Tables = append(r.Tables, t); l.settings.Truncate > l.Shift {
		r.note("exceedance", "The probabilities are for a loss that passes the truncation point. The parameters are ground-up, so a model needs the ground-up count, and the deductible.")
	}
}

func (r *Report) addChecks(checks []fit.Check, sorted bool) {
	if sorted {
		r.inform("checks", "The file is sorted by size, so the tests that need the order of a year's losses are left out.")
	}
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
	rejections := f.Rejections()
	if l.settings.As == "observed" {
		rejections = nil
	}
	p, line := proposeFit(m, what, rejections)
	l.proposeTerms(&p, m, line)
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

// proposeTerms gives a line that is still the stock one the count, deductible
// and limit that the data imply. A line of the user's own keeps its terms.
func (l lossFit) proposeTerms(p *Proposal, m *model.Model, path string) {
	stock := model.New().Lines[0]
	line := stock
	if i := int(m.Fit.Line) - 1; i < len(m.Lines) {
		line = m.Lines[i]
	}
	f, deductible, limit := l.fits[l.chosen], l.settings.Truncate, l.Censor-l.settings.Truncate
	seen := severity.New(f.Severity).Survival(l.Truncate) // the share of ground-up claims that were recorded
	if l.settings.As == "observed" {
		seen = 1
	}
	newSeverity := line.Severity.Family == stock.Severity.Family && line.Severity.Mean == stock.Severity.Mean && line.Deductible == 0 && !line.Limit.Set
	newCount := newSeverity && line.Count.Family == stock.Count.Family && line.Count.Mean == stock.Count.Mean && !line.ExpectedLoss.Set
	var with []string
	if newCount {
		with = append(with, l.proposeCount(p, path, seen))
	} else if seen < 1 && deductible > 0 {
		p.Warnings = append(p.Warnings, fmt.Sprintf("The curve is ground-up, so the line's count must be too: a count of recorded losses needs multiplying by %.4g.", 1/seen))
	}
	if newSeverity && deductible > 0 {
		p.setNumbers(path+"deductible", deductible)
		with = append(with, "a deductible of "+plain(deductible))
	}
	if newSeverity && numeric.Finite(limit) {
		p.setNumbers(path+"limit", limit)
		line.Limit, with = model.Some(limit), append(with, "a limit of "+plain(limit))
	}
	if !newSeverity && line.Deductible < deductible {
		p.Warnings = append(p.Warnings, "No loss below "+plain(deductible)+" was recorded, but the line's deductible is "+plain(line.Deductible)+".")
	}
	if with != nil {
		p.Text += ", with " + strings.Join(with, ", ")
	}
	if l.settings.As != "observed" && !line.Limit.Set && math.IsInf(severity.New(f.Severity).Mean(), 1) {
		p.Warnings = append(p.Warnings, "Its mean is infinite, and the line has no limit.")
	}
}

// proposeCount sets a Poisson count of the ground-up claims a year, and describes it.
func (l lossFit) proposeCount(p *Proposal, path string, seen float64) string {
	const mostClaims = 1e9
	years := l.years
	if math.IsNaN(years) {
		years = 1
		p.Warnings = append(p.Warnings, "The data have no dates, so the count takes them as one year's losses; give --years, or fit the counts.")
	}
	claims := numeric.Significant(min(l.N/years/seen, mostClaims), keptDigits)
	p.setNumbers(path+"count.mean", claims)
	if seen < 1 {
		return plain(claims) + " ground-up claims a year"
	}
	return plain(claims) + " claims a year"
}
