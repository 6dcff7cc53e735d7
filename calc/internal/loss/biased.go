package loss

import (
	"context"
	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/exact"
	"cumul/calc/internal/grid"
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
	"errors"
	"slices"
)

// Biased returns, for each line L of a book's total S, the total S* when L is drawn in proportion to its size. Then
// E[L; S > x] = E L·P(S* > x) (Furman and Landsman, 2005). The error is the context's.
func (v *View) Biased() ([]*law.Law, error) {
	const negligible = 1e-8 // a line with so small a share of the mean is lost in the others' error
	all := make([]*law.Law, len(v.Summed.Lines))
	errs := make([]error, len(all))
	numeric.Each(v.Context, len(all), func(i int) {
		all[i] = v.Best().Law
		if mean := v.Moments()[i].Cumulant(1); mean > negligible*v.Mean() {
			var total grid.Total
			total, errs[i] = biased(v.Context, v.aimed(exact.FFT), v.Summed, v.Best(), i, mean)
			all[i] = total.Law
		}
	})
	return all, errors.Join(append(errs, v.Context.Err())...)
}

func biased(ctx context.Context, method grid.Method, b *book.Book, joined Joined, i int, mean float64) (grid.Total, error) {
	if f, given, ok := outerFactor(b); ok {
		tail := b.Tail()
		tail.Index--
		return average(ctx, method.Aim(), f, b.HasCuts(), tail, func(value float64) (node, error) {
			known := given(value)
			own, err := Compute(ctx, method, known)
			if err != nil {
				return node{}, err
			}
			ownMean := momentsOf(ctx, known, func() Joined { return own })[i].Cumulant(1)
			if !(ownMean > 0) {
				return node{own.Total, 0}, nil
			}
			total, err := biased(ctx, method.Within(method.Aim()/2), known, own, i, ownMean)
			return node{total, ownMean / mean}, err
		})
	}
	if ctx.Err() != nil {
		return grid.Total{}, ctx.Err()
	}
	lines, portfolio, err := biasedLines(ctx, method, b, joined, i, mean)
	if err != nil {
		return grid.Total{}, err
	}
	sum, err := Join(ctx, method, lines, portfolio, b.Mixing.SizeBiased()) // the shared 1/β is drawn by size too
	return sum.Total, err
}

// biasedLines returns the parts of S*, before the shared mixing. For a count that stays in its family, the line is one
// claim drawn by size, beside the others.
func biasedLines(ctx context.Context, method grid.Method, b *book.Book, joined Joined, i int, mean float64) ([]Line, []book.Part, error) {
	const manyLines = 6
	if b.Copula != nil {
		return []Line{asOneClaim(joined.Copula.Biased(i, mean), joined.Copula.Error)}, b.PolicyParts(), nil
	}
	lines, own := slices.Clone(joined.Lines), b.Lines[i].Part
	if b.Contagion > 0 { // the lines have been merged
		i = 0
	} else {
		own = lines[i].Part
	}
	reducible, ok := lines[i].Count.(count.Reducible)
	if !ok {
		year, err := method.Sum(ctx, own)
		if err != nil {
			return nil, nil, err
		}
		lines[i] = asOneClaim(year.SizeBiased(mean))
		return lines, b.PolicyParts(), nil
	}
	extra := Line{Part: book.Part{Count: count.One, Claim: own.Claim.SizeBiased(mean / count.Mean(own.Count))}}
	if more, ok := count.More(lines[i].Count); ok && len(lines) > manyLines { // S* is then S, and that many more claims
		return []Line{asOneClaim(joined.Unmixed.Law, joined.Unmixed.Error), extra, {Part: book.Part{Count: more, Claim: own.Claim}}}, nil, nil
	}
	lines[i].Count = reducible.Others()
	return append(lines, extra), b.PolicyParts(), nil
}
