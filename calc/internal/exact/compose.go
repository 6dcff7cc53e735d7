package exact

import (
	"context"
	"math"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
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
		totals.Parts[i] = book.Part{Count: count.One, Claim: totals.Gross[i].Layer(line.Attachment, line.Limit)}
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

// Moments are the cumulants of a loss.
type Moments struct {
	Cumulants numeric.Taylor
	// Index is the order from which they are infinite.
	Index float64
}

// Cumulant returns the k-th cumulant, or +Inf.
func (m Moments) Cumulant(k int) float64 {
	if v := m.Cumulants.Derivative(k); float64(k) < m.Index && numeric.Finite(v) {
		return v
	}
	return math.Inf(1)
}

// SD returns the standard deviation.
func (m Moments) SD() float64 {
	mean, variance := m.Cumulant(1), m.Cumulant(2)
	if variance < 1e-15*mean*mean { // only rounding
		return 0
	}
	return math.Sqrt(variance)
}

// Plus returns the moments of the sum of two independent losses.
func (m Moments) Plus(other Moments) Moments {
	return Moments{m.Cumulants.Plus(other.Cumulants), min(m.Index, other.Index)}
}

// Mixed returns the moments of the loss over β.
func (m Moments) Mixed(mixing law.Mixing) Moments {
	if m.Cumulants[1] == 0 && m.Index > 1 {
		return m
	}
	return Moments{mixing.Cumulants(m.Cumulants), mixing.Tail(law.Tail{Index: m.Index}).Index}
}

// PartMoments returns the moments of a part's total.
func PartMoments(p book.Part) Moments {
	if p.Empty() {
		return Moments{Index: math.Inf(1)}
	}
	return Moments{p.Cumulants(), p.Tail().Index}
}

// LayerMoments returns the moments of a layer of a computed total, whose own moments are known.
func LayerMoments(total *law.Law, whole Moments, attachment, limit float64) Moments {
	const lightIndex = 30 // a tail that falls this fast can be cut where it is lost in rounding
	const remote = 1e-9   // a layer this seldom reached would be lost in a difference of moments
	if math.IsInf(limit, 1) && attachment > total.Floor && total.Tail.Index > lightIndex && total.Tail.Rate > 0 {
		limit = max(total.Exceeded(1e-11)-attachment, 0)
	}
	// What is paid for certain is set aside, or it would swamp the higher moments.
	sure := numeric.Clamp(total.Floor-attachment, 0, limit)
	if total.Survival(attachment) < 1-1e-12 {
		sure = 0
	}
	attachment, limit = attachment+sure, limit-sure
	layer := Moments{Index: math.Inf(1)}
	switch {
	case limit == 0:
	case numeric.Finite(limit):
		cut := total.Layer(attachment, limit)
		raw := cut.LimitedMoments(limit)
		if raw[1] = cut.Limited(limit); raw[1] > 0 { // or it is only rounding
			layer.Cumulants = raw.Log1p()
		}
	case sure > 0 || attachment == 0:
		layer = whole
		layer.Cumulants[1] -= attachment
	case total.Survival(attachment) < remote:
		layer = Moments{total.Layer(attachment, limit).Moments().Log1p(), whole.Index}
	default: // E e^(tS) − E e^(t·min(S, d)) = e^(td)·(E e^(t(S − d)⁺) − 1)
		raw := whole.Cumulants.Exp().Plus(total.LimitedMoments(attachment).Times(-1))
		raw[0], raw[1] = 0, max(whole.Cumulants[1]-total.Limited(attachment), 0)
		layer = Moments{raw.Product(numeric.Taylor{0, -attachment}.Exp()).Log1p(), whole.Index}
	}
	layer.Cumulants[1] += sure
	return layer
}
