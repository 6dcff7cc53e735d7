package price

import (
	"errors"
	"math"
	"slices"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/exact"
	"cumul/calc/internal/grid"
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
	"cumul/calc/internal/tail"
)

// reinstated is a layer of each claim that pays at most so much in a year. Its
// figures need the distribution of the year's total in the layer.
type reinstated struct {
	perClaim
	most float64
	year func() (*tail.Total, error)
}

// total returns the parts' sum, before the year's limit.
func (r *reinstated) total(parts []book.Part) (*tail.Total, error) {
	const mostParts = 2000
	if r.mixed {
		return nil, errMixed
	}
	parts = slices.DeleteFunc(slices.Clone(parts), book.Part.Empty)
	if len(parts) > mostParts {
		return nil, errors.New("reinstatements are priced for at most 2,000 classes of policies in the layer")
	}
	total, err := exact.FFT.Within(grid.Aim/5).Sum(r.ctx, parts...)
	if err != nil {
		return nil, err
	}
	known := law.Moments{Index: math.Inf(1)}
	for _, part := range parts {
		known = known.Plus(part.Moments())
	}
	return tail.New(r.ctx, total.Law, known, parts), nil
}

func (r *reinstated) Limited(most float64) (numeric.Estimate, error) {
	year, err := r.year()
	if err != nil {
		return numeric.Estimate{}, err
	}
	return year.LimitedMean(min(most, r.most)), nil
}

func (r *reinstated) Variance() (numeric.Estimate, error) {
	year, err := r.year()
	if err != nil {
		return numeric.Estimate{}, err
	}
	return year.Layer(0, r.most).Estimate(2), nil
}

func (r *reinstated) utility(a float64) (numeric.Estimate, error) {
	year, err := r.year()
	if err != nil {
		return numeric.Estimate{}, err
	}
	// The year's limit lowers the premium by no more than it does that of a
	// Chernoff bound. Where that is nothing, the far tail need not be read.
	if free, err := r.perClaim.utility(a); err == nil {
		for b := a / 2; b > a/100; b /= 2 {
			if steeper, err := r.perClaim.utility(b); err == nil &&
				(steeper.Value-r.most)/b+(r.most-free.Value)/a < math.Log(1e-9*min(free.Value/a, 1)) {
				return free, nil
			}
		}
	}
	growth := tail.Weight{
		At:    func(y float64) float64 { return math.Expm1(y / a) },
		Slope: func(y float64) float64 { return math.Exp(y/a) / a },
	}
	grown := year.Integral(tail.Distortion{}, growth, 0, r.most, tail.Aim)
	if !numeric.Finite(grown.Value+grown.Error) || !grown.Within(1) && r.most > a {
		return numeric.Estimate{}, errors.New(
			"it rests on years too rare to compute; a is a risk tolerance in money, and this one is small beside the layer")
	}
	return grown.Through(func(v float64) float64 { return a * math.Log1p(max(v, 0)) }), nil
}

// covariance uses E[S·Y] = Σ E S(i)·E Y(i), where Y(i) is the layer's loss in
// a year that has one more claim of part i, drawn in proportion to its size.
func (r *reinstated) covariance() (sum numeric.Estimate, err error) {
	const mostParts = 20
	expected, err := Expected(r)
	if err != nil || expected.Value == 0 {
		return numeric.Estimate{}, err
	}
	for i, part := range r.parts {
		reducible, ok := part.Count.(count.Reducible)
		if !ok || len(r.parts) > mostParts {
			return numeric.Estimate{}, errors.New(
				"with reinstatements it needs poisson, negbin or binomial counts, in at most 20 lines")
		}
		mean := part.Claim.Mean()
		if math.IsInf(mean, 1) {
			return numeric.Exact(mean), nil
		}
		parts := append(slices.Clone(r.layered), book.Part{
			Count: count.One, Claim: part.Claim.SizeBiased(mean).Layer(r.attachment, r.limit),
		})
		parts[i].Count = reducible.Others()
		year, err := r.total(parts)
		if err != nil {
			return numeric.Estimate{}, err
		}
		sum = sum.Plus(year.LimitedMean(r.most).Minus(expected).Times(count.Mean(part.Count) * mean))
	}
	return sum, nil
}

func (r *reinstated) transformed(t transform) (numeric.Estimate, error) {
	year, err := r.total(r.changed(t).layered)
	if err != nil {
		return numeric.Estimate{}, err
	}
	return year.LimitedMean(r.most), nil
}
