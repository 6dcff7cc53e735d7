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

// SizeBiased returns the β whose probabilities are this one's times 1/β.
func (m Mixing) SizeBiased() Mixing { return Mixing{max(m.Shape-1, 0), m.Rate} }

// Cumulants returns the cumulant series of X/β, given that of X.
func (m Mixing) Cumulants(k numeric.Taylor) numeric.Taylor {
	if m.None() {
		return k
	}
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
	mix := &mixer{base: l, Mixing: m, width: min(0.5, 1/math.Sqrt(m.Shape)), cells: map[int][]cellNode{}}
	fall := func(y float64) float64 { return m.Shape*(math.Expm1(y)-y) + math.Log(neglected) }
	mix.lo, mix.hi = numeric.Root(fall, -40, 0, 1e-12), numeric.Root(fall, 0, 5, 1e-12)
	return &Law{
		Smooth: mix.survival, SmoothArea: mix.limited, Periods: l.Periods, Typical: l.Typical, Top: math.Inf(1),
		Tail: m.Tail(l.Tail), Noise: max(l.Noise, 10*neglected*l.Survival(0)),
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

func (m *mixer) survival(x float64) (sum float64) {
	if x <= 1e-200*m.base.Typical {
		return m.base.Survival(0)
	}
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
	lo, hi := m.edge(c), m.edge(c+1)
	var moments [cellNodes]float64 // ∫ survival·Legendre polynomial
	add := func(t, weight float64) {
		for n, p := range legendre(2*(t-lo)/(hi-lo) - 1) {
			if n < cellNodes {
				moments[n] += weight * p
			}
		}
	}
	m.base.Curve(lo, hi, 1e-11*(hi-lo)*m.base.Survival(0)).Nodes(cellNodes, add)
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

func legendre(u float64) (p [cellNodes + 1]float64) {
	p[0], p[1] = 1, u
	for n := 1; n < cellNodes; n++ {
		p[n+1] = (float64(2*n+1)*u*p[n] - float64(n)*p[n-1]) / float64(n+1)
	}
	return p
}
