package count

import (
	"math"
	"math/cmplx"
	"sync"

	"gonum.org/v1/gonum/mathext"

	"cumul/calc/internal/numeric"
)

// With time in units of the mean wait and T(k) the sum of k waits, Berger's
// equations (4) say that P(k events by t) is the second difference in k of
// E max(t − T(k), 0).

// underflow is where a table stops if its terms have no noise: a product of two smaller ones would be 0.
const underflow = 1e-200

// fromShortfalls returns the events' probabilities from those expectations,
// given for k = 0, 1, … until they vanish.
func fromShortfalls(shortfall []float64) Count {
	shortfall = append(shortfall, 0, 0)
	p := make([]float64, len(shortfall)-1)
	p[0] = 1 - shortfall[0] + shortfall[1]
	for k := 1; k < len(p); k++ {
		p[k] = shortfall[k-1] - 2*shortfall[k] + shortfall[k+1]
	}
	return eventTable(0, p, underflow)
}

// eventTable keeps the run of probabilities, around the greatest, that stand above noise.
func eventTable(first int, p []float64, noise float64) Count {
	peak := 0
	for k, v := range p {
		if v > p[peak] {
			peak = k
		}
	}
	lo, hi := peak, peak+1
	for lo > 0 && p[lo-1] > noise {
		lo--
	}
	for hi < len(p) && p[hi] > noise {
		hi++
	}
	return newTable(first+lo, p[lo:hi])
}

// gammaEvents uses E max(T(k) − t, 0) in place of the shortfall below the
// mean. They differ by a straight line in k, and it is the smaller there.
// The table reaches so many standard deviations each way.
func gammaEvents(t, shape, deviations float64) Count {
	x := t * shape
	gap := func(k int, below bool) float64 {
		a := float64(k) * shape
		if k <= 0 {
			if below {
				return 0
			}
			return t - float64(k)
		}
		ratio := x/a - 1 // edge is x^a·e^−x/Γ(a), over shape
		edge := math.Exp(a*(math.Log1p(ratio)-ratio)-numeric.StirlingError(a)) * math.Sqrt(a/(2*math.Pi)) / shape
		if below {
			return (float64(k)-t)*mathext.GammaIncRegComp(a, x) + edge
		}
		return (t-float64(k))*mathext.GammaIncReg(a, x) + edge
	}
	reach := deviations * (math.Sqrt(t/shape) + 3/shape + 3)
	first := int(max(t-reach, 0))
	p := make([]float64, int(t+reach)-first)
	for i := range p {
		k := first + i
		below := float64(first+i) < t-1
		p[i] = gap(k-1, below) - 2*gap(k, below) + gap(k+1, below)
	}
	return eventTable(first, p, underflow)
}

// halfNormalMean is the mean of Berger's one-sided Gauss distribution, √(2/π).
const halfNormalMean = math.Sqrt2 / math.SqrtPi

// seriesUpTo is the number of events up to which Berger's series loses under three digits.
const seriesUpTo = 2.5

func halfNormalEvents(mean float64) Count {
	if mean > seriesUpTo {
		return halfNormalByInversion(mean)
	}
	// One wait's transform is α·Σ (−1)^j·(2j − 1)!!/s^(2j+1), and t^n/n! inverts 1/s^(n+1).
	t := mean * halfNormalMean
	terms := 8 + int(10*t)
	wait, power := make([]float64, terms), make([]float64, terms)
	wait[0], power[0] = halfNormalMean*t, mean
	for j := 1; j < terms; j++ {
		wait[j] = -wait[j-1] * float64(2*j-1) * t * t
	}
	shortfall := []float64{mean}
	const mostEvents, negligible = 100, 1e-40
	for k := 1; k < mostEvents && shortfall[k-1] > negligible*mean; k++ {
		sum := 0.0
		for j := terms - 1; j >= 0; j-- { // power holds the k-th power, over (k + 1)!
			product := 0.0
			for i, w := range wait[:j+1] {
				product += w * power[j-i]
			}
			power[j] = product / float64(k+1)
			sum = power[j] + sum/float64((k+2*j+2)*(k+2*j+3))
		}
		shortfall = append(shortfall, sum)
	}
	return fromShortfalls(shortfall)
}

// halfNormalByInversion inverts the transform (1 − φ)²·φ^(k−1)/(α·s²) of
// P(k events by t) as a filtered Fourier series in t. A long time needs only a
// window around t, and no damping against wrap-round.
func halfNormalByInversion(mean float64) Count {
	// A term whose square is below faintest is dropped, and rounding leaves noise in each probability.
	const faintest, noise = 1e-60, 2e-14
	t := mean * halfNormalMean
	sd := math.Sqrt(mean * (math.Pi/2 - 1))
	// Over a period of 4t this damping leaves e^−30 to wrap round. The filter below ends at e^−36.
	period, damping := 4*t, 7.5/t
	if window := 40 * sd * halfNormalMean; window < t {
		period, damping = window, 1/window
	}
	modes := 300 + int(5*period/(sd*halfNormalMean))
	first := int(max(mean-10*sd-10, 1))
	p := make([]float64, int(mean+10*sd+20)-first)
	for m := range modes {
		s := complex(damping, 2*math.Pi*float64(m)/period)
		wait := scaledErfc(s / math.Sqrt2)
		weight := 2 * math.Exp(-36*math.Pow(float64(m)/float64(modes), 8)) / (period * halfNormalMean)
		if m == 0 {
			weight /= 2
		}
		term := numeric.Exp(numeric.Scale(s, t)+numeric.Scale(cmplx.Log(wait),
			float64(first-1))) * (1 - wait) * (1 - wait) / (s * s)
		for k := 0; k < len(p) && numeric.Norm(term) > faintest; k++ {
			p[k] += weight * real(term)
			term *= wait
		}
	}
	if first == 1 {
		none := math.Exp(-t*t/2) - 2*t*numeric.NormalTail(t)/halfNormalMean
		first, p = 0, append([]float64{none}, p...)
	}
	return eventTable(first, p, noise)
}

// weidemanTerms give Weideman's (1994) rational series for e^(z²)·erfc z to 1e-15.
const weidemanTerms = 42

var weideman = sync.OnceValues(func() (scale float64, coef []float64) {
	const points = 2 * weidemanTerms
	scale = math.Sqrt(weidemanTerms / math.Sqrt2)
	coef = make([]float64, weidemanTerms)
	for k := 1 - points; k < points; k++ {
		angle := float64(k) * math.Pi / points
		t := scale * math.Tan(angle/2)
		for n := range coef {
			coef[n] += math.Exp(-t*t) * (scale*scale + t*t) * math.Cos(float64(n+1)*angle) / (2 * points)
		}
	}
	return scale, coef
})

// scaledErfc returns e^(z²)·erfc z for Re z ≥ 0, which gonum has only for real z.
func scaledErfc(z complex128) complex128 {
	scale, coef := weideman()
	inverse := 1 / (complex(scale, 0) + z)
	ratio := (complex(scale, 0) - z) * inverse
	sum := complex(0, 0)
	for n := len(coef) - 1; n >= 0; n-- {
		sum = sum*ratio + complex(coef[n], 0)
	}
	return (2*sum*inverse + 1/math.SqrtPi) * inverse
}
