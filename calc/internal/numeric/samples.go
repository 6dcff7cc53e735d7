package numeric

import "math"

// Samples are a function's values at Chebyshev's points of one panel, from its upper end down.
type Samples [degree + 1]float64

var chebyshev = func() (cos [2 * degree]float64) {
	for j := range cos {
		cos[j] = math.Cos(math.Pi * float64(j) / degree)
	}
	return cos
}()

// SamplePoints returns the points at which a panel is sampled.
func SamplePoints(lo, hi float64) (points Samples) {
	for j := range points {
		points[j] = min(lo+(hi-lo)*(1+chebyshev[j])/2, hi)
	}
	return points
}

// term returns the coefficient of Chebyshev's n-th polynomial.
func (s *Samples) term(n int) float64 {
	sum, at := s[0]/2, n
	for _, v := range s[1:degree] {
		sum += v * chebyshev[at]
		at += n
		if at >= 2*degree {
			at -= 2 * degree
		}
	}
	sum += s[degree] / 2 * chebyshev[at]
	if n%degree == 0 {
		return sum / degree
	}
	return sum * 2 / degree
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
	return p
}
