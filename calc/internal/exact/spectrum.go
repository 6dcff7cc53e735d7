package exact

import (
	"math"
	"sync"

	"cumul/calc/internal/numeric"
)

// The two Fourier methods sum a series of period twice the rung's width.
const (
	// damping is how far the series' integrand is damped over one width, as a
	// power of e. What wraps round is then e^−20, and rounding grows by e^10.
	damping = 10.0
	// reach is where claims are cut, in widths. Larger ones cannot affect the rung.
	reach = 1.5
)

// sampler returns part i's loose and kept transforms, each less its mass, at
// the first n points of a line. Either is nil where it is zero.
type sampler func(i int, line numeric.Line, n int, scratch *numeric.Scratch) (loose, kept []complex128)

// remainder sets out, which is zero, to E e^(−s(S − lo)) over the remainder, at the first points of a line.
func (p *problem) remainder(line numeric.Line, out []complex128, sample sampler) {
	scratch := numeric.Borrow()
	defer scratch.Release()
	singles, atomsLog := scratch.Take(len(out)), scratch.Take(len(out)) // atomsLog leaves out what does not depend on s
	var fixedLog complex128
	varying, free := false, scratch.Mark()
	for i := 0; i < len(p.parts) && p.ctx.Err() == nil; i++ {
		free()
		loose, kept := sample(i, line, len(out), scratch)
		claims, mass := p.parts[i].Count, complex(p.looseMass(i), 0)
		log, slope := claims.LogPGF(-mass)
		if kept == nil {
			fixedLog += log
		}
		varying = varying || kept != nil
		for k := range out {
			var u, v complex128
			if loose != nil {
				u = loose[k]
			}
			if kept != nil {
				if v = kept[k]; p.removed > 0 {
					log, slope = claims.LogPGF(v - mass)
					atomsLog[k] += log
				}
			}
			if p.removed > 1 {
				singles[k] += slope * (u + mass)
			}
			whole, _ := claims.LogPGF(u + v)
			out[k] += whole
		}
	}
	atoms := numeric.Exp(fixedLog)
	for k := range out {
		shift := numeric.Scale(line.At(k), p.lo)
		if out[k] = numeric.Exp(out[k] + shift); p.removed == 0 {
			continue
		}
		if varying {
			atoms = numeric.Exp(atomsLog[k] + fixedLog + shift)
		} else if p.lo > 0 {
			atoms = numeric.Exp(fixedLog + shift)
		}
		out[k] -= atoms * (1 + singles[k])
	}
}

func lineFor(width float64) numeric.Line {
	return numeric.Line{Damping: damping / width, Spacing: math.Pi / width}
}

// synthesize turns the remainder's transform at n + 1 points into a grid of n
// steps. The series is tapered: cut off bluntly, a corner anywhere would ring
// across the whole grid.
func synthesize(transform []complex128, width float64) grid {
	n, line := len(transform)-1, lineFor(width)
	step, wrapped := width/float64(n), math.Exp(-2*damping)
	integrate := func(times int) []float64 {
		scratch := numeric.Borrow()
		defer scratch.Release()
		spectrum := scratch.Take(n + 1)
		for k, taper := range tapers(n) {
			inverse := numeric.Reciprocal(line.At(k))
			if spectrum[k] = numeric.Scale(transform[k]*inverse, taper); times == 2 {
				spectrum[k] *= inverse
			}
		}
		signal, values := numeric.Synthesize(spectrum), make([]float64, n+margin)
		factor, growth := 1/step, math.Exp(damping/float64(n))
		for j := range values {
			if j%256 == 0 {
				factor = math.Exp(damping*float64(j)/float64(n)) / step
			}
			values[j] = signal.At(j) * factor
			factor *= growth
		}
		return values
	}
	cdf := integrate(1)
	top := cdf[n]
	for j := range cdf {
		cdf[j] -= wrapped * top
	}
	return grid{cdf, func() []float64 {
		area := integrate(2)
		end := area[n]
		for j := range area {
			area[j] -= wrapped * (end + float64(n+j)*step*top)
		}
		return area
	}}
}

var taperTables sync.Map

// tapers returns the exponential filter e^(−24·(k/n)^12) for k below n.
func tapers(n int) []float64 {
	const longestKept = 1 << 14
	if known, ok := taperTables.Load(n); ok {
		return known.([]float64)
	}
	filter := make([]float64, n)
	for k := range filter {
		x := float64(k) / float64(n)
		x *= x
		x *= x
		filter[k] = real(numeric.Exp(complex(-24*x*x*x, 0)))
	}
	if n <= longestKept {
		taperTables.Store(n, filter)
	}
	return filter
}
