// Package numeric holds the numerical tools that know nothing of insurance:
// transforms, quadrature, roots, power series and piecewise polynomials.
package numeric

import (
	"math"
	"math/bits"
	"math/cmplx"
	"sync"
)

// The transforms are written by hand because every keystroke runs dozens of
// them: gonum's plan set-up and its mixed-radix passes cost several times as
// much. The tests hold them to gonum's results.

// rootTables[k] holds e^(−iπj/2^k) for j below 2^k.
var rootTables [32]struct {
	once  sync.Once
	roots []complex128
}

func roots(half int) []complex128 {
	t := &rootTables[bits.TrailingZeros(uint(half))]
	t.once.Do(func() {
		t.roots = make([]complex128, half)
		t.roots[0] = 1
		if half == 1 {
			return
		}
		coarse := roots(half / 2)
		for j := 0; j < half; j += 2 {
			t.roots[j] = coarse[j/2]
			t.roots[j+1] = Exp(complex(0, -math.Pi*float64(j+1)/float64(half)))
		}
	})
	return t.roots
}

// PowerOfTwo returns the least power of two that is n or more.
func PowerOfTwo(n int) int { return 1 << bits.Len(uint(max(n, 1)-1)) }

// FFT replaces z, whose length is a power of two, by Σ z[j]·e^(−2πijk/n).
func FFT(z []complex128) {
	n := len(z)
	if n < 2 {
		return
	}
	shift := 64 - bits.TrailingZeros(uint(n))
	for i := range z {
		if j := int(bits.Reverse64(uint64(i)) >> shift); i < j {
			z[i], z[j] = z[j], z[i]
		}
	}
	m := 1
	if shift%2 == 1 {
		for i := 0; i+1 < n; i += 2 {
			z[i], z[i+1] = z[i]+z[i+1], z[i]-z[i+1]
		}
		m = 2
	}
	for ; m < n; m *= 4 { // two radix-2 stages in one pass
		w1 := roots(m)[:m]
		w2 := roots(2 * m)[:m]
		for at := 0; at < n; at += 4 * m {
			z0 := z[at:][:m]
			z1 := z[at+m:][:m]
			z2 := z[at+2*m:][:m]
			z3 := z[at+3*m:][:m]
			for k, w := range w1 {
				b, d := z1[k]*w, z3[k]*w
				sum, diff := z0[k]+b, z0[k]-b
				even := (z2[k] + d) * w2[k]
				odd := (z2[k] - d) * w2[k]
				odd = complex(imag(odd), -real(odd))
				z0[k] = sum + even
				z1[k] = diff + odd
				z2[k] = sum - even
				z3[k] = diff - odd
			}
		}
	}
}

// Signal is a real sequence stored two values to a complex number, with one
// spare element, so that its transform can overwrite it.
type Signal []complex128

// NewSignal returns n zeros; n is a power of two, 4 or more.
func NewSignal(n int) Signal { return make(Signal, n/2+1) }

// Add adds v to element j, which wraps round.
func (s Signal) Add(j int, v float64) {
	j &= 2*len(s) - 3
	if j&1 == 0 {
		s[j>>1] += complex(v, 0)
	} else {
		s[j>>1] += complex(0, v)
	}
}

// At returns element j, which wraps round.
func (s Signal) At(j int) float64 {
	j &= 2*len(s) - 3
	if j&1 == 0 {
		return real(s[j>>1])
	}
	return imag(s[j>>1])
}

// Spectrum overwrites s with terms 0 to n/2 of its Fourier transform.
func (s Signal) Spectrum() []complex128 {
	half := len(s) - 1
	FFT(s[:half])
	s[half] = s[0]
	untangle(s, -1)
	return s
}

// Synthesize inverts Spectrum, in place.
func Synthesize(spectrum []complex128) Signal {
	half := len(spectrum) - 1
	untangle(spectrum, 1)
	z := spectrum[:half]
	for i, v := range z {
		z[i] = cmplx.Conj(v)
	}
	FFT(z)
	scale := 1 / float64(half)
	for i, v := range z {
		z[i] = complex(real(v)*scale, -imag(v)*scale)
	}
	return spectrum
}

// untangle passes between the transform of the packed pairs and that of the
// real sequence: forwards for sign −1, back for +1.
func untangle(z []complex128, sign float64) {
	half := len(z) - 1
	w := roots(half)
	for k := 0; 2*k <= half; k++ {
		a, b := z[k], cmplx.Conj(z[half-k])
		even := Scale(a+b, 0.5)
		odd := (a - b) * complex(0.5*imag(w[k]), 0.5*sign*real(w[k]))
		z[k] = even + odd
		z[half-k] = cmplx.Conj(even - odd)
	}
}
