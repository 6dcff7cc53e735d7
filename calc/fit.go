package calc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"cumul/calc/internal/fit"
	"cumul/calc/internal/numeric"
	"cumul/model"
)

// Fit fits the data that m.Observed returned, as m.Fit says. For counts and
// severities the tables are fits, parameters and expected, with h, or
// exceedance and checks; the first proposal puts the chosen fit into the model.
// For loss ratios they are variance, companies and years.
func Fit(ctx context.Context, m *model.Model, data model.Observed, options Options) (Report, error) {
	return guard(ctx, nil, func() (r Report, err error) {
		switch err = m.Validate(); {
		case err != nil:
		case len(data.Counts.Classes) > 0:
			r, err = fitCounts(ctx, m, data.Counts, options)
		case len(data.Losses.Amounts)+len(data.Losses.Bands) > 0:
			r, err = fitSeverity(ctx, m, data.Losses, options)
		case len(data.Ratios.Rows) > 0:
			r, err = fitRatios(m, data.Ratios, options)
		default:
			err = model.ErrNoData
		}
		return r, err
	})
}

// ranked returns the indices of the results, from the least AIC to those that failed.
func ranked(results []*fit.Result) []int {
	order := make([]int, len(results))
	for i := range order {
		order[i] = i
	}
	aic := func(i int) float64 {
		if r := results[i]; r.Err == nil && !math.IsNaN(r.AIC()) {
			return r.AIC()
		}
		return math.Inf(1)
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(aic(i), aic(j)) })
	return order
}

// chosenFit returns the index of the result that goes into the model. It is an error if every family failed.
func chosenFit(results []*fit.Result, use string) (int, error) {
	best := ranked(results)[0]
	if results[best].Err != nil && len(results) == 1 {
		return 0, fmt.Errorf("%s cannot be fitted: %w", results[best].Family, results[best].Err)
	} else if results[best].Err != nil {
		return 0, errors.New("no family can be fitted: " + results[best].Err.Error())
	}
	if i := slices.IndexFunc(results, func(r *fit.Result) bool { return strings.EqualFold(r.Family, use) && r.Err == nil }); i >= 0 {
		return i, nil
	}
	return best, nil
}

// addFits adds the tables that counts and severities share.
func (r *Report) addFits(results []*fit.Result, chosen int, use string, classes []Cell, observed []float64) {
	fits := newTable("fits", "Families, best first", 1, slices.Concat(columns(Label, "family"), columns(Expectation, "loglik", "aic", "chi2"),
		columns(Whole, "df"), optional(columns(Ratio, "chi2_p", "ks", "ks_p", "ad", "ad_p")))...)
	parameters := newTable("parameters", "Parameters", 2, slices.Concat(columns(Label, "family", "name"), columns(Plain, "value", "se", "low", "high"))...)
	expected := newTable("expected", "Observed against expected", 1, Column{Name: "class", Unit: Whole}, Column{Name: "observed", Unit: Plain})
	for i, class := range classes {
		expected.Rows = append(expected.Rows, []Cell{class, {Number: observed[i]}})
	}
	for _, i := range ranked(results) {
		f := results[i]
		if f.Err != nil {
			fits.add(label(f.Family), slices.Repeat([]float64{null}, len(fits.Columns)-1)...)
			r.note(f.Family, "It cannot be fitted: "+f.Err.Error()+".")
			continue
		}
		fits.add(label(f.Family), f.LogLik, f.AIC(), f.Chi2.Statistic, f.DF, f.Chi2.P, f.KS.Statistic, f.KS.P, f.AD.Statistic, f.AD.P)
		for _, e := range f.Estimates {
			parameters.add(label(f.Family, e.Name), e.Value, e.SE, e.Low, e.High)
		}
		expected.addColumn(f.Family, Expectation)
		for k, e := range f.Expected {
			expected.Rows[k] = append(expected.Rows[k], Cell{Number: e})
		}
		r.note(f.Family, f.Notes...)
	}
	if use != "" && !strings.EqualFold(use, results[chosen].Family) {
		r.note("fit.use", fmt.Sprintf("%.40q is not among the fitted families, so %s is used.", use, results[chosen].Family))
	}
	r.Tables = append(r.Tables, fits, parameters, expected)
}

// plotted returns the few results that a plot shows: the chosen one, and then the best.
func plotted(results []*fit.Result, chosen int) []int {
	const most = 3
	order := slices.DeleteFunc(ranked(results), func(i int) bool { return i == chosen || results[i].Err != nil })
	return append([]int{chosen}, order[:min(len(order), most-1)]...)
}

// proposeFit starts a proposal for the line that takes the fit, and returns that line's path.
func proposeFit(m *model.Model, what string, rejections []string) (p Proposal, line string) {
	if rejections != nil {
		p.Warnings = []string{"The data reject this fit: " + strings.Join(rejections, ", ") + "."}
	}
	n := min(int(m.Fit.Line), len(m.Lines)+1)
	if p.Text = fmt.Sprintf("put %s into line %d", what, n); n > len(m.Lines) {
		p.add("line")
	}
	line = fmt.Sprintf("line.%d.", n)
	p.set(line+"expected_loss", "")
	return p, line
}

func (p *Proposal) setEstimate(prefix string, e fit.Estimate) {
	if e.Name != "trials" && e.Name != "min" {
		e.Value = numeric.Significant(e.Value, keptDigits)
	}
	p.setNumbers(prefix+e.Name, e.Value)
}

// noteData adds a reader's notes. The first says what was read, and the others warn.
func (r *Report) noteData(notes []string) {
	r.inform("data", notes[:min(len(notes), 1)]...)
	r.note("data", notes[min(len(notes), 1):]...)
}
