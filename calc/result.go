package calc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
	"cumul/calc/internal/price"
	"cumul/model"
)

// answer is one model's result, which can be read at any point.
type answer struct {
	at func(point float64) numeric.Estimate
	// usual returns the points to read it at, when the user names none.
	usual  func() []float64
	method string
	// bound returns the error, in probability, of what has been read. It is nil if there is none to speak of.
	bound func() float64
	// related holds the results that the sweep table shows together with this one.
	related []func(point float64) numeric.Estimate
}

// result is a figure that can be swept, ranked and solved for.
type result struct {
	// point names where it is read; "" if it is one number.
	point string
	unit  Unit
	// section is the part of the model, beyond its lines, on which it depends.
	section string
	find    func(ctx context.Context, m *model.Model) (answer, error)
}

var results = map[string]result{
	"cdf":      {"x", Probability, "", atAmounts(0)},
	"excess":   {"x", Amount, "", atAmounts(1)},
	"ratio":    {"x", Ratio, "", atAmounts(2)},
	"quantile": {"p", Amount, "", atLevels(false)},
	"tvar":     {"p", Amount, "", atLevels(true)},
	"mean":     {"", Amount, "", ofMoments(func(m law.Moments) numeric.Estimate { return m.Estimate(1) })},
	"sd":       {"", Amount, "", ofMoments(law.Moments.SD)},
	"ruin":     {"u", Small, "ruin.", ultimateRuin},
	"expected": {"layer", Amount, "price.", ofLayer(func(c price.Cover, _ model.Layer, _ *model.Model) (numeric.Estimate, error) { return price.Expected(c) })},
	"upfront": {"layer", Amount, "price.", ofLayer(func(c price.Cover, l model.Layer, _ *model.Model) (numeric.Estimate, error) {
		return price.Upfront(c, l)
	})},
	"premium": {"layer", Amount, "price.", ofLayer(func(c price.Cover, _ model.Layer, m *model.Model) (numeric.Estimate, error) {
		return price.Premium(c, m.Price.Principles[int(m.Sweep.Principle)-1])
	})},
}

// firstMethod returns the distribution by the first of the model's methods that applies.
func firstMethod(ctx context.Context, m *model.Model) (s *study, f figures, a answer, err error) {
	if s, err = newLossStudy(ctx, m, Options{}); err != nil {
		return nil, f, a, err
	}
	if err := s.checkSettings(); err != nil {
		return nil, f, a, err
	}
	var reasons []string
	for _, name := range m.Calc.Methods {
		result, err := methods[name](s)
		if err != nil {
			reasons = append(reasons, name+": "+err.Error())
			continue
		}
		if a = (answer{method: name, bound: result.bound}); a.bound == nil {
			a.bound = func() float64 { return s.measure(reading{outcome: result}).err }
		}
		return s, s.figuresOf(result), a, nil
	}
	return nil, f, a, errors.New("no chosen method applies (" + strings.Join(reasons, "; ") + ")")
}

func atAmounts(which int) func(context.Context, *model.Model) (answer, error) {
	return func(ctx context.Context, m *model.Model) (answer, error) {
		s, d, a, err := firstMethod(ctx, m)
		if err == nil {
			a.related = []func(float64) numeric.Estimate{d.cdf, d.excess, d.ratio}
			a.at, a.usual = a.related[which], s.amounts
		}
		return a, err
	}
}

func atLevels(tail bool) func(context.Context, *model.Model) (answer, error) {
	return func(ctx context.Context, m *model.Model) (answer, error) {
		_, f, a, err := firstMethod(ctx, m)
		a.usual = func() []float64 { return m.Calc.Levels }
		a.at = func(p float64) numeric.Estimate {
			switch {
			case !(0 < p && p < 1):
				return numeric.Exact(null)
			case tail:
				return f.tvar(p)
			}
			return f.quantile(p)
		}
		return a, err
	}
}

func ofMoments(read func(law.Moments) numeric.Estimate) func(context.Context, *model.Model) (answer, error) {
	return func(ctx context.Context, m *model.Model) (answer, error) {
		s, err := newLossStudy(ctx, m, Options{})
		return answer{at: func(float64) numeric.Estimate { return read(s.total()) }, usual: func() []float64 { return []float64{null} }}, err
	}
}

func ultimateRuin(ctx context.Context, m *model.Model) (answer, error) {
	s, err := newSurplus(ctx, m, Options{})
	if err != nil {
		return answer{}, err
	} else if s.refusal != nil {
		return answer{}, fmt.Errorf("ruin theory does not apply: %w", s.refusal)
	}
	psi := func(u float64) numeric.Estimate { return numeric.Exact(s.psi(u)) }
	return answer{at: psi, usual: func() []float64 { return s.Surplus }, method: "ultimate", bound: s.worst}, nil
}

func ofLayer(read func(price.Cover, model.Layer, *model.Model) (numeric.Estimate, error)) func(context.Context, *model.Model) (answer, error) {
	return func(ctx context.Context, m *model.Model) (answer, error) {
		s, err := newLossStudy(ctx, m, Options{})
		switch {
		case err != nil:
			return answer{}, err
		case len(m.Price.Layers) == 0:
			return answer{}, errors.New("the model has no price.layers to follow")
		case m.Sweep.Result == "premium" && int(m.Sweep.Principle) > len(m.Price.Principles):
			return answer{}, &model.FieldError{Path: "sweep.principle", Reason: fmt.Sprintf("is %g, but the model has %d price.principles", m.Sweep.Principle, len(m.Price.Principles))}
		}
		t, numbers := s.newTower(), spaced(1, float64(len(m.Price.Layers)), len(m.Price.Layers), false)
		numbers = each(numbers, math.Round)
		a := answer{usual: func() []float64 { return numbers }, at: func(number float64) numeric.Estimate {
			if i := slices.Index(numbers, number); i >= 0 {
				if v, err := read(t.Cover(m.Price.Layers[i]), m.Price.Layers[i], m); err == nil {
					return v
				}
			}
			return numeric.Exact(null)
		}}
		if m.Price.Basis == "aggregate" {
			a.method, a.bound = s.reference, s.best().Error
		}
		return a, nil
	}
}
