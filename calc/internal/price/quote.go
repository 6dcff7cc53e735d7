package price

import (
	"fmt"
	"math"

	"cumul/calc/internal/book"
	"cumul/calc/internal/grid"
	"cumul/calc/internal/loss"
	"cumul/calc/internal/numeric"
	"cumul/calc/internal/tail"
	"cumul/calc/report"
	"cumul/model"
)

// Basis is what the layers cut: each claim, or the total.
type Basis interface {
	Cover(model.Layer) Cover
	// Above returns the expected number of losses above x.
	Above(x float64) float64
}

// NewBasis returns the one that price.basis names.
func NewBasis(v *loss.View) Basis {
	if v.Model.Price.Basis != "aggregate" {
		return NewClaims(v.Context, v.Book)
	}
	var parts []book.Part
	if v.Book.Plain() {
		parts = v.Book.Parts()
	}
	return NewTotal(v.Book, tail.New(v.Context, v.Best().Law, v.Total(), parts))
}

// quote is one layer's figures.
type quote struct {
	layer                                           model.Layer
	frequency, expected, stdev, rateOnLine, upfront numeric.Estimate
	premiums                                        []numeric.Estimate // one a principle
	notes                                           []report.Note
}

func newQuote(basis Basis, layer model.Layer, principles []model.Principle) *quote {
	cover := basis.Cover(layer)
	q := &quote{layer: layer}
	q.expected = q.checked("expected")(Expected(cover))
	q.frequency = cover.Frequency()
	q.stdev = q.checked("stdev")(SD(cover))
	q.rateOnLine = q.expected.Times(1 / layer.Limit.Or(numeric.Null))
	q.upfront = q.checked("expected")(Upfront(cover, layer))
	for _, p := range principles {
		q.premiums = append(q.premiums, q.checked(p.Kind)(Premium(cover, p)))
	}
	return q
}

// prices returns the expected loss, and then the premiums.
func (q *quote) prices() []numeric.Estimate {
	return append([]numeric.Estimate{q.expected}, q.premiums...)
}

// checked returns a function that passes a figure on, and notes why it is missing, infinite or rough.
func (q *quote) checked(name string) func(numeric.Estimate, error) numeric.Estimate {
	const fewDigits, nothing = 1e-3, grid.Aim * grid.Aim // shares of the figure, and of the layer
	where := " for the layer above " + report.Number(q.layer.Attachment)
	note := func(text string) { q.notes = append(q.notes, report.Note{About: name, Text: text}) }
	return func(v numeric.Estimate, err error) numeric.Estimate {
		switch {
		case err != nil:
			note("It cannot be computed: " + err.Error() + ".")
			return numeric.Exact(numeric.Null)
		case math.IsInf(v.Value, 1):
			note("It does not exist" + where + ": " + whyInfinite(name) + ".")
		case !v.Within(fewDigits) && v.Error > nothing*max(q.layer.Attachment, q.layer.Limit.Value):
			note(fmt.Sprintf("It rests on years too rare to compute well%s, and may be off by %.1g.", where, v.Error))
		}
		return v
	}
}

func whyInfinite(figure string) string {
	switch figure {
	case "stdev", "sd", "variance":
		return "the layer is unlimited, and the loss has an infinite variance"
	case "utility":
		return "E e^(Y/a) is infinite, since the tail of the loss or of the count is too heavy for this a"
	case "covariance":
		return "the loss's tail is too heavy for the covariance to be finite"
	case "expected", "loading":
		return "the layer is unlimited, and the loss has an infinite mean"
	}
	return "the layer is unlimited, and the transformed loss has an infinite mean"
}
