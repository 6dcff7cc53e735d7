package calc

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"cumul/calc/internal/approx"
	"cumul/calc/internal/book"
	"cumul/calc/internal/exact"
	"cumul/calc/internal/law"
	"cumul/calc/internal/tail"
	"cumul/model"
)

// study is one valid model, with the results that several analyses share.
// Each is computed once, when first needed, from any goroutine.
type study struct {
	ctx     context.Context
	model   *model.Model
	book    *book.Book
	options Options

	// reference is the exact method that stands for the truth. It applies to every model.
	reference string
	best      func() exact.Totals
	// moments holds each line's, then the portfolio's, then the total's.
	moments func() []law.Moments
	amounts func() []float64
}

func newStudy(ctx context.Context, m *model.Model, options Options) (*study, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	b, err := book.New(m)
	if err != nil {
		return nil, err
	}
	s := &study{ctx: ctx, model: m, book: b, options: options, reference: "fft"}
	if s.chosen("inversion") && (!s.chosen("fft") || slices.Index(m.Calc.Methods, "inversion") < slices.Index(m.Calc.Methods, "fft")) {
		s.reference = "inversion"
	}
	s.best = sync.OnceValue(func() exact.Totals { return must(engines[s.reference].Book(ctx, b)) })
	s.moments, s.amounts = sync.OnceValue(s.findMoments), sync.OnceValue(s.findAmounts)
	return s, nil
}

// newLossStudy is newStudy for an analysis that needs some claims.
func newLossStudy(ctx context.Context, m *model.Model, options Options) (*study, error) {
	s, err := newStudy(ctx, m, options)
	if err == nil && len(m.Lines) == 0 && len(m.Portfolio.Classes()) == 0 {
		err = errors.New("the model has no [[line]] and no [portfolio], so there is no loss to work with")
	}
	return s, err
}

func (s *study) chosen(method string) bool { return slices.Contains(s.model.Calc.Methods, method) }

func (s *study) totals(engine string) (exact.Totals, error) {
	if engine == s.reference {
		return s.best(), nil
	}
	return engines[engine].Book(s.ctx, s.book)
}

func (s *study) truth() computed { return computed{s.best().Law, s.total().Estimate(1)} }

func (s *study) total() law.Moments { return s.moments()[len(s.book.Lines)+1] }

func (s *study) mean() float64 { return s.total().Cumulant(1) }

func (s *study) cumulants() (k approx.Cumulants) {
	for j := 1; j < len(k); j++ {
		k[j] = s.total().Cumulant(j)
	}
	if s.total().SD().Value == 0 {
		k[2] = 0
	}
	return k
}

func (s *study) findMoments() []law.Moments {
	policies := law.Moments{Cumulants: s.book.PolicyCumulants(), Index: math.Inf(1)}
	all, total := make([]law.Moments, 0, len(s.book.Lines)+2), policies
	for i, line := range s.book.Lines {
		m := line.Moments().Mixed(line.Mixing)
		if line.Layered() {
			var plain []book.Part
			if line.Mixing.None() {
				plain = []book.Part{line.Part}
			}
			m = tail.New(s.ctx, s.best().Gross[i], m, plain).Layer(line.Attachment, line.Limit)
		}
		all, total = append(all, m.Mixed(s.book.Mixing)), total.Plus(m)
	}
	return append(all, policies.Mixed(s.book.Mixing), total.Mixed(s.book.Mixing))
}

// names returns the names of the lines, and of the portfolio if there is one.
func (s *study) names() (names []string) {
	for _, line := range s.book.Lines {
		names = append(names, line.Name)
	}
	if len(s.book.Policies) > 0 {
		names = append(names, "portfolio")
	}
	return names
}

// between returns the amounts below and above which lie the given shares of the years with a loss.
func (s *study) between(below, above float64) (lo, hi float64) {
	truth := s.truth()
	some := truth.Survival(0)
	if some == 0 {
		return 0, 1
	}
	lo, hi = truth.Exceeded(some*(1-below)), min(truth.Exceeded(some*above), 1e100)
	if hi <= lo*(1+1e-9) {
		return 0, 1.2 * hi
	}
	if lo < 0.2*hi {
		lo = 0
	}
	return lo, hi
}

// span returns the lattice of a discrete total or of a fixed step, if it is as coarse as least; else 0.
func (s *study) span(least float64) float64 {
	if step := s.model.Calc.Step; step.Value >= least && step.Set {
		return step.Value
	}
	if truth := s.truth(); truth.Smooth == nil {
		return law.Span(0, truth.Atoms.List[:min(len(truth.Atoms.List), 2000)], least)
	}
	return 0
}

// skewed reports whether the upper tail is too long for equal steps.
func (s *study) skewed(hi float64) bool {
	return hi > 40*s.truth().Median() && s.truth().Survival(0) > 0
}

func (s *study) findAmounts() []float64 {
	if len(s.model.Calc.Amounts) > 0 {
		return s.model.Calc.Amounts
	}
	const most = 16
	lo, hi := s.between(0.02, 0.002)
	if s.skewed(hi) {
		return roundNumbers(max(s.truth().Median()/5, 1e-12*hi), hi, 0, most, true)
	}
	return roundNumbers(lo, hi, s.span(hi/100), most, false)
}
