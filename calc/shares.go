package calc

import (
	"slices"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/exact"
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// addShares adds each line's share of the mean and of TVaR: its expected loss
// in the years that make up the tail. E[L; S > x] is E L times the chance that
// the total exceeds x when line L is drawn in proportion to its size.
func (s *study) addShares(r *Report) {
	const mostLines = 20
	names, truth := s.names(), s.truth()
	if len(names) < 2 || !s.options.wants("shares") {
		return
	}
	if len(names) > mostLines {
		r.note("shares", "The lines' shares of TVaR are computed for at most 20 lines.")
		return
	}
	biased := make([]*law.Law, len(s.book.Lines))
	numeric.Each(s.ctx, len(biased), func(i int) { biased[i] = s.sizeBiased(i) })
	t := newTable("shares", "Each line's share of the mean and of TVaR", 2,
		Column{Name: "name"}, Column{Name: "p", Unit: Plain}, Column{Name: "mean", Unit: Amount}, Column{Name: "mean_share", Unit: Ratio},
		Column{Name: "tvar", Unit: Amount}, Column{Name: "tvar_share", Unit: Ratio})
	for _, p := range s.model.Calc.Levels {
		at := truth.Quantile(p)
		below := at * (1 - 1000*law.Tie)
		weight := 0.0 // of the years at the quantile itself, if it has a mass
		if jump := truth.Survival(below) - truth.Survival(at); jump > 1e-7 && at > 0 {
			weight = numeric.Clamp((1-p-truth.Survival(at))/jump, 0, 1)
		}
		whole := s.figures().tvar(p)
		left := whole
		for i, name := range names {
			mean, part := s.moments()[i].Estimate(1), left
			if i < len(biased) {
				chance := biased[i].Chance(below).Times(weight).Plus(biased[i].Chance(at).Times(1 - weight))
				part = mean.Product(chance).Times(1 / (1 - p))
				part.Error += min(at, whole.Value) * truth.SurvivalError(at) / (1 - p) // for the years on the wrong side of the quantile
			}
			t.addEstimates(label(name), numeric.Exact(p), mean, mean.Over(s.total().Estimate(1)), part, part.Over(whole))
			left = left.Minus(part)
		}
	}
	r.Tables = append(r.Tables, t)
}

func (s *study) sizeBiased(i int) *law.Law {
	parts := slices.Clone(s.best().Parts)
	part, mean := parts[i], s.moments()[i].Cumulant(1)
	if !(mean > 1e-8*s.mean()) { // its share is lost in the others' error
		return s.best().Law
	}
	method := exact.FFT
	if reducible, ok := part.Count.(count.Reducible); ok {
		parts[i].Count = reducible.Others()
		parts = append(parts, book.Part{Count: count.One, Claim: part.Claim.SizeBiased(mean / count.Mean(part.Count))})
	} else {
		parts[i] = book.Part{Count: count.One, Claim: must(method.Sum(s.ctx, part)).SizeBiased(mean)}
	}
	return must(method.Before(s.book.Mixing.SizeBiased()).Sum(s.ctx, parts...)).Mixed(s.book.Mixing.SizeBiased())
}

// must returns the result of a Fourier method. Those apply to every model, so
// the only error is cancellation, which guard reports.
func must[T exact.Total | exact.Totals](total T, err error) T {
	if err != nil {
		panic(err)
	}
	return total
}
