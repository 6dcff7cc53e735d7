package law

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mathext"

	"cumul/calc/internal/numeric"
)

// Mixing is Heckman and Meyers' uncertain scale (1983, section 3): a loss is
// divided by β, which is gamma with this shape and rate. The zero value is no mixing.
type Mixing struct{ Shape, Rate float64 }

// NewMixing returns the β for which 1/β has mean 1 and variance b.
func NewMixing(b float64) Mixing {
	if b == 0 {
		return Mixing{}
	}
	return Mixing{2 + 1/b, 1 + 1/b}
}

// None reports whether there is no mixing.
func (m Mixing) None() bool { return m.Shape == 0 }

// Blurs reports whether the mixing is wide enough to hide a computed total's
// corners and ripples. That total is then read by its integral, which a coarse grid gives well.
func (m Mixing) Blurs() bool {
	const narrowest = 280 // a shape, at which β has a cv of 6%
	return !m.None() && m.Shape < narrowest
}

// SizeBiased returns the β whose probabilities are this one's times 1/β.
func (m Mixing) SizeBiased() Mixing { return Mixing{max(m.Shape-1, 0), m.Rate} }

// Cumulants returns the cumulant series of X/β, given that of X.
func (m Mixing) Cumulants(k numeric.Taylor) numeric.Taylor {
	if m.None() {
		return k
	}
	// The j-th moment is multiplied by E β^−j = Π rate/(shape − i), over i from 1 to j.
	// Only the change in each moment is formed, so that rounding stays in
	// proportion to the mixing.
	change, growth := k.Exp(), 0.0
	change[0] = 0
	for j := 1; j <= numeric.Order; j++ {
		if rest := m.Shape - float64(j); rest > 0 {
			growth += (1 + growth) * (m.Rate - rest) / rest
		}
		change[j] *= growth
	}
	return k.Plus(change.Product(k.Times(-1).Exp()).Log1p())
}

// Tail returns the tail of X/β, given that of X.
func (m Mixing) Tail(t Tail) Tail {
	if m.None() {
		return t
	}
	return Tail{min(t.Index, m.Shape), 0}
}

// Mixed returns the law of X/β.
//
// P(X/β > x) is the integral of X's survival function against β's density at
// t/x. That survival function may jump, so it is projected once on
// polynomials, in cells narrow enough for the density to be a polynomial too.
func (l *Law) Mixed(m Mixing) *Law {
	if m.None() || l.Survival(0) == 0 {
		return l
	}
	const neglected = 1e-11 // of β's probability, at each end
	mix := &mixer{
		base: l, Mixing: m, width: min(0.5, 1/math.Sqrt(m.Shape)), cells: map[int][]cellNode{}, pieces: map[int]piece{},
	}
	// The density of y = ln(β/mean β) is its peak times e^(−shape·(e^y − 1 − y)).
	fall := func(y float64) float64 { return m.Shape*(math.Expm1(y)-y) + math.Log(neglected) }
	mix.lo = numeric.Root(fall, -40, 0, 1e-12)
	mix.hi = numeric.Root(fall, 0, 5, 1e-12)
	mixed := &Law{
		Smooth: mix.readSurvival, SmoothArea: mix.readLimited, Periods: l.Periods, Typical: l.Typical, Top: math.Inf(1),
		Tail: m.Tail(l.Tail), Noise: max(l.Noise, 10*neglected*l.Survival(0)),
	}
	if l.Errors != nil {
		mixed.Errors = mix.errors(neglected * l.Survival(0))
	}
	return mixed
}

// errors averages those of the base law over β, since P(X/β > x) = E P(X > xβ)
// and E min(X/β, x) = E min(X, xβ)/β. floor is the probability that the mixing leaves out.
func (m *mixer) errors(floor float64) *Errors {
	// average uses the trapezoid rule at whole standard deviations of ln β, and doubles it for what lies between.
	average := func(f func(beta float64) float64) (sum float64) {
		for z := -4.0; z <= 4; z++ {
			sum += 2 * numeric.NormalDensity(z) * f(m.Shape/m.Rate*math.Exp(z/math.Sqrt(m.Shape)))
		}
		return sum
	}
	return &Errors{
		Survival: func(x float64) float64 {
			return floor + average(func(beta float64) float64 { return m.base.SurvivalError(x * beta) })
		},
		Limited: func(x float64) float64 {
			return floor*x + average(func(beta float64) float64 { return m.base.LimitedError(x*beta) / beta })
		},
	}
}

// cellNodes is enough to follow β's density across one standard deviation to 1e-10.
const cellNodes = 10

type cellNode struct{ log, weight float64 }

type mixer struct {
	Mixing
	base   *Law
	width  float64 // of a cell, in ln t
	lo, hi float64 // the range of ln(β/mean β)
	mu     sync.Mutex
	cells  map[int][]cellNode
	pieces map[int]piece
}

// piece is the mixed survival function over one cell, where a polynomial follows it, and its integral up to that cell.
type piece struct {
	curve  numeric.Curve
	before func() float64
}

// least is the share of a typical amount below which nothing more happens, and greatest the amount above which.
const least, greatest = 1e-200, 1e290

func (m *mixer) piece(x float64) piece {
	c := int(math.Floor(math.Log(x/m.base.Typical) / m.width))
	m.mu.Lock()
	p, ok := m.pieces[c]
	m.mu.Unlock()
	if ok {
		return p
	}
	p.curve = numeric.Fit(m.survival, []float64{m.edge(c), m.edge(c + 1)}, numeric.Tolerance{Noise: math.Inf(1)})
	p.before = sync.OnceValue(func() float64 { return m.limited(m.edge(c)) })
	m.mu.Lock()
	defer m.mu.Unlock()
	m.pieces[c] = p
	return p
}

