package calc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cumul/calc/internal/numeric"
	"cumul/calc/internal/severity"
)

// tailPoints returns some amounts and the shares of the losses above them, with all of the largest.
func (l lossFit) tailPoints() (xs, shares []float64) {
	if l.Banded {
		above := l.N
		for _, b := range l.Classes[:len(l.Classes)-1] {
			if above -= b.Count; 0 < above && above < l.N {
				xs, shares = append(xs, b.To), append(shares, above/l.N)
			}
		}
		return xs, shares
	}
	n := len(l.Exact)
	for rank := 1; rank <= n; rank += 1 + min(rank/8, n/60) {
		xs, shares = append(xs, l.Exact[n-rank]), append(shares, (l.Censored+float64(rank)-0.5)/l.N)
	}
	slices.Reverse(xs)
	slices.Reverse(shares)
	return xs, shares
}

func (l lossFit) plots() []Plot {
	xs, shares := l.tailPoints()
	lo, _, hi := l.extent()
	loss := Axis{Label: "loss x", Log: hi > 20*lo}
	grid := spaced(lo, hi, 80, loss.Log)
	cdf := Plot{ID: "fit", Title: "Observed against fitted", X: loss, Y: Axis{Label: "F(x)"},
		Series: []Series{{Name: "observed", X: xs, Y: each(shares, func(s float64) float64 { return 1 - s }), Points: true}}}
	tail := Plot{ID: "tail", Title: "Tail, on a log scale", X: loss, Y: Axis{Label: "1 − F(x)", Log: true},
		Series: []Series{{Name: "observed", X: xs, Y: shares, Points: true}}}
	qq := Plot{ID: "qq", Title: "Q-Q plot", X: Axis{Label: "observed", Log: loss.Log}, Y: Axis{Label: "fitted", Log: loss.Log},
		Series: []Series{{Name: "equal", X: grid, Y: grid}}}
	excess := Plot{ID: "mean_excess", Title: "Mean excess", X: loss, Y: Axis{Label: "mean of X − x above x"}, Series: []Series{l.meanExcess(xs)}}
	for _, i := range plotted(l.results, l.chosen) {
		f := l.fits[i]
		cdf.Series = append(cdf.Series, curve(f.Family, grid, func(x float64) float64 { return 1 - f.Curve.Survival(x) }))
		tail.Series = append(tail.Series, curve(f.Family, grid, func(x float64) float64 {
			if p := f.Curve.Survival(x); p > 0.01/l.N {
				return p
			}
			return null
		}))
		quantiles := Series{Name: f.Family, X: xs, Y: make([]float64, len(xs)), Points: true}
		for j, share := range shares {
			quantiles.Y[j] = f.Curve.Exceeded(share, xs[j])
		}
		qq.Series = append(qq.Series, quantiles)
		claim := severity.New(f.Severity).Layer(0, l.Censor)
		mean := claim.Mean()
		excess.Series = append(excess.Series, curve(f.Family, grid, func(x float64) float64 {
			if p := claim.Survival(x); p > 1e-8 && numeric.Finite(mean) {
				return (mean - claim.Limited(x)) / p
			}
			return null
		}))
	}
	if l.Banded {
		return []Plot{cdf, qq, tail}
	}
	return []Plot{cdf, qq, tail, excess}
}

func (l lossFit) meanExcess(xs []float64) Series {
	s := curve("observed", xs, func(x float64) float64 {
		i, _ := slices.BinarySearch(l.Exact, math.Nextafter(x, math.Inf(1)))
		sum := floats.Sum(l.Exact[i:])
		if l.Censored > 0 {
			sum += l.Censored * l.Censor
		}
		return sum/(l.N-float64(i)) - x
	})
	s.Points = true
	return s
}
