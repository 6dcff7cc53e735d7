package loss

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"cumul/calc/internal/book"
	"cumul/calc/internal/exact"
	"cumul/calc/internal/law"
	"cumul/model"
)

// View is a valid model's total loss, as the analyses read it. Each result is
// computed once, when it is first needed, from any goroutine. Once the context
// is cancelled the results mean nothing, and the analysis returns that error.
type View struct {
	Context context.Context
	Model   *model.Model
	Book    *book.Book

	// Reference is the exact method that stands for the truth, and Best its total.
	Reference string
	Best      func() Joined
	// Amounts returns those at which the tables read the distribution.
	Amounts func() []float64
	// Moments returns each line's, then the portfolio's, then the total's.
	Moments func() []law.Moments
}

// NewView checks a model, which must have some claims.
func NewView(ctx context.Context, m *model.Model) (*View, error) {
	b, err := book.New(m)
	if err != nil {
		return nil, err
	}
	if len(m.Lines) == 0 && len(m.Portfolio.Classes()) == 0 {
		return nil, errors.New("the model has no [[line]] and no [portfolio], so there is no loss to work with")
	}
	v := &View{Context: ctx, Model: m, Book: b, Reference: reference(m.Calc.Methods)}
	v.Best = sync.OnceValue(v.findBest)
	v.Moments = sync.OnceValue(v.findMoments)
	v.Amounts = sync.OnceValue(v.findAmounts)
	return v, nil
}

// reference returns the first of the two methods that apply to every model, or fft if neither is chosen.
func reference(methods []string) string {
	for _, name := range methods {
		if name == "inversion" || name == "fft" {
			return name
		}
	}
	return "fft"
}

func (v *View) findBest() Joined {
	joined, err := Compute(v.Context, exact.Methods[v.Reference], v.Book)
	if err != nil { // which for these methods can only be the context's
		return nothing(v.Book)
	}
	return joined
}

// Chosen reports whether the model asks for a method.
func (v *View) Chosen(method string) bool { return slices.Contains(v.Model.Calc.Methods, method) }

// By returns the total by an exact method, or why that does not apply.
func (v *View) By(method string) (Joined, error) {
	if method == v.Reference {
		return v.Best(), nil
	}
	return Compute(v.Context, exact.Methods[method], v.Book)
}

// Truth returns the reference method's distribution.
func (v *View) Truth() Computed { return Computed{v.Best().Law, v.Total().Estimate(1)} }

// Total returns the moments of the total.
func (v *View) Total() law.Moments { return v.Moments()[len(v.Book.Lines)+1] }

// Mean returns the mean of the total, which may be +Inf.
func (v *View) Mean() float64 { return v.Total().Cumulant(1) }

// findMoments adds the cumulants of the independent parts, and then applies the shared mixing.
func (v *View) findMoments() []law.Moments {
	shared := v.Book.Mixing
	policies := law.Moments{Cumulants: v.Book.PolicyCumulants(), Index: math.Inf(1)}
	total := policies
	all := make([]law.Moments, 0, len(v.Book.Lines)+2)
	for i, line := range v.Book.Lines {
		own := lineMoments(v.Context, line, func() *law.Law { return v.Best().Lines[i].Gross })
		all = append(all, own.Mixed(shared))
		total = total.Plus(own)
	}
	return append(all, policies.Mixed(shared), total.Mixed(shared))
}

// Names returns the names of the lines, and of the portfolio if there is one.
func (v *View) Names() (names []string) {
	for _, line := range v.Book.Lines {
		names = append(names, line.Name)
	}
	if len(v.Book.Policies) > 0 {
		names = append(names, "portfolio")
	}
	return names
}

// Largest returns the law of the year's largest payment.
func (v *View) Largest() *law.Law { return v.Book.Largest() }
