package count

import (
	"context"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"cumul/calc/internal/numeric"
)

// Poisson is the claim count with P(z) = e^(Mean·(z − 1)).
type Poisson struct{ Mean float64 }

func (p Poisson) LogPGF(u complex128) (log, slope complex128) {
	return numeric.Scale(u, p.Mean), complex(p.Mean, 0)
}

func (p Poisson) Expand(u float64) numeric.Taylor { return numeric.Taylor{p.Mean * u, p.Mean} }

func (p Poisson) LogPMF(k int) float64 { return xLog(k, p.Mean) - p.Mean - logFactorial(k) }

func (p Poisson) Draw(r *rand.Rand) int {
	if p.Mean <= 0 {
		return 0
	}
	return int(distuv.Poisson{Lambda: p.Mean, Src: r}.Rand())
}

func (p Poisson) Compound(ctx context.Context, f []float64, n int) []float64 {
	return numeric.Panjer(ctx, 0, p.Mean, p.Mean*f[0], f, n)
}

func (p Poisson) Coefficients(float64) (a, b float64) { return 0, p.Mean }

func (p Poisson) Others() Count { return p }
