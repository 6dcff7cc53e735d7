package count

import (
	"math"
	"math/cmplx"

	"cumul/calc/internal/numeric"
)

// halfNormalLogPMF returns ln P(N = k) for Berger's count with half-normal
// waits, to about twelve digits however unlikely k is. A likelihood needs that:
// the table of events is cut where its probabilities are lost in rounding.
//
// With φ the transform of a wait, α its mean and ψ = (1 − φ)/s, his equations
// (4) and (6) give the transform of P(N = k) in the time t as
//
//	(h/α)·ψ²·(1 − h + h·φ)^(k−1).
//
// It is inverted by the trapezoid rule on the vertical line through its saddle
// point, where the terms do not cancel.
func halfNormalLogPMF(events, h float64, k int) float64 {
	t := events * halfNormalMean
	if k == 0 {
		return -t*t/2 + math.Log1p(-2*t*numeric.Mills(t)/halfNormalMean)
	}
	// exponent returns the log of e^(st) times the transform, and a bound on its real part that does not oscillate.
	exponent := func(s complex128) (log complex128, bound float64) {
		phi, psi := halfNormalTransform(s)
		others := float64(k - 1)
		log = numeric.Scale(s, t) + 2*cmplx.Log(psi) + numeric.Scale(cmplx.Log(1+numeric.Scale(phi-1, h)), others)
		size := cmplx.Abs(phi)
		return log, real(s)*t + 2*math.Log((1+size)/cmplx.Abs(s)) + others*math.Log1p(h*(size-1))
	}
	saddle, sd, found := saddlePoint(func(c float64) float64 {
		log, _ := exponent(complex(c, 0))
		return real(log)
	}, t, k)
	if !found {
		return math.Inf(-1)
	}

	// The probability has a corner at t = 0, which would ring if the sum were cut
	// off. An erfc taper of width 12/t leaves e^−36 of that at the time t.
	const period, gaussianEnd, negligible = 30, 8, -40 // in sds; in 1/sd; a log
	spacing := 2 * math.Pi / (period * sd)
	taper := 12 / t
	middle := gaussianEnd/sd + 6*taper
	peak, _ := exponent(complex(saddle, 0))
	sum := 0.5
	for y := spacing; y < middle+6*taper; y += spacing {
		log, bound := exponent(complex(saddle, y))
		if bound-real(peak) < negligible {
			break
		}
		sum += real(numeric.Exp(log-peak)) * math.Erfc((y-middle)/taper) / 2
	}
	return real(peak) + math.Log(sum*spacing/math.Pi*h/halfNormalMean)
}

// saddlePoint returns roughly where a convex exponent is least, and the root of
// its curvature there. It finds none if the probability is below about e^−600.
func saddlePoint(exponent func(float64) float64, t float64, k int) (saddle, sd float64, found bool) {
	const lowest = -25 // φ² overflows soon after
	lo := float64(lowest)
	hi := float64(k+2)/t + 1
	saddle = numeric.Minimum(exponent, lo, hi, 0.1/math.Max(t, 1))
	step := 0.01 * max(math.Abs(saddle), 1/math.Sqrt(1+t))
	curvature := (exponent(saddle+step) - 2*exponent(saddle) + exponent(saddle-step)) / (step * step)
	return saddle, math.Sqrt(curvature), saddle > lo
}

// halfNormalTransform returns φ = E e^(−s·wait) = e^(s²/2)·erfc(s/√2), and ψ = (1 − φ)/s.
func halfNormalTransform(s complex128) (phi, psi complex128) {
	const seriesWithin, terms = 0.25, 10 // of |s|²; of each parity, for sixteen digits
	switch z := s / math.Sqrt2; {
	case numeric.Norm(s) < seriesWithin: // 1 − φ would cancel
		odd, even := complex(halfNormalMean, 0), s/2
		for j := 1.0; j <= terms; j++ {
			psi += odd - even
			odd = numeric.Scale(odd*s*s, 1/(2*j+1))
			even = numeric.Scale(even*s*s, 1/(2*j+2))
		}
		return 1 - s*psi, psi
	case real(s) < 0:
		phi = 2*numeric.Exp(z*z) - scaledErfc(-z)
	default:
		phi = scaledErfc(z)
	}
	return phi, (1 - phi) * numeric.Reciprocal(s)
}
