package numeric

import (
	"math"
	"sort"
)

// Line is a run of equally spaced points of the complex plane:
// Damping + i·k·Spacing for k from First on.
type Line struct {
	Damping, Spacing float64
	First            int
}

// At returns the line's i-th point.
func (l Line) At(i int) complex128 { return complex(l.Damping, float64(l.First+i)*l.Spacing) }

func (l Line) from(i int) Line { return Line{l.Damping, l.Spacing, l.First + i} }

// Period returns the period in x of a Fourier series along the line.
func (l Line) Period() float64 { return 2 * math.Pi / l.Spacing }

// restart is how many steps a recurrence for e^(−sx) takes before it is
// computed afresh, which holds its drift near 1e-14.
const restart = 128

// AddPoint adds weight·e^(−s·x) to out for each s of the line.
func (l Line) AddPoint(x, weight float64, out []complex128) {
	turn := Exp(complex(0, -l.Spacing*x))
	twice := turn * turn
	for from := 0; from < len(out); from += restart {
		e := Scale(Exp(Scale(l.At(from), -x)), weight)
		block := out[from:min(from+restart, len(out))]
		// Two recurrences run together, since each product waits for the one before.
		next, i := e*turn, 0
		for ; i+1 < len(block); i += 2 {
			block[i], block[i+1] = block[i]+e, block[i+1]+next
			e, next = e*twice, next*twice
		}
		if i < len(block) {
			block[i] += e
		}
	}
}

// taylorTerms sum a panel's transform to 1e-16 while |s|·half-width is below 1.5.
const taylorTerms = 21

// AddLaplace adds ∫ c(x)·e^(−sx) dx to out for each s of the line. It is
// Filon's rule: exact however fast the exponential turns.
func (c Curve) AddLaplace(l Line, out []complex128, scratch *Scratch) {
	inverse := scratch.Take(len(out))
	bends := scratch.Take(len(out))
	for i := range inverse {
		inverse[i] = Reciprocal(l.At(i))
	}
	var last end // the panel before, from where it is integrated by parts
	for i := range c {
		p := &c[i]
		half := (p.Hi - p.Lo) / 2
		near, terms := 1.5, taylorTerms
		if p.terms <= 2 { // a straight piece cancels far less by parts
			near, terms = 0.05, 9
		}
		split := sort.Search(len(out), func(k int) bool { return Norm(Scale(l.At(k), half)) >= near*near })
		p.addTaylor(l, terms, out[:split])
		left, right := p.ends(split)
		// Where two panels meet and both go by parts, their ends share one exponential.
		both := max(last.from, left.from)
		last.add(l, inverse, out[:both])
		left.add(l, inverse, out[:both])
		if joint := left.plus(last); joint.terms == 2 && math.Abs(joint.coef[0]) <= 1e-15*math.Abs(left.coef[0]) &&
			both < len(out) {
			l.from(both).AddPoint(joint.x, joint.coef[1]/joint.unit, bends[both:]) // straight pieces that meet only bend
		} else {
			joint.add(l, inverse, out)
		}
		last = right
	}
	last.add(l, inverse, out)
	for i, z := range inverse {
		out[i] += bends[i] * z * z
	}
}

// end is what one end of a panel gives when it is integrated by parts:
// e^(−s·x)·Σ coef(n)/(s·(s·unit)^n), for the points of a line from an index on.
type end struct {
	x, unit     float64
	from, terms int
	coef        [degree + 1]float64
}

func (p *Panel) ends(from int) (left, right end) {
	left = end{x: p.Lo, unit: (p.Hi - p.Lo) / 2, from: from, terms: p.terms}
	right = left
	right.x = p.Hi
	derivative := p.coef
	for n := range p.terms {
		for k := p.terms - n - 1; k >= 0; k-- {
			left.coef[n] = derivative[k] - left.coef[n]
			right.coef[n] -= derivative[k]
		}
		for k := 1; k < p.terms-n; k++ {
			derivative[k-1] = float64(k) * derivative[k]
		}
	}
	return left, right
}

func (e end) plus(other end) end {
	e.from = max(e.from, other.from)
	e.terms = max(e.terms, other.terms)
	for n, factor := 0, 1.0; n < other.terms; n, factor = n+1, factor*e.unit/other.unit {
		e.coef[n] += other.coef[n] * factor
	}
	return e
}

func (e end) add(l Line, inverse, out []complex128) {
	if e.terms == 0 || e.from >= len(out) {
		return
	}
	turn := Exp(complex(0, -l.Spacing*e.x))
	perUnit := 1 / e.unit
	for from := e.from; from < len(out); from += restart {
		wave := Exp(Scale(l.At(from), -e.x))
		block := out[from:min(from+restart, len(out))]
		inverse := inverse[from:][:len(block)]
		if value, slope := e.coef[0], e.coef[1]*perUnit; e.terms <= 2 {
			for i, z := range inverse {
				block[i] += wave * z * complex(value+slope*real(z), slope*imag(z))
				wave *= turn
			}
			continue
		}
		for i, z := range inverse {
			block[i] += wave * z * horner(e.coef[:e.terms], Scale(z, perUnit))
			wave *= turn
		}
	}
}

// addTaylor expands the exponential about the middle of the panel.
func (p *Panel) addTaylor(l Line, terms int, out []complex128) {
	if len(out) == 0 {
		return
	}
	half := (p.Hi - p.Lo) / 2
	mid := (p.Hi + p.Lo) / 2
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

// horner evaluates a real polynomial at a complex point, by Knuth's rule of
// two real multiplications a term.
func horner(coef []float64, z complex128) complex128 {
	twice := 2 * real(z)
	norm := Norm(z)
	var a, b float64
	for k := len(coef) - 1; k >= 0; k-- {
		a, b = b+twice*a, coef[k]-norm*a
	}
	return complex(a*real(z)+b, a*imag(z))
}
