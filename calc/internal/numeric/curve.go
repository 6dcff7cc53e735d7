package numeric

import (
	"math"
	"slices"
	"sort"
)

// degree is the highest power on one panel of a Curve.
const degree = 12

// curveAccuracy is a Curve's relative error. A million claims multiply it by
// a thousand, which leaves two digits to spare over the promised six.
const curveAccuracy = 1e-11

// Panel is a polynomial on [Lo, Hi], in a variable that runs from −1 to 1.
type Panel struct {
	Lo, Hi float64
	// Miss estimates how far it is from the function that it follows.
	Miss  float64
	terms int
	coef  [degree + 1]float64
	// The curve's integral up to the panel's middle, and up to Hi.
	middle, after float64
}

// Curve is a piecewise polynomial that stands in for a costly function, and
// can be integrated and transformed exactly.
type Curve []Panel

// Tolerance says which errors of a Curve do not matter, beyond its relative accuracy.
type Tolerance struct {
	Noise float64 // the function's own absolute error
	Area  float64 // error times width; it ends the subdivision at a singular point
	// Doubt, if set, is a further error near x, which it would be idle to resolve.
	Doubt func(x float64) float64
}

// Fit approximates f from the first break to the last. f must be smooth
// between breaks, though it may be singular at them. Every panel samples its
// own ends, so no fall of a monotone function can hide.
func Fit(f func(float64) float64, breaks []float64, tolerance Tolerance) Curve {
	curve := make(Curve, 0, len(breaks))
	for i := 1; i < len(breaks); i++ {
		if breaks[i] > breaks[i-1] {
			curve = curve.extend(f, breaks[i-1], breaks[i], tolerance, math.Inf(1))
		}
	}
	return curve
}

// Join returns c followed by next, which starts where c ends.
func (c Curve) Join(next Curve) Curve {
	if len(c) == 0 {
		return next
	}
	c = slices.Grow(c, len(next))
	area := c.Area()
	for _, p := range next {
		p.middle, p.after = p.middle+area, p.after+area
		c = append(c, p)
	}
	return c
}

// extend interpolates f at Chebyshev's points of one panel. The last two terms of
// that series are its error, and if they are too large the panel is halved.
func (c Curve) extend(f func(float64) float64, lo, hi float64, tolerance Tolerance, parentMiss float64) Curve {
	const (
		amountRounding = 4e-16 // of x, which moves f by its slope times that
		areaRounding   = 1e-15 // of the integral so far
		termRounding   = 1e-14 // of f, below which a term is dropped
		// An error below ownNoise of f that halving does not mend is f's own rounding.
		ownNoise = 1e-8
	)
	values := SamplePoints(lo, hi)
	size, width := 0.0, hi-lo
	for j, x := range values {
		values[j] = f(x)
		size = max(size, math.Abs(values[j]))
	}
	rounding := amountRounding * max(math.Abs(lo), math.Abs(hi)) / width * math.Abs(values[0]-values[degree])
	miss := values.Miss()
	allowed := curveAccuracy*size + tolerance.Noise + rounding + Tiny
	stalled := miss < ownNoise*size && miss > parentMiss/2 && parentMiss > miss/4
	area := max(tolerance.Area, areaRounding*math.Abs(c.Area()))
	const mostPanels = 1 << 18
	mid := lo + width/2
	halve := miss > allowed && miss*width > area && !stalled && lo < mid && mid < hi && len(c) < mostPanels
	if halve && (tolerance.Doubt == nil || miss > tolerance.Doubt(mid)) {
		return c.extend(f, lo, mid, tolerance, miss).extend(f, mid, hi, tolerance, miss)
	}
	return c.With(values.Panel(lo, hi, termRounding*size+rounding))
}

// With returns the curve with one more panel, which starts where it ends.
func (c Curve) With(p Panel) Curve {
	p.middle = c.Area() - p.fromMiddle(-1)
	p.after = p.middle + p.fromMiddle(1)
	return append(c, p)
}

// At returns the curve's value at an x within its range.
func (c Curve) At(x float64) float64 { return c.PanelAt(x).At(x) }

// PanelAt returns the panel that holds x, or the nearest.
func (c Curve) PanelAt(x float64) *Panel {
	lo, hi := 0, len(c)-1
	for lo < hi {
		if mid := (lo + hi) / 2; c[mid].Hi >= x {
			hi = mid
		} else {
			lo = mid + 1
		}
	}
	return &c[lo]
}

// UpTo returns the panels that start below x.
func (c Curve) UpTo(x float64) Curve {
	return c[:sort.Search(len(c), func(i int) bool { return c[i].Lo >= x })]
}

