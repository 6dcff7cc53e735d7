package exact

import (
	"context"
	"math"

	"cumul/calc/internal/book"
	"cumul/calc/internal/law"
)

// convolver multiplies sparse measures within a budget of work.
type convolver struct {
	ctx    context.Context
	budget int
	lost   float64
}

func (c *convolver) product(a, b []law.Atom) []law.Atom {
	if c.budget -= len(a) * len(b); c.budget < 0 {
		return nil
	}
	out := make([]law.Atom, 0, len(a)*len(b))
	for _, x := range a {
		for _, y := range b {
			if mass := x.Mass * y.Mass; math.Abs(mass) > slightest {
				out = append(out, law.Atom{Amount: x.Amount + y.Amount, Mass: mass})
			} else {
				c.lost += math.Abs(mass)
			}
		}
	}
	return law.Merge(out, 0)
}

// series returns Σ weight(k)·claim^k, for the weights of P and of P′.
func (c *convolver) series(part book.Part) (all, singles []law.Atom) {
	mass := part.Claim.Atoms.Mass()
	unit := book.Part{Count: part.Count, Claim: &law.Law{Smooth: part.Claim.Smooth, Top: part.Claim.Top}}
	if mass > 0 {
		unit.Claim.Atoms = law.NewAtoms([]law.Atom{{Amount: 1, Mass: mass}})
	}
	p := problem{ctx: c.ctx, parts: []book.Part{unit}}
	_, first, last := p.atomLattice()
	if last > quickLattice*16 || len(part.Claim.Atoms.List) > 1 && last > 1000 {
		c.budget = -1
		return nil, nil
	}
	weights := p.transformAtoms(1, int(first), int(last-first)+1, true)
	c.lost += weights.err
	claim := c.product(part.Claim.Atoms.List, []law.Atom{{Mass: 1 / mass}})
	powers := [][]law.Atom{{{Mass: 1}}}
	expand := func(weights []law.Atom) (sum []law.Atom) {
		for _, w := range weights {
			if w.Mass < 1e-15 { // the transform's rounding
				c.lost += w.Mass
				continue
			}
			for len(powers) <= int(w.Amount) && c.budget >= 0 {
				powers = append(powers, c.product(powers[len(powers)-1], claim))
			}
			sum = append(sum, c.product(powers[min(int(w.Amount), len(powers)-1)], []law.Atom{{Mass: w.Mass}})...)
		}
		return law.Merge(sum, 0)
	}
	return expand(weights.all), expand(weights.singles[0])
}

// convolveAtoms lists the atoms one by one. It serves few claims whose amounts share no short lattice.
func (p *problem) convolveAtoms(singles bool) (listing, bool) {
	c := convolver{ctx: p.ctx, budget: 600_000}
	listed := listing{all: []law.Atom{{Mass: 1}}}
	for i, part := range p.parts {
		if part.Envelope != nil {
			return listing{}, false
		}
		all, own := c.series(part)
		if singles {
			for j := range i {
				listed.singles[j] = c.product(listed.singles[j], all)
			}
			listed.singles = append(listed.singles, c.product(listed.all, own))
		}
		if listed.all = c.product(listed.all, all); c.budget < 0 {
			return listing{}, false
		}
	}
	listed.err = c.lost + 1e-13
	return listed, true
}
