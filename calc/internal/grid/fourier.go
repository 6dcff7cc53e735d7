package grid

import (
	"math"
	"sync"

	"cumul/calc/internal/numeric"
)

// The two Fourier methods sum a series whose period is twice the window's width, along
// the line s = (Damping + iπk)/width. That is Grübel and Hermesmeier's (1999) exponential tilting.
const (
	// Damping is how far the integrand is damped over one width, as a power of e.
	// What wraps round is then e^−20, and rounding grows by e^10.
	Damping = 10.0
	// Reach is where claims are cut, in widths. Larger ones cannot affect the window.
	Reach = 1.5
	// mostSpectrum limits a grid's steps times its parts.
	mostSpectrum = 1 << 22
)

// Line returns the points s at which a window needs the transform.
func Line(width float64) numeric.Line {
	return numeric.Line{Damping: Damping / width, Spacing: math.Pi / width}
}

// Affords reports whether a Fourier grid of n steps is within the limits.
func (s *Split) Affords(n int) bool {
	return n <= LeastSteps || n <= MostSteps && n*len(s.Parts) <= mostSpectrum
}

// Transform sets out, which is zero, to E e^(−s(S − lo)) over the remainder, at the first
// points of a line. That is the total's transform less the terms that Split removes:
//
//	Π P(1 + c + a) − Π P(1 + a − w)·(1 + Σ (c + w)·(ln P)′(1 + a − w)).
func (s *Split) Transform(line numeric.Line, out []complex128, sample Sampler) {
	scratch := numeric.Borrow()
	defer scratch.Release()
	singles := scratch.Take(len(out))
	// ln Π P(1 + a − w) is fixedLog, from the parts that have no atoms, plus atomsLog.
	atomsLog := scratch.Take(len(out))
	var fixedLog complex128
	hasAtoms := false
	free := scratch.Mark()
	for i := 0; i < len(s.Parts) && s.Context.Err() == nil; i++ {
		free()
		continuous, atomic := sample(i, line, len(out), scratch)
		claims, w := s.Parts[i].Count, complex(s.ContinuousMass(i), 0)
		log, slope := claims.LogPGF(-w)
		if atomic == nil {
			fixedLog += log
		}
		hasAtoms = hasAtoms || atomic != nil
		for k := range out {
			var c, a complex128
			if continuous != nil {
				c = continuous[k]
			}
			if atomic != nil {
				a = atomic[k]
			}
			if atomic != nil && s.Removed > 0 {
				log, slope = claims.LogPGF(a - w)
				atomsLog[k] += log
			}
			if s.Removed > 1 {
				singles[k] += slope * (c + w)
			}
			whole, _ := claims.LogPGF(c + a)
			out[k] += whole
		}
	}
	atoms := numeric.Exp(fixedLog)
	for k := range out {
		shift := numeric.Scale(line.At(k), s.lo)
		out[k] = numeric.Exp(out[k] + shift)
		if s.Removed == 0 {
			continue
		}
		if hasAtoms || s.lo > 0 {
			atoms = numeric.Exp(atomsLog[k] + fixedLog + shift)
		}
		out[k] -= atoms * (1 + singles[k])
	}
}

// Invert turns the remainder's transform φ at n + 1 points into a grid of n steps. The cdf
// has the transform φ/s, and its integral φ/s². The series is tapered: cut off bluntly, a
// corner anywhere would ring across the whole grid. What wraps round from the next period is
// taken to be the value at the window's end, and subtracted.
func Invert(transform []complex128, width float64) Grid {
	n := len(transform) - 1
	step := width / float64(n)
	wrapped := math.Exp(-2 * Damping)
	cdf := integrate(transform, width, 1)
	top := cdf[n]
	for j := range cdf {
		cdf[j] -= wrapped * top
	}
	return Grid{cdf, func() []float64 {
		area := integrate(transform, width, 2)
		end := area[n]
		for j := range area {
			area[j] -= wrapped * (end + float64(n+j)*step*top)
		}
		return area
	}}
}

// integrate inverts φ/s^times, and undoes the damping.
func integrate(transform []complex128, width float64, times int) []float64 {
	const restart = 256 // steps, after which the growing factor is computed afresh
	n := len(transform) - 1
	line := Line(width)
	step := width / float64(n)
	scratch := numeric.Borrow()
	defer scratch.Release()
	spectrum := scratch.Take(n + 1)
	for k, taper := range tapers(n) {
		inverse := numeric.Reciprocal(line.At(k))
		spectrum[k] = numeric.Scale(transform[k]*inverse, taper)
		if times == 2 {
			spectrum[k] *= inverse
		}
	}
	signal := numeric.Synthesize(spectrum)
	values := make([]float64, n+Margin)
	factor, growth := 0.0, math.Exp(Damping/float64(n))
	for j := range values {
		if j%restart == 0 {
			factor = math.Exp(Damping*float64(j)/float64(n)) / step
		}
		values[j] = signal.At(j) * factor
		factor *= growth
	}
	return values
}

var taperTables sync.Map

// tapers returns the exponential filter e^(−24·(k/n)^12) for k below n (Gottlieb and Shu, 1997).
func tapers(n int) []float64 {
	const longestKept = 1 << 14
	if known, ok := taperTables.Load(n); ok {
		return known.([]float64)
	}
	filter := make([]float64, n)
	for k := range filter {
		x := float64(k) / float64(n)
		square := x * x
		fourth := square * square
		filter[k] = real(numeric.Exp(complex(-24*fourth*fourth*fourth, 0)))
	}
	if n <= longestKept {
		taperTables.Store(n, filter)
	}
	return filter
}
