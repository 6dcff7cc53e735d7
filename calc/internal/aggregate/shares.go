package aggregate

import (
	"errors"
	"slices"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/exact"
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
	"cumul/calc/report"
)

// addShares adds each line's share of the mean and of TVaR: its expected loss in the years that make up the tail.
//
// For a line L of the total S, E[L; S > x] = E L·P(S* > x), where S* is the total
// when L is drawn in proportion to its size (Furman and Landsman, 2005).
// The portfolio takes what the lines leave.
func (a analysis) addShares(r *report.Report) {
	const mostLines = 20
	names, truth := a.Names(), a.Truth()
	if len(names) > mostLines {
		r.Warn("shares", "The lines' shares of TVaR are computed for at most 20 lines.")
		return
	}
	biased := make([]*law.Law, len(a.Book.Lines))
	errs := make([]error, len(biased))
	numeric.Each(a.Context, len(biased), func(i int) { biased[i], errs[i] = a.sizeBiased(i) })
	if errors.Join(append(errs, a.Context.Err())...) != nil { // fft applies to every model, so it was cancelled
		return
	}
	t := report.NewTable("shares", "Each line's share of the mean and of TVaR", 2,
		report.Label.Columns("name"), report.Plain.Columns("p"),
		report.Amount.Columns("mean"), report.Ratio.Columns("mean_share"),
		report.Amount.Columns("tvar"), report.Ratio.Columns("tvar_share"))
	for _, p := range a.Model.Calc.Levels {
		at := truth.Quantile(p)
		weight := tailShareOfAtom(truth.Law, at, p)
		whole := a.Figures().TVaR(p)
		left := whole
		for i, name := range names {
			mean, part := a.Moments()[i].Estimate(1), left
			if i < len(biased) {
				from := biased[i].Chance(law.JustBelow(at)).Times(weight)
				above := biased[i].Chance(at).Times(1 - weight)
				part = mean.Product(from.Plus(above)).Times(1 / (1 - p))
				misplaced := truth.SurvivalError(at) // the years on the wrong side of the quantile
				part.Error += min(at, whole.Value) * misplaced / (1 - p)
			}
			meanShare := mean.Over(a.Total().Estimate(1))
			t.AddEstimates(report.Labels(name), numeric.Exact(p), mean, meanShare, part, part.Over(whole))
			left = left.Minus(part)
		}
	}
	r.Add(t)
}

// tailShareOfAtom returns the share of a mass at the quantile that belongs to the worst 1 − p of the years.
func tailShareOfAtom(total *law.Law, quantile, p float64) float64 {
	const leastJump = 1e-7 // a smaller one may be the method's error
	jump := total.Survival(law.JustBelow(quantile)) - total.Survival(quantile)
	if !(jump > leastJump && quantile > 0) {
		return 0
	}
	return numeric.Clamp((1-p-total.Survival(quantile))/jump, 0, 1)
}

// sizeBiased returns the total when line i, and so the shared 1/β, is drawn in proportion to its size.
// For a count that stays in its family, that is one size-biased claim beside the others.
func (a analysis) sizeBiased(i int) (*law.Law, error) {
	const negligible = 1e-8 // a line with so small a share of the mean is lost in the others' error
	parts := slices.Clone(a.Best().Parts)
	part, mean := parts[i], a.Moments()[i].Cumulant(1)
	if !(mean > negligible*a.Mean()) {
		return a.Best().Law, nil
	}
	if reducible, ok := part.Count.(count.Reducible); ok {
		parts[i].Count = reducible.Others()
		claim := part.Claim.SizeBiased(mean / count.Mean(part.Count))
		parts = append(parts, book.Part{Count: count.One, Claim: claim})
	} else {
		year, err := exact.FFT.Sum(a.Context, part)
		if err != nil {
			return nil, err
		}
		parts[i] = book.Part{Count: count.One, Claim: year.SizeBiased(mean)}
	}
	mixing := a.Book.Mixing.SizeBiased()
	sum, err := exact.FFT.Before(mixing).Sum(a.Context, parts...)
	if err != nil {
		return nil, err
	}
	return sum.Mixed(mixing), nil
}
