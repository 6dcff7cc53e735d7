package aggregate

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"cumul/calc/internal/law"
	"cumul/calc/internal/memo"
	"cumul/calc/internal/numeric"
	"cumul/calc/report"
)

// addShares adds each line's share of the mean and of TVaR: its expected loss in the years that make up the tail. The
// portfolio takes what the lines leave. The gap from a line's TVaR alone to its share is its diversification.
func (a analysis) addShares(r *report.Report) {
	names, levels := a.Names(), a.Model.Calc.Levels
	biased, err := a.Biased()
	if err != nil {
		return
	}
	quantiles := make([]numeric.Estimate, len(levels))
	for k, p := range levels {
		quantiles[k] = a.Figures().Quantile(p)
	}
	alone, parts := make([][]numeric.Estimate, len(names)), make([][]numeric.Estimate, len(names))
	numeric.Each(a.Context, 2*len(names), func(job int) {
		i := job / 2
		if job%2 == 1 {
			alone[i] = a.tvarAlone(i)
		}
		for k := 0; job%2 == 0 && i < len(biased) && k < len(levels); k++ {
			parts[i] = append(parts[i], a.tailShare(biased[i], i, levels[k], quantiles[k].Value))
		}
	})
	if a.Context.Err() != nil {
		return
	}
	t := report.NewTable("shares", "Each line's share of the mean and of TVaR", 2,
		report.Label.Columns("name"), report.Plain.Columns("p"),
		report.Amount.Columns("mean"), report.Ratio.Columns("mean_share"),
		report.Amount.Columns("tvar"), report.Ratio.Columns("tvar_share"), report.Amount.Columns("tvar_alone", "diversification"))
	bars := report.Plot{
		ID: "shares", Title: "Capital: TVaR " + report.Number(100*a.Model.Calc.KeyLevel()) + "%", Bars: names,
		Y: report.Axis{Label: "TVaR"}, Series: []report.Series{{Name: "alone"}, {Name: "share of the total's"}},
	}
	for k, p := range levels {
		whole := a.Figures().TVaRFrom(p, quantiles[k])
		left := whole
		for i, name := range names {
			mean, part := a.Moments()[i].Estimate(1), left
			if i < len(biased) {
				part = parts[i][k]
			}
			t.AddEstimates(report.Labels(name), numeric.Exact(p), mean, mean.Over(a.Total().Estimate(1)), part, part.Over(whole), alone[i][k], alone[i][k].Minus(part))
			left = left.Minus(part)
			if k == slices.Index(levels, a.Model.Calc.KeyLevel()) {
				bars.Series[0].Y = append(bars.Series[0].Y, alone[i][k].Value)
				bars.Series[1].Y = append(bars.Series[1].Y, part.Value)
			}
		}
	}
	r.Add(t)
	if a.request.Plots && len(levels) > 0 {
		r.Draw(bars)
	}
}

// tailShare returns E[line i; the year is among the worst 1 − p]/(1 − p), given the total biased by that line.
func (a analysis) tailShare(biased *law.Law, i int, p, quantile float64) numeric.Estimate {
	truth := a.Truth()
	chance := biased.Chance(quantile)
	if weight := tailShareOfAtom(truth.Law, quantile, p); weight > 0 {
		chance = biased.Chance(law.JustBelow(quantile)).Times(weight).Plus(chance.Times(1 - weight))
	}
	part := a.Moments()[i].Estimate(1).Product(chance).Times(1 / (1 - p))
	misplaced := truth.SurvivalError(quantile) // the years on the wrong side of the quantile
	part.Error += quantile * misplaced / (1 - p)
	return part
}

// tvars are a line's own TVaR at each level.
type tvars []numeric.Estimate

// Size implements memo.Sized.
func (t tvars) Size() int { return 100 + 16*len(t) }

var tvarsAlone = memo.Cache[tvars]{Budget: 1 << 20}

// tvarAlone keeps its result for a gross line, so that an edit to another line does not repeat it.
func (a analysis) tvarAlone(i int) []numeric.Estimate {
	compute := func() (all tvars, err error) {
		figures := a.Alone(i).Figures()
		for _, p := range a.Model.Calc.Levels {
			all = append(all, figures.TVaR(p))
		}
		return all, a.Context.Err()
	}
	if a.Summed != a.Book || i == len(a.Book.Lines) || a.IsRough() {
		all, _ := compute() // a cancelled report is not shown
		return all
	}
	key := sha256.Sum256(fmt.Append(nil, a.Model.Lines[i].Key(), a.Model.Mixing, a.Model.Contagion, a.Model.Calc.Levels, a.Reference))
	all, _ := tvarsAlone.Get(key, compute)
	return all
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
