package numeric

import "math"

// Samples are a function's values at Chebyshev's points of one panel, from its upper end down.
type Samples [degree + 1]float64

// chebyshev holds the points on [0, 1], and toSeries the weights of the first half of the samples in each term. Those of
// the second half are the same, or for an odd term their negatives.
var chebyshev, toSeries = func() (points Samples, weights [degree + 1][degree/2 + 1]float64) {
	for j := range points {
		points[j] = (1 + math.Cos(math.Pi*float64(j)/degree)) / 2
	}
	for n := range weights {
		for j := range weights[n] {
			weights[n][j] = math.Cos(math.Pi*float64(n*j%(2*degree))/degree) * 2 / degree
			if j%(degree/2) == 0 {
				weights[n][j] /= 2
			}
			if n%degree == 0 {
				weights[n][j] /= 2
			}
		}
	}
	return points, weights
}()

// SamplePoints returns the points at which a panel is sampled.
func SamplePoints(lo, hi float64) (points Samples) {
	for j := range points {
		points[j] = min(lo+(hi-lo)*chebyshev[j], hi)
	}
	return points
}

// term returns the coefficient of Chebyshev's n-th polynomial.
func (s *Samples) term(n int) (sum float64) {
	sign := float64(1 - 2*(n%2))
	for j, w := range &toSeries[n] {
		sum += w * (s[j] + sign*s[degree-j])
	}
	return sum
}

// Miss returns the last two terms of the series, which are the error of the polynomial through the samples.
func (s *Samples) Miss() float64 { return math.Abs(s.term(degree)) + math.Abs(s.term(degree-1)) }

// Panel returns that polynomial, without the last terms that are no larger than least.
func (s *Samples) Panel(lo, hi, least float64) Panel {
	p := Panel{Lo: lo, Hi: hi, terms: 1}
	var series Samples
	for n := range series {
		series[n] = s.term(n)
		if math.Abs(series[n]) > least {
			p.terms = n + 1
		}
	}
	p.setChebyshev(series[:p.terms])
	p.Miss = math.Abs(series[degree]) + math.Abs(series[degree-1])
	return p
}
