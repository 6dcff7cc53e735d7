package fit

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"cumul/calc/internal/numeric"
)

// distances returns Kolmogorov and Smirnov's D and Anderson and Darling's A²,
// over the range in which losses are seen exactly (Klugman, Panjer and Willmot, Loss Models, 15.4).
func (s *Sample) distances(c Curve) (ks, ad float64) {
	const nearest = 1e-300
	n, lastLogF, lastLogS := s.N, 0.0, 0.0
	skipped := 0.0 // losses where the fitted cdf is 0, at which A² would be infinite
	for i := 0; i <= len(s.Exact); i++ {
		x, below := s.Censor, float64(i)
		if i < len(s.Exact) {
			x = s.Exact[i]
		}
		survival := numeric.Clamp(c.Survival(x), nearest, 1)
		if ks = max(ks, math.Abs(1-survival-below/s.N)); i < len(s.Exact) {
			ks = max(ks, math.Abs(1-survival-(below+1)/s.N))
		}
		if survival == 1 && i < len(s.Exact) {
			skipped, n = skipped+1, n-1
			continue
		}
		share, logF, logS := (below-skipped)/n, math.Log1p(-survival), math.Log(survival)
		ad += (1-share)*(1-share)*(lastLogS-logS) + share*share*(logF-lastLogF)
		lastLogF, lastLogS = logF, logS
	}
	return ks, n * (ad - math.Exp(lastLogF))
}

// Resamples is how many simulated samples give a p-value.
const Resamples = 199

// Bootstrap sets the p-values of D and A². Tables of them assume known
// parameters, so each simulated sample is fitted afresh. A sample has at most
// 100 losses: by then the statistics, suitably scaled, are at their limits.
func (f *SeverityFit) Bootstrap(ctx context.Context) {
	const mostLosses = 100
	if f.Err != nil || f.search.Banded {
		return
	}
	stephens := func(n float64) float64 { return math.Sqrt(n) + 0.12 + 0.11/math.Sqrt(n) } // his (1970) scaling of D
	var drawn, pastKS, pastAD float64
	losses, source := make([]float64, int(min(f.search.N, mostLosses))), rand.New(rand.NewPCG(1, 2))
	for range Resamples {
		for i := range losses {
			losses[i] = f.draw(source)
		}
		slices.Sort(losses)
		q, sample := f.search, *f.search.Sample
		if sample.setLosses(losses); len(sample.Exact) == 0 {
			continue
		}
		if q.Sample = &sample; q.estimatesLeast() {
			q.base.Min = losses[0]
		}
		o := q.box().minimise(ctx, f.found.t, 1e-5)
		if ks, ad := sample.distances(sample.curve(q.severity(o.t))); numeric.Finite(o.value + ks + ad) {
			if drawn++; ks*stephens(sample.N) >= f.KS.Statistic*stephens(f.search.N) {
				pastKS++
			}
			if ad >= f.AD.Statistic {
				pastAD++
			}
		}
	}
	if drawn > Resamples/2 {
		f.KS.P, f.AD.P = (pastKS+1)/(drawn+1), (pastAD+1)/(drawn+1)
	}
}

func (f *SeverityFit) draw(source *rand.Rand) float64 {
	if f.Curve.seen < 0.05 {
		return f.Curve.Exceeded(1-source.Float64(), 2*f.search.Truncate)
	}
	for {
		if x := f.Curve.shift + f.Curve.ground.Draw(source); x >= f.search.Truncate {
			return x
		}
	}
}
