package calc

import (
	"fmt"
	"math"
	"slices"

	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// figures reads one method's distribution. An exact method's figures carry
// their errors. An approximation's are shown as they are, since comparing them is their use.
type figures struct {
	distribution
	exact *law.Law // or nil
	mean  numeric.Estimate
}

func (s *study) figuresOf(result outcome) figures {
	f := figures{distribution: result.distribution, mean: s.total().Estimate(1)}
	if total, ok := result.distribution.(computed); ok && result.aims {
		f.exact = total.Law
	}
	return f
}

// figures returns those of the reference method.
func (s *study) figures() figures { return s.figuresOf(outcome{distribution: s.truth(), aims: true}) }

func (f figures) cdf(x float64) numeric.Estimate {
	cdf := numeric.Exact(f.CDF(x))
	if f.exact != nil {
		cdf.Error = f.exact.SurvivalError(x)
	}
	return cdf
}

// excess returns E max(S − x, 0), which is infinite if the true mean is.
func (f figures) excess(x float64) numeric.Estimate {
	switch {
	case math.IsNaN(x):
		return numeric.Exact(null)
	case math.IsInf(f.mean.Value, 1):
		return f.mean
	}
	excess := numeric.Exact(f.Excess(x))
	if f.exact != nil && x < f.exact.Top {
		excess.Error = f.mean.Error + f.exact.LimitedError(x)
	}
	return excess
}

func (f figures) ratio(x float64) numeric.Estimate {
	if f.exact == nil {
		return numeric.Exact(f.excess(x).Value / f.mean.Value)
	}
	return f.excess(x).Over(f.mean)
}

func (f figures) quantile(p float64) numeric.Estimate {
	if f.exact == nil {
		return numeric.Exact(f.Quantile(p))
	}
	return f.exact.Quantile(p)
}

func (f figures) tvar(p float64) numeric.Estimate { return f.tvarFrom(p, f.quantile(p)) }

// tvarFrom returns q + E max(S − q, 0)/(1 − p). That is least at the true
// quantile, so the error of q counts only times the relative error of 1 − p.
func (f figures) tvarFrom(p float64, quantile numeric.Estimate) numeric.Estimate {
	tvar := f.excess(quantile.Value).Times(1 / (1 - p))
	tvar.Value += quantile.Value
	if f.exact != nil {
		tvar.Error += quantile.Error * min(f.exact.SurvivalError(quantile.Value)/(1-p), 1)
	}
	return tvar
}

// reconcile checks the exact methods against each other, in every figure that
// they give. Where two differ by more than their errors allow, one of them is
// wrong, and nothing says which: both errors are widened to cover the other's result.
func reconcile(readings []*reading) []*reading {
	widened := slices.Clone(readings)
	for i, r := range readings {
		for _, other := range readings {
			if r != other && r.aims && other.aims {
				widened[i] = widened[i].against(other)
			}
		}
	}
	return widened
}

// against returns the reading itself if it agrees with the other, and else a copy with wider errors.
func (r *reading) against(other *reading) *reading {
	wider, gap := *r, 0.0
	for i, p := range r.cdf {
		gap = max(gap, math.Abs(p.Value-other.cdf[i].Value))
	}
	for i, q := range r.quantile {
		if math.Abs(q.Value-other.quantile[i].Value) > q.Error+other.quantile[i].Error+sameFigure*q.Value {
			gap = max(gap, math.Abs(r.CDF(q.Value)-other.CDF(q.Value)))
		}
	}
	wider.cdf, wider.excess, wider.ratio = cover(r.cdf, other.cdf), cover(r.excess, other.excess), cover(r.ratio, other.ratio)
	wider.quantile, wider.tvar = cover(r.quantile, other.quantile), cover(r.tvar, other.tvar)
	if gap > r.err+other.err {
		wider.err = gap + other.err
		wider.notes = append(slices.Clip(r.notes), fmt.Sprintf(
			"It differs from %s by %.1e in probability, which is more than their errors allow. Its error is widened to cover both.", other.name, gap))
	}
	return &wider
}

// sameFigure is the relative difference that rounding alone can leave between two methods' figures.
const sameFigure = 1e-11

// cover widens the error of each figure that is further from another method's than both errors allow.
func cover(own, other []numeric.Estimate) []numeric.Estimate {
	own = slices.Clone(own)
	for i, figure := range own {
		gap := math.Abs(figure.Value - other[i].Value)
		if gap > figure.Error+other[i].Error+sameFigure*math.Abs(figure.Value) {
			own[i].Error = gap + other[i].Error
		}
	}
	return own
}
