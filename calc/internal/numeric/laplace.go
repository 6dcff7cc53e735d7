package numeric

import "math"

// Line is a run of equally spaced points of the complex plane:
// Damping + i·k·Spacing for k from First on.
type Line struct {
	Damping, Spacing float64
	First            int
}

// At returns the line's i-th point.
func (l Line) At(i int) complex128 { return complex(l.Damping, float64(l.First+i)*l.Spacing) }

// Period returns the period in x of a Fourier series along the line.
func (l Line) Period() float64 { return 2 * math.Pi / l.Spacing }

// restart is how many steps a recurrence for e^(−sx) takes before it is
// computed afresh, which holds its drift below 1e-14.
const restart = 64

// AddPoint adds weight·e^(−s·x) to out for each s of the line.
func (l Line) AddPoint(x, weight float64, out []complex128) {
	turn := Exp(complex(0, -l.Spacing*x))
	for from := 0; from < len(out); from += restart {
		e := Scale(Exp(Scale(l.At(from), -x)), weight)
		block := out[from:min(from+restart, len(out))]
		for i := range block {
			block[i] += e
			e *= turn
		}
	}
}

// taylorTerms sum a panel's transform to 1e-16 while |s|·half-width is below 1.5.
const taylorTerms = 21

// AddLaplace adds ∫ c(x)·e^(−sx) dx to out for each s of the line. It is
// Filon's rule: exact however fast the exponential turns.
func (c Curve) AddLaplace(l Line, out []complex128) {
	inverse := make([]complex128, len(out))
	for i := range inverse {
		inverse[i] = Reciprocal(l.At(i))
	}
	for i := range c {
		p := &c[i]
		half := (p.Hi - p.Lo) / 2
		near, terms := 1.5, taylorTerms
		if p.terms <= 2 { // a straight piece cancels far less by parts
			near, terms = 0.05, 9
		}
		split := 0
		for split < len(out) && Norm(Scale(l.At(split), half)) < near*near {
			split++
		}
		p.addTaylor(l, terms, out[:split])
		far := Line{l.Damping, l.Spacing, l.First + split}
		p.addByParts(far, inverse[split:], out[split:])
	}
}

// addTaylor expands the exponential about the middle of the panel.
func (p *Panel) addTaylor(l Line, terms int, out []complex128) {
	if len(out) == 0 {
		return
	}
	half, mid := (p.Hi-p.Lo)/2, (p.Hi+p.Lo)/2
	if Norm(Scale(l.At(len(out)-1), half)) < 0.05*0.05 {
		terms = 9
	}
	var moments [taylorTerms]float64
	factor := 2 * half
	for m := range terms {
		for k := m % 2; k < p.terms; k += 2 {
			moments[m] += factor * p.coef[k] / float64(m+k+1)
		}
		factor /= -float64(m + 1)
	}
	turn := Exp(complex(0, -l.Spacing*mid))
	var e complex128
	for i := range out {
		s := l.At(i)
		if i%restart == 0 {
			e = Exp(Scale(s, -mid))
		}
		out[i] += e * horner(moments[:terms], Scale(s, half))
		e *= turn
	}
}

// addByParts integrates by parts until the polynomial is used up.
func (p *Panel) addByParts(l Line, inverse, out []complex128) {
	var left, right [degree + 1]float64
	derivative := p.coef
	for n := range p.terms {
		for k := p.terms - n - 1; k >= 0; k-- {
			left[n], right[n] = derivative[k]-left[n], derivative[k]+right[n]
		}
		for k := 1; k < p.terms-n; k++ {
			derivative[k-1] = float64(k) * derivative[k]
		}
	}
	perHalf := 2 / (p.Hi - p.Lo)
	turnLo, turnHi := Exp(complex(0, -l.Spacing*p.Lo)), Exp(complex(0, -l.Spacing*p.Hi))
	var lo, hi complex128
	for i := range out {
		if i%restart == 0 {
			lo, hi = Exp(Scale(l.At(i), -p.Lo)), Exp(Scale(l.At(i), -p.Hi))
		}
		z := Scale(inverse[i], perHalf)
		out[i] += (lo*horner(left[:p.terms], z) - hi*horner(right[:p.terms], z)) * inverse[i]
		lo, hi = lo*turnLo, hi*turnHi
	}
}

// horner evaluates a real polynomial at a complex point, by Knuth's rule of
// two real multiplications a term.
func horner(coef []float64, z complex128) complex128 {
	twice, norm := 2*real(z), Norm(z)
	var a, b float64
	for k := len(coef) - 1; k >= 0; k-- {
		a, b = b+twice*a, coef[k]-norm*a
	}
	return complex(a*real(z)+b, a*imag(z))
}
