package fit

import (
	"fmt"
	"math"
	"strings"

	"cumul/calc/internal/edit"
	"cumul/calc/internal/numeric"
	"cumul/calc/internal/severity"
	"cumul/calc/report"
	"cumul/model"
)

// propose puts the chosen fit into the model, in the form that fit.as names.
func (l lossFit) propose(m *model.Model) report.Proposal {
	const steps = 24
	f := l.fits[l.chosen]
	what := "the " + f.Family + " severity"
	rejections := f.Rejections()
	var amounts, cdf []float64
	switch l.settings.As {
	case "steps":
		what += ", as steps,"
		amounts, cdf = severity.Steps(severity.New(f.Severity), steps)
	case "observed":
		what, rejections = "the observed losses, as steps,", nil
		amounts, cdf = l.Steps(steps)
	}
	p, line := newProposal(m, what, rejections)
	p.Set(line+"expected_loss", "")
	l.proposeTerms(&p, m, line)
	path := line + "severity."
	if amounts != nil {
		p.Set(path+"family", "steps")
		p.SetNumbers(path+"shift", 0)
		p.SetNumbers(path+"amounts", amounts...)
		p.SetNumbers(path+"cdf", cdf...)
		return p
	}
	p.Set(path+"family", f.Family)
	p.SetNumbers(path+"shift", f.Severity.Shift)
	if f.Severity.Means != nil {
		p.SetNumbers(path+"means", f.Severity.Means...)
		p.SetNumbers(path+"weights", f.Severity.Weights...)
	}
	for _, e := range f.Estimates {
		if isElement := strings.Contains(e.Name, "."); !isElement {
			proposeEstimate(&p, path, e)
		}
	}
	return p
}

// proposeTerms gives a line that is still the stock one the count, deductible
// and limit that the data imply. A line of the user's own keeps its terms.
func (l lossFit) proposeTerms(p *report.Proposal, m *model.Model, path string) {
	stock := model.New().Lines[0]
	line := stock
	if i := int(m.Fit.Line) - 1; i < len(m.Lines) {
		line = m.Lines[i]
	}
	fitted := severity.New(l.fits[l.chosen].Severity)
	asCurve := l.settings.As != "observed"
	deductible := l.settings.Truncate
	limit := l.Censor - l.settings.Truncate
	seen := 1.0 // the share of the ground-up claims that were recorded
	if asCurve {
		seen = fitted.Survival(l.Truncate)
	}
	stockSeverity := line.Severity.Family == stock.Severity.Family && line.Severity.Mean == stock.Severity.Mean &&
		line.Deductible == 0 && !line.Limit.Set
	stockCount := line.Count.Family == stock.Count.Family && line.Count.Mean == stock.Count.Mean && !line.ExpectedLoss.Set

	var with []string
	if stockSeverity && stockCount {
		with = append(with, l.proposeCount(p, path, seen))
	} else if seen < 1 && deductible > 0 {
		p.Warnings = append(p.Warnings, fmt.Sprintf("The curve is ground-up, so the line's count must be too: "+
			"a count of recorded losses needs multiplying by %.4g.", 1/seen))
	}
	if stockSeverity && deductible > 0 {
		p.SetNumbers(path+"deductible", deductible)
		with = append(with, "a deductible of "+report.Number(deductible))
	}
	if stockSeverity && numeric.Finite(limit) {
		p.SetNumbers(path+"limit", limit)
		line.Limit = model.Some(limit)
		with = append(with, "a limit of "+report.Number(limit))
	}
	if with != nil {
		p.Text += ", with " + strings.Join(with, ", ")
	}
	if !stockSeverity && line.Deductible < deductible {
		p.Warnings = append(p.Warnings, fmt.Sprintf("No loss below %s was recorded, but the line's deductible is %s.",
			report.Number(deductible), report.Number(line.Deductible)))
	}
	if asCurve && !line.Limit.Set && math.IsInf(fitted.Mean(), 1) {
		p.Warnings = append(p.Warnings, "Its mean is infinite, and the line has no limit.")
	}
}

// proposeCount sets a Poisson count of the ground-up claims a year, and describes it.
func (l lossFit) proposeCount(p *report.Proposal, path string, seen float64) string {
	const mostClaims = 1e9
	years := l.years
	if math.IsNaN(years) {
		years = 1
		p.Warnings = append(p.Warnings,
			"The data have no dates, so the count takes them as one year's losses; give --years, or fit the counts.")
	}
	claims := numeric.Significant(min(l.N/years/seen, mostClaims), edit.KeptDigits)
	p.SetNumbers(path+"count.mean", claims)
	if seen < 1 {
		return report.Number(claims) + " ground-up claims a year"
	}
	return report.Number(claims) + " claims a year"
}