// chebyshevPowers holds the coefficients of Chebyshev's polynomials, from T(n) = 2u·T(n − 1) − T(n − 2).
var chebyshevPowers = func() (t [degree + 1]Samples) {
	t[0][0], t[1][1] = 1, 1
	for n := 2; n <= degree; n++ {
		t[n][0] = -t[n-2][0]
		for k := 1; k <= n; k++ {
			t[n][k] = 2*t[n-1][k-1] - t[n-2][k]
		}
	}
	return t
}()

// setChebyshev turns a Chebyshev series into powers.
func (p *Panel) setChebyshev(series []float64) {
	for n, term := range series {
		for k := n % 2; k <= n; k += 2 {
			p.coef[k] += term * chebyshevPowers[n][k]
		}
	}
}

// Derivatives returns the polynomial Σ weights[m]·step^m·(the m-th derivative).
func (p *Panel) Derivatives(weights []float64, step float64) Panel {
	sum := Panel{Lo: p.Lo, Hi: p.Hi, terms: p.terms}
	derivative, unit := p.coef, 2*step/(p.Hi-p.Lo)
	for m, weight := range weights[:min(len(weights), p.terms)] {
		for k := range p.terms - m {
			sum.coef[k] += weight * derivative[k]
			if k > 0 {
				derivative[k-1] = float64(k) * unit * derivative[k]
			}
		}
	}
	return sum
}

// AddAlong adds to out the values at x, x + step, and so on.
func (p *Panel) AddAlong(out []float64, x, step float64) {
	first, each := (2*x-p.Lo-p.Hi)/(p.Hi-p.Lo), 2*step/(p.Hi-p.Lo)
	for j := range out {
		out[j] += p.at(first + float64(j)*each)
	}
}

// Degree returns the degree of the panel's polynomial.
func (p *Panel) Degree() int { return p.terms - 1 }

// At returns the polynomial's value at x.
func (p *Panel) At(x float64) float64 { return p.at((2*x - p.Lo - p.Hi) / (p.Hi - p.Lo)) }

func (p *Panel) at(u float64) float64 {
	c := &p.coef
	if p.terms <= 2 {
		return c[0] + c[1]*u
	}
	// Estrin's scheme, in which the products need not wait for each other as Horner's do.
	u2 := u * u
	u4 := u2 * u2
	return c[0] + c[1]*u + u2*(c[2]+c[3]*u) +
		u4*(c[4]+c[5]*u+u2*(c[6]+c[7]*u)+u4*(c[8]+c[9]*u+u2*(c[10]+c[11]*u)+u4*c[12]))
}

// Slope returns the polynomial's derivative at x.
func (p *Panel) Slope(x float64) (slope float64) {
	u := (2*x - p.Lo - p.Hi) / (p.Hi - p.Lo)
	for k := p.terms - 1; k > 0; k-- {
		slope = slope*u + float64(k)*p.coef[k]
	}
	return 2 * slope / (p.Hi - p.Lo)
}

// fromMiddle integrates the polynomial from the panel's middle to the point u.
func (p *Panel) fromMiddle(u float64) float64 {
	var even, odd float64
	for k := (p.terms - 1) &^ 1; k >= 0; k -= 2 {
		even = even*(u*u) + p.coef[k]*inverses[k+1]
		if k < degree {
			odd = odd*(u*u) + p.coef[k+1]*inverses[k+2]
		}
	}
	return (even + odd*u) * u * (p.Hi - p.Lo) / 2
}

// End returns the point at which the curve stops.
func (c Curve) End() float64 {
	if len(c) == 0 {
		return 0
	}
	return c[len(c)-1].Hi
}

// Area returns the integral of the whole curve.
func (c Curve) Area() float64 {
	if len(c) == 0 {
		return 0
	}
	return c[len(c)-1].after
}

// Integral returns the curve's integral up to x.
func (c Curve) Integral(x float64) float64 {
	switch {
	case len(c) == 0 || x <= c[0].Lo:
		return 0
	case !(x < c.End()):
		return c.Area()
	}
	p := c.PanelAt(x)
	return p.middle + p.fromMiddle((2*x-p.Lo-p.Hi)/(p.Hi-p.Lo))
}

// Nodes calls visit with the points and weights of a rule for ∫ c(x)·g(x) dx
// that is exact when g is a polynomial of the given degree.
func (c Curve) Nodes(order int, visit func(x, weight float64)) { c.NodesTo(c.End(), order, visit) }

// NodesTo is Nodes for the integral up to end.
func (c Curve) NodesTo(end float64, order int, visit func(x, weight float64)) {
	for i := range c.UpTo(end) {
		p := &c[i]
		width := min(p.Hi, end) - p.Lo
		for _, n := range Gauss((p.terms + order + 1) / 2) {
			x := p.Lo + width*n.X
			visit(x, width*n.Weight*p.At(x))
		}
	}
}