func (m *mixer) readSurvival(x float64) float64 {
	if x <= least*m.base.Typical {
		return m.base.Survival(0)
	}
	return max(m.piece(min(x, greatest)).curve[0].At(min(x, greatest)), 0)
}

func (m *mixer) readLimited(x float64) float64 {
	if x <= least*m.base.Typical {
		return x * m.base.Survival(0)
	}
	p := m.piece(min(x, greatest))
	return p.before() + p.curve.Integral(x)
}

// each visits the nodes that matter at x, with y = ln(β/mean β) at each, and
// returns the amount at which they start.
func (m *mixer) each(x float64, visit func(y, weight float64)) float64 {
	centre := math.Log(x / m.base.Typical * m.Shape / m.Rate)
	first := int(math.Floor((centre + m.lo) / m.width))
	for c := first; float64(c)*m.width < centre+m.hi && m.edge(c) < m.base.Top; c++ {
		for _, n := range m.cell(c) {
			visit(n.log-centre, n.weight)
		}
	}
	return m.edge(first)
}

func (m *mixer) edge(c int) float64 { return m.base.Typical * math.Exp(float64(c)*m.width) }

// survival is P(X/β > x) = ∫ P(X > t)·g(t/x) dt/x, with β's density g in Stirling's form.
func (m *mixer) survival(x float64) (sum float64) {
	m.each(x, func(y, weight float64) { sum += weight * math.Exp(m.Shape*(y-math.Expm1(y))-y) })
	return sum * math.Sqrt(m.Shape/(2*math.Pi)) * math.Exp(-numeric.StirlingError(m.Shape)) * m.Rate / m.Shape / x
}

// limited is E min(X/β, x) = ∫ P(X > t)·E[1/β; β > t/x] dt.
func (m *mixer) limited(x float64) (sum float64) {
	start := m.each(x, func(y, weight float64) {
		sum += weight * mathext.GammaIncRegComp(m.Shape-1, m.Shape*math.Exp(y))
	})
	return (sum + m.base.Limited(start)) * m.Rate / (m.Shape - 1)
}

// cell returns weights that integrate the survival function times any smooth
// function over cell c.
func (m *mixer) cell(c int) []cellNode {
	m.mu.Lock()
	defer m.mu.Unlock()
	if nodes, ok := m.cells[c]; ok {
		return nodes
	}
	lo := m.edge(c)
	hi := m.edge(c + 1)
	most := (hi - lo) * m.base.Survival(0)
	// The base's integral has too few digits near zero, and where a cell holds only a faint share of its most.
	const nearZero, faint, accuracy = 1e-3, 1e-13, 1e-11
	var moments [cellNodes]float64 // ∫ survival·Legendre polynomial
	if m.Blurs() && m.base.Sketch != nil && lo > nearZero*m.base.Typical {
		moments = m.byParts(lo, hi)
	}
	if moments[0] <= faint*most {
		moments = [cellNodes]float64{}
		m.base.Curve(lo, hi, accuracy*most).Nodes(cellNodes, func(t, weight float64) {
			p := legendre(2*(t-lo)/(hi-lo) - 1)
			for n := range moments {
				moments[n] += weight * p[n]
			}
		})
	}
	atoms := m.base.Atoms
	moments[0] += atoms.Above(hi) * (hi - lo)
	for _, atom := range atoms.List[atoms.Count(lo):atoms.Count(hi)] {
		p := legendre(2*(atom.Amount-lo)/(hi-lo) - 1)
		moments[0] += atom.Mass * (atom.Amount - lo)
		for n := 1; n < cellNodes; n++ {
			moments[n] += atom.Mass * (hi - lo) / 2 * (p[n+1] - p[n-1]) / float64(2*n+1)
		}
	}
	nodes := make([]cellNode, cellNodes)
	for i, g := range numeric.Gauss(cellNodes) {
		p := legendre(2*g.X - 1)
		nodes[i].log = float64(c)*m.width + math.Log1p(g.X*math.Expm1(m.width))
		for n, moment := range moments {
			nodes[i].weight += g.Weight * float64(2*n+1) * moment * p[n]
		}
	}
	m.cells[c] = nodes
	return nodes
}

// byParts returns a cell's moments from the integral of the continuous part's survival function.
func (m *mixer) byParts(lo, hi float64) (moments [cellNodes]float64) {
	start := m.base.SmoothLimited(lo)
	noise := m.base.Noise * (hi - lo) / 4
	area := func(t float64) float64 { return m.base.SmoothLimited(t) - start }
	for n, whole := 0, area(hi); n < cellNodes; n++ {
		moments[n] = whole
	}
	numeric.Fit(area, []float64{lo, hi}, numeric.Tolerance{Noise: noise, Area: noise * (hi - lo) / 16}).Nodes(cellNodes,
		func(t, weight float64) {
			p := legendre(2*(t-lo)/(hi-lo) - 1)
			slopes := [cellNodes + 1]float64{0, 1}
			for n := 1; n < cellNodes; n++ {
				slopes[n+1] = slopes[n-1] + float64(2*n+1)*p[n]
				moments[n] -= weight * slopes[n] * 2 / (hi - lo)
			}
		})
	return moments
}

// legendre returns the Legendre polynomials at u, by Bonnet's recurrence.
func legendre(u float64) (p [cellNodes + 1]float64) {
	p[0], p[1] = 1, u
	for n := 1; n < cellNodes; n++ {
		p[n+1] = (float64(2*n+1)*u*p[n] - float64(n)*p[n-1]) / float64(n+1)
	}
	return p
}
