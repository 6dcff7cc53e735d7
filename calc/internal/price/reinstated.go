package price

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/exact"
	"cumul/calc/internal/law"
)

// reinstated is a layer of each claim that pays at most so much in a year. Its
// figures need the distribution of the year's total in the layer.
type reinstated struct {
	perClaim
	most float64
	year func() (*law.Law, error)
	errs []func() float64
}

// total returns the law of the parts' sum, up to the year's limit.
func (r *reinstated) total(parts []book.Part) (*law.Law, error) {
	const mostParts = 2000
	if r.mixed {
		return nil, errMixed
	}
	if parts = slices.DeleteFunc(slices.Clone(parts), book.Part.Empty); len(parts) > mostParts {
		return nil, errors.New("reinstatements are priced for at most 2,000 classes of policies in the layer")
	}
	total, err := exact.FFT.Within(exact.Aim/5).Sum(r.ctx, parts...)
	if err != nil {
		return nil, err
	}
	r.errs = append(r.errs, total.Error)
	return total.Layer(0, r.most), nil
}

func (r *reinstated) Doubts() []string {
	for _, err := range r.errs {
		if err() > exact.Aim {
			return []string{fmt.Sprintf("The year's total in the layer could be computed only to within %.1e in probability.", err())}
		}
	}
	return nil
}

func (r *reinstated) Limited(most float64) (float64, error) {
	year, err := r.year()
	if err != nil {
		return 0, err
	}
	return year.Limited(min(most, r.most)), nil
}

func (r *reinstated) Variance() (float64, error) {
	year, err := r.year()
	if err != nil {
		return 0, err
	}
	return exact.LayerMoments(year, exact.Moments{}, 0, r.most).Cumulant(2), nil
}

func (r *reinstated) utility(a float64) (float64, error) {
	year, err := r.year()
	if err != nil {
		return 0, err
	}
	// The year's limit lowers the premium by no more than it does that of a
	// Chernoff bound. Where that is nothing, the far tail need not be read.
	if free, err := r.perClaim.utility(a); err == nil {
		for b := a / 2; b > a/100; b /= 2 {
			if steeper, err := r.perClaim.utility(b); err == nil && (steeper-r.most)/b+(r.most-free)/a < math.Log(1e-9*min(free/a, 1)) {
				return free, nil
			}
		}
	}
	grown := year.Expect(func(y float64) float64 { return math.Expm1(y / a) }, func(y float64) float64 { return math.Exp(y/a) / a }, math.Inf(1))
	if rounding := 1e-11 * math.Exp(r.most/a); !(rounding < 1e-4*grown) && grown > 0 && r.most > a {
		return 0, errors.New("it rests on years too rare to compute; a is a risk tolerance in money, and this one is small beside the layer")
	}
	return a * math.Log1p(grown), nil
}

// covariance uses E[S·Y] = Σ E S(i)·E Y(i), where Y(i) is the layer's loss in
// a year that has one more claim of part i, drawn in proportion to its size.
func (r *reinstated) covariance() (sum float64, err error) {
	const mostParts = 20
	expected, err := Expected(r)
	if err != nil || expected == 0 {
		return 0, err
	}
	for i, part := range r.parts {
		reducible, ok := part.Count.(count.Reducible)
		if !ok || len(r.parts) > mostParts {
			return 0, errors.New("with reinstatements it needs poisson, negbin or binomial counts, in at most 20 lines")
		}
		mean := part.Claim.Mean()
		if math.IsInf(mean, 1) {
			return mean, nil
		}
		parts := append(slices.Clone(r.layered), book.Part{Count: count.One, Claim: part.Claim.SizeBiased(mean).Layer(r.attachment, r.limit)})
		parts[i].Count = reducible.Others()
		year, err := r.total(parts)
		if err != nil {
			return 0, err
		}
		sum += count.Mean(part.Count) * mean * (year.Limited(r.most) - expected)
	}
	return sum, nil
}

func (r *reinstated) transformed(t transform) (float64, error) {
	year, err := r.total(r.changed(t).layered)
	if err != nil {
		return 0, err
	}
	return year.Limited(r.most), nil
}
