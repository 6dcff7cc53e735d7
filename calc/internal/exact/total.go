// Package exact computes the distribution of a total loss to a stated error.
//
// The methods share one plan. Whatever makes the cdf jump or bend sharply is
// taken out and kept exactly: the atoms, and the years with one claim from a
// continuous distribution (split.go). The smooth remainder is then computed on
// finer and finer grids until two agree (ladder.go). A method is the way in
// which it fills one grid.
package exact

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/law"
)

// Aim is the largest cdf error that a method should state.
const Aim = 1e-6

// Total is a computed distribution. It works on demand, under the context that
// it was made with, and its values mean nothing once that is cancelled.
type Total struct {
	*law.Law
	// Error bounds the error of every probability that has been read so far.
	Error func() float64
}

// Method is one way to sum random numbers of claims.
type Method struct {
	// admits says why the method cannot take a part, or nil.
	admits func(book.Part) error
	// recursion returns the first n probabilities of a discrete total on the
	// multiples of span, or nil if that is too much work. Without it, the
	// Fourier transform on that lattice is used.
	recursion func(ctx context.Context, parts []book.Part, span float64, n int) []float64
	// grids prepares to compute the remainder up to a width. Without it, only discrete totals can be had.
	grids func(p *problem, width float64) gridder
	// stencil moves the claims to the grid's lattice. It is nil if they stay where they are.
	stencil *law.Stencil
	// windowed methods need not start from zero.
	windowed bool

	tolerance float64
	// mostSteps, if not 0, ends the refinement of a grid, whatever its error then.
	mostSteps int
	// blurred means that the total will be mixed, and so read by its integral.
	blurred bool
}

// Within returns the method with another aim for its error.
func (m Method) Within(aim float64) Method {
	m.tolerance = aim
	return m
}

// UpTo returns the method with a limit on the steps of its grids.
func (m Method) UpTo(steps int) Method {
	m.mostSteps = steps
	return m
}

// Before returns the method for a total that will then be mixed.
func (m Method) Before(mixing law.Mixing) Method {
	m.blurred = mixing.Blurs()
	return m
}

func (m Method) aim() float64 {
	if m.tolerance > 0 {
		return m.tolerance
	}
	return 0.9 * Aim // the rest is for the floors
}

// roundingFloor covers rounding, and the wrap-round that damping leaves.
const roundingFloor = 2e-9

// certain returns a total whose atoms are all listed, but for probabilities that sum to err.
func certain(l *law.Law, err float64) Total {
	l.Errors = &law.Errors{
		Survival: func(float64) float64 { return err },
		Limited:  func(x float64) float64 { return err * x },
	}
	return Total{l, func() float64 { return err }}
}

// Sum returns the distribution of the sum of independent parts, or why the method does not apply.
func (m Method) Sum(ctx context.Context, parts ...book.Part) (Total, error) {
	parts = slices.DeleteFunc(slices.Clone(parts), book.Part.Empty)
	for _, part := range parts {
		if m.admits != nil {
			if err := m.admits(part); err != nil {
				return Total{}, err
			}
		}
	}
	switch {
	case len(parts) == 0:
		return certain(law.Discrete(nil), 0), nil
	case len(parts) == 1 && parts[0].Count == count.Count(count.One):
		return Total{parts[0].Claim, func() float64 { return 1e-12 }}, nil
	}
	p := &problem{ctx: ctx, parts: parts}
	if !p.hasSmooth() {
		if total, ok := m.discrete(p); ok {
			total.Periods = sync.OnceValue(p.periods)
			return total, ctx.Err()
		}
		if m.grids == nil {
			return Total{}, errors.New("the amounts have no common lattice short enough for a recursion; round them, or use fft")
		}
		if atoms, ok := p.convolveLikely(); ok {
			total := certain(law.Discrete(atoms.all), atoms.err)
			total.Periods = sync.OnceValue(p.periods)
			return total, ctx.Err()
		}
		p.splitRoughly()
	} else {
		p.split()
	}
	p.frame(m.windowed)
	total := p.total(newLadder(p, m))
	if p.rough && !m.blurred {
		total = m.mendLow(p, total)
	}
	return total, ctx.Err()
}

// discrete computes a total that has only atoms, if they can be listed.
func (m Method) discrete(p *problem) (Total, bool) {
	if m.recursion == nil {
		atoms, ok := p.listAtoms(false)
		return certain(law.Discrete(atoms.all), atoms.err), ok
	}
	if span, _, last := p.atomLattice(); span > 0 && last < mostRecursionPoints {
		if g := m.recursion(p.ctx, p.parts, span, int(last)+1); g != nil {
			sum := 0.0
			for _, mass := range g {
				sum += math.Abs(mass)
			}
			return certain(law.Discrete(atomsOf(g, 0, span)), 4*math.Abs(sum-1)+p.latticeRounding(len(g))), true
		}
	}
	if m.grids == nil {
		return Total{}, false
	}
	atoms, ok := p.convolveAtoms(false)
	return certain(law.Discrete(atoms.all), atoms.err), ok
}

// total joins what was split off and the remainder.
func (p *problem) total(rest *ladder) Total {
	l := p.reading(rest, probabilities)
	l.Sharper = sync.OnceValue(func() *law.Law { return p.reading(rest, sharpProbabilities) })
	return Total{l, func() float64 { return min(rest.worst()+p.floor+roundingFloor, 1) }}
}

// reading returns the total's law, with the remainder's probabilities refined as q says.
func (p *problem) reading(rest *ladder, q quantity) *law.Law {
	l := law.Discrete(slices.Clone(p.atoms))
	l.Floor, l.Typical, l.Top, l.Breaks = p.lo, p.typical, math.Inf(1), p.breaks()
	for _, part := range p.parts {
		l.Tail = l.Tail.Heavier(part.Tail())
	}
	l.Smooth = func(x float64) float64 { return p.singleSurvival(x) + rest.survival(q, x) }
	l.Periods = sync.OnceValue(p.periods)
	l.Sketch = func(x float64) float64 { return p.singleSurvival(x) + rest.sketch(x) }
	l.SmoothArea = func(x float64) float64 { return p.singleArea(x) + rest.area(x) }
	l.Noise = rest.aim / 40 * l.Survival(0)
	l.Errors = &law.Errors{
		Survival: func(x float64) float64 { return rest.survivalError(q, x) + p.floor },
		Limited:  func(x float64) float64 { return rest.areaError(x) + p.floor*min(x, p.lo+p.width) },
	}
	return l
}
