package exact

import (
	"context"
	"math"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/law"
)

// convolver multiplies sparse measures within a budget of work. It drops masses below least, and counts them as lost.
type convolver struct {
	ctx         context.Context
	budget      int
	least, lost float64
	beyond      float64 // if not 0, the amount past which nothing is wanted
}

// product returns a·b, which will have at most the given weight in the result.
func (c *convolver) product(a, b []law.Atom, weight float64) []law.Atom {
	if c.budget -= len(a) * len(b); c.budget < 0 || c.ctx.Err() != nil {
		c.budget = -1
		return nil
	}
	if len(a) < len(b) {
		a, b = b, a
	}
	runs := make([][]law.Atom, len(b))
	for i, y := range b {
		out := make([]law.Atom, 0, len(a))
		for _, x := range a {
			if c.beyond > 0 && x.Amount+y.Amount > c.beyond {
				break
			}
			if mass := x.Mass * y.Mass; math.Abs(mass)*weight > c.least {
				out = append(out, law.Atom{Amount: x.Amount + y.Amount, Mass: mass})
			} else {
				c.lost += math.Abs(mass) * weight
			}
		}
		runs[i] = out
	}
	return law.MergeSorted(runs)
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
	if last > quickLattice*16 || len(part.Claim.Atoms.List) > 1 && first > 1000 {
		c.budget = -1
		return nil, nil
	}
	weights := p.transformAtoms(1, int(first), int(last-first)+1, true)
	c.lost += weights.err
	claim := c.product(part.Claim.Atoms.List, []law.Atom{{Mass: 1 / mass}}, 1)
	expand := func(list []law.Atom) (sum []law.Atom) {
		if len(claim) == 1 { // by multiplying, since so many sums would drift
			for _, w := range list {
				sum = append(sum, law.Atom{Amount: w.Amount * claim[0].Amount, Mass: w.Mass})
			}
			return sum
		}
		var terms [][]law.Atom
		left, power, k := law.NewAtoms(list), []law.Atom{{Mass: 1}}, 0.0
		for _, w := range left.List {
			for ; k < w.Amount && len(power) > 0; k++ {
				power = c.product(power, claim, left.Above(k))
			}
			terms = append(terms, c.product(power, []law.Atom{{Mass: w.Mass}}, 1))
		}
		if c.budget < 0 {
			return nil
		}
		return law.MergeSorted(terms)
	}
	return expand(weights.all), expand(weights.singles[0])
}

// convolveAtoms lists the atoms one by one. It serves few claims whose amounts share no short lattice.
func (p *problem) convolveAtoms(singles bool) (listing, bool) {
	return convolveParts(&convolver{ctx: p.ctx, budget: 600_000, least: 1e-16}, p.parts, singles)
}

// convolveLikely tries harder, for a discrete total that has large atoms but
// too many small ones. No grid could place the large ones.
func (p *problem) convolveLikely() (listing, bool) {
	const mostAmounts, mostEntropy = 200, 12
	var parts []book.Part
	amounts, entropy := 0, 0.0
	for _, part := range p.parts {
		if part.Envelope == nil {
			parts = append(parts, part)
		} else if parts = append(parts, part.Classes...); part.Classes == nil {
			return listing{}, false
		}
	}
	for _, part := range parts {
		for _, atom := range part.Claim.Atoms.List { // as if each amount had a Poisson count
			claims := count.Mean(part.Count) * atom.Mass
			amounts, entropy = amounts+1, entropy+math.Log1p(2*math.Pi*math.E*claims)/2
		}
	}
	if amounts > mostAmounts || entropy > mostEntropy {
		return listing{}, false
	}
	listed, ok := convolveParts(&convolver{ctx: p.ctx, budget: 15_000_000, least: 1e-13}, parts, false)
	return listed, ok && listed.err < 10*Aim
}

func convolveParts(c *convolver, parts []book.Part, singles bool) (listing, bool) {
	listed := listing{all: []law.Atom{{Mass: 1}}}
	for i, part := range parts {
		if part.Envelope != nil {
			return listing{}, false
		}
		all, own := c.series(part)
		if singles {
			for j := range i {
				listed.singles[j] = c.product(listed.singles[j], all, 1)
			}
			listed.singles = append(listed.singles, c.product(listed.all, own, 1))
		}
		if listed.all = c.product(listed.all, all, 1); c.budget < 0 {
			return listing{}, false
		}
	}
	listed.err = c.lost + 1e-13
	return listed, true
}
