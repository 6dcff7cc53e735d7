package law

import (
	"math"

	"cumul/calc/internal/numeric"
)

// Stencil says over which lattice points a loss is shared out. The shares are
// Lagrange's weights, so a stencil of n points keeps n moments, from the
// zeroth (Gerber's local moment matching). Some shares are negative.
type Stencil struct {
	points, behind int
	first          *Stencil // for the cell next to zero, if that differs
	slopes         [6][5]float64
}

// newStencil expands each point's Lagrange polynomial L, and keeps the coefficients of L′.
func newStencil(points, behind int, first *Stencil) *Stencil {
	s := &Stencil{points: points, behind: behind, first: first}
	for j := range points {
		poly := [7]float64{1}
		for other := range points {
			if other != j {
				root := float64(other - behind)
				scale := 1 / float64(j-other)
				for k := points; k > 0; k-- {
					poly[k] = (poly[k-1] - root*poly[k]) * scale
				}
				poly[0] *= -root * scale
			}
		}
		for k := 1; k < points; k++ {
			s.slopes[j][k-1] = float64(k) * poly[k]
		}
	}
	return s
}

var (
	// Linear keeps the mean, with no negative shares.
	Linear = newStencil(2, 0, nil)
	// Causal keeps three moments and puts nothing below zero, as a recursion
	// needs. Next to zero it keeps two: no one-sided stencil that keeps more is stable.
	Causal = newStencil(4, 1, newStencil(3, 0, nil))
	// Centred keeps five moments, and reaches two points below zero.
	Centred = newStencil(6, 2, nil)
)

func (s *Stencil) at(cell int) *Stencil {
	if cell == 0 && s.first != nil {
		return s.first
	}
	return s
}

// Resolution returns how many steps a wave's period needs, if most of it is to
// outlast the spreading of so many claims. Each takes from it at most
// Lagrange's remainder, which is greatest in the middle of a cell.
func (s *Stencil) Resolution(claims float64) float64 {
	loss := claims
	for j := range s.points {
		loss *= math.Abs(0.5-float64(j-s.behind)) / float64(j+1)
	}
	return 2 * math.Pi * math.Pow(loss, 1/float64(s.points))
}

// Lattice is a signed measure on the multiples of a step. It holds a loss's
// probabilities less their total at zero, so its transform is E e^(−sX) − 1
// without the cancellation that a million claims would magnify.
type Lattice struct {
	Mass []float64
	Zero int // the index of amount 0
}

func (s *Stencil) lattice(end float64) Lattice {
	return Lattice{make([]float64, int(end)+s.points+1), s.behind}
}

// Spread moves the continuous part whose survival function is curve to the
// lattice. What lies beyond reach is put there. By parts, a point's share
// E L(X) less L(0) is ∫ L′(x)·survival(x) dx, which is taken cell by cell.
func (s *Stencil) Spread(curve numeric.Curve, step, reach float64) Lattice {
	out := s.lattice(min(reach, curve.End()) / step)
	for i := range curve {
		p := &curve[i]
		if p.Lo >= reach {
			break
		}
		lo := p.Lo / step
		hi := min(p.Hi, reach) / step
		degree := p.Degree()
		const manyCells = 24 // the higher powers vanish over so small a part of the panel
		if hi-lo > manyCells {
			degree = min(degree, 3)
		}
		rule := numeric.Gauss((degree + s.points) / 2)
		for cell := int(lo); float64(cell) < hi; cell++ {
			from := max(lo-float64(cell), 0)
			width := min(hi-float64(cell), 1) - from
			var m0, m1, m2, m3, m4 float64
			for _, n := range rule {
				u := from + width*n.X
				w := width * n.Weight * p.At((float64(cell)+u)*step)
				square := u * u
				m0 += w
				m1 += w * u
				m2 += w * square
				m3 += w * square * u
				m4 += w * square * square
			}
			stencil := s.at(cell)
			mass := out.Mass[out.Zero+cell-stencil.behind:][:stencil.points]
			for j := range mass {
				c := &stencil.slopes[j]
				mass[j] += c[0]*m0 + c[1]*m1 + c[2]*m2 + c[3]*m3 + c[4]*m4
			}
		}
	}
	return out
}

// SpreadAtoms moves atoms to the lattice. Those beyond reach are put there.
func (s *Stencil) SpreadAtoms(atoms []Atom, step, reach float64) Lattice {
	if len(atoms) == 0 {
		return s.lattice(0)
	}
	out := s.lattice(min(reach, atoms[len(atoms)-1].Amount)/step + 1)
	var shares [6]float64
	for _, atom := range atoms {
		position := min(atom.Amount, reach) / step
		if whole := math.Round(position); math.Abs(position-whole) <= Tie*position {
			position = whole
		}
		cell := int(position)
		stencil := s.at(cell)
		numeric.Lagrange(position-float64(cell-stencil.behind), shares[:stencil.points])
		for j, share := range shares[:stencil.points] {
			out.Mass[out.Zero+cell-stencil.behind+j] += atom.Mass * share
		}
		out.Mass[out.Zero] -= atom.Mass
	}
	return out
}

// Plus returns the sum of a and weight·b, which come from one stencil.
func (a Lattice) Plus(weight float64, b Lattice) Lattice {
	sum := make([]float64, max(len(a.Mass), len(b.Mass)))
	copy(sum, a.Mass)
	for j, v := range b.Mass {
		sum[j] += weight * v
	}
	return Lattice{sum, a.Zero}
}

// Series returns the masses from amount 0 upwards.
func (a Lattice) Series() []float64 { return a.Mass[a.Zero:] }

// Spectrum returns Σ mass(j)·e^(−j·(damping + 2πik/n)) for k from 0 to n/2, in the memory of a signal of n zeros.
func (a Lattice) Spectrum(damping float64, signal numeric.Signal) []complex128 {
	const restart = 64 // steps, after which the falling factor is computed afresh
	factor, decay := 0.0, math.Exp(-damping)
	for i, v := range a.Mass {
		if i%restart == 0 {
			factor = math.Exp(-damping * float64(i-a.Zero))
		}
		signal.Add(i-a.Zero, v*factor)
		factor *= decay
	}
	return signal.Spectrum()
}

// Lattice moves the whole law to the multiples of step, up to reach.
func (l *Law) Lattice(s *Stencil, step, reach float64) Lattice {
	return s.Spread(l.CurveTo(reach), step, reach).Plus(1, s.SpreadAtoms(l.Atoms.List, step, reach))
}
