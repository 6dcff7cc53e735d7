package exact

import (
	"context"
	"slices"
	"sync"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/law"
)

// Totals is the distribution of a book's total, with what it was built from.
type Totals struct {
	Total
	// Gross holds each line's total after its mixing and before its aggregate
	// terms. It is nil for a plain line, which is not computed alone.
	Gross []*law.Law
	// Parts are the independent parts of the total before the shared mixing: the lines in order, then the portfolio.
	Parts []book.Part
}

// Book returns the distribution of a book's total. A line with mixing or
// aggregate terms is computed first, and enters the sum as one claim, as in
// Heckman and Meyers' section 11. The errors of the stages add.
func (m Method) Book(ctx context.Context, b *book.Book) (Totals, error) {
	stages := 1
	for _, line := range b.Lines {
		if !line.Plain() {
			stages++
		}
	}
	if !b.Plain() {
		m = m.Within(max(0.8*m.aim()/float64(stages), 2e-8))
	}
	totals := Totals{Gross: make([]*law.Law, len(b.Lines)), Parts: b.Parts()}
	var errs []func() float64
	for i, line := range b.Lines {
		if line.Plain() {
			continue
		}
		inner, err := m.Before(line.Mixing).Sum(ctx, line.Part)
		if err != nil {
			return totals, err
		}
		totals.Gross[i] = inner.Mixed(line.Mixing)
		paid := law.Discrete(nil)
		if !totals.Gross[i].OutOfReach(line.Attachment) {
			paid = totals.Gross[i].Layer(line.Attachment, line.Limit)
		}
		totals.Parts[i] = book.Part{Count: count.One, Claim: paid}
		errs = append(errs, inner.Error, func() float64 { return 2 * totals.Gross[i].Noise })
	}
	outer, err := m.Before(b.Mixing).Sum(ctx, totals.Parts...)
	if err != nil {
		return totals, err
	}
	if !slices.ContainsFunc(totals.Parts, func(p book.Part) bool { return p.Claim == outer.Law }) {
		outer.Errors = withInner(outer.Law, totals.Parts, errs)
	}
	if errs = append(errs, outer.Error); !b.Mixing.None() {
		errs = append(errs, func() float64 { return totals.Noise })
	}
	totals.Total = Total{outer.Mixed(b.Mixing), func() (sum float64) {
		for _, part := range errs {
			sum += part()
		}
		return min(sum, 1)
	}}
	return totals, nil
}

// withInner returns the errors of a sum, with those of the computed totals among
// its parts. An error at any amount of a part can reach any amount of the sum.
// But one that is at most a share of the part's survival function is at most that share of the sum's.
func withInner(sum *law.Law, parts []book.Part, inner []func() float64) *law.Errors {
	// The parts' errors are probed from the chance body down to floor, which is added outright.
	const body, floor = 1e-2, 2e-10
	own := sum.Errors
	if inner == nil {
		return own
	}
	type probed struct{ share, area float64 }
	probe := sync.OnceValue(func() (all probed) {
		for _, part := range parts {
			claim, share := part.Claim, 0.0
			if claim.Errors == nil {
				continue
			}
			for chance := body; chance > 10*floor; chance /= 10 {
				share = max(share, (claim.SurvivalError(claim.Exceeded(chance))-floor)/chance)
			}
			all.share += share
			all.area += 2 * claim.LimitedError(claim.Exceeded(body/10))
		}
		return all
	})
	return &law.Errors{
		Survival: func(x float64) float64 {
			share, worst := probe().share, 0.0
			for _, err := range inner {
				worst += err()
			}
			return own.Survival(x) + min(worst, (share+worst/body)*sum.Survival(x)+floor*float64(len(inner)))
		},
		Limited: func(x float64) float64 { return own.Limited(x) + probe().area },
	}
}
