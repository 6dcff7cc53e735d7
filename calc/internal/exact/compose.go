package exact

import (
	"context"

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
		if !outOfReach(totals.Gross[i], line.Attachment) {
			paid = totals.Gross[i].Layer(line.Attachment, line.Limit)
		}
		totals.Parts[i] = book.Part{Count: count.One, Claim: paid}
		errs = append(errs, inner.Error, func() float64 { return 2 * totals.Gross[i].Noise })
	}
	outer, err := m.Before(b.Mixing).Sum(ctx, totals.Parts...)
	if err != nil {
		return totals, err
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
