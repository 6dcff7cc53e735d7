package grid

import (
	"context"
	"math"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/law"
)

// Convolver convolves sparse measures, atom by atom.
type Convolver struct {
	Context context.Context
	// Budget is how many more products it may form. It is negative once that has been too few.
	Budget int
	// Least is the mass below which an atom is dropped, and counted as lost.
	Least  float64
	lost   float64
	beyond float64 // if not 0, the amount past which nothing is wanted
}

// Product returns the convolution of a and b, which will have at most the given weight in the result.
func (c *Convolver) Product(a, b []law.Atom, weight float64) []law.Atom {
	c.Budget -= len(a) * len(b)
	if c.Budget < 0 || c.Context.Err() != nil {
		c.Budget = -1
		return nil
	}
	if len(a) < len(b) {
		a, b = b, a
	}
	runs := make([][]law.Atom, len(b))
	for i, y := range b {
		run := make([]law.Atom, 0, len(a))
		for _, x := range a {
			amount, mass := x.Amount+y.Amount, x.Mass*y.Mass
			if c.beyond > 0 && amount > c.beyond {
				break
			}
			if math.Abs(mass)*weight > c.Least {
				run = append(run, law.Atom{Amount: amount, Mass: mass})
			} else {
				c.lost += math.Abs(mass) * weight
			}
		}
		runs[i] = run
	}
	return law.MergeSorted(runs)
}

// compound returns the atoms of one part, and the shifts of its singles. Each is Σ weight(k)·A^(*k),
// where A is a claim given that it is at an atom, and weight(k) is for k such claims.
func (c *Convolver) compound(part book.Part) (all, singles []law.Atom) {
	const mostClaims, mostSureClaims = 16 * quickLattice, 1000
	// The weights are the atoms of the same part with every atom moved to 1.
	mass := part.Claim.Atoms.Mass()
	unit := book.Part{Count: part.Count, Claim: &law.Law{Smooth: part.Claim.Smooth, Top: part.Claim.Top}}
	if mass > 0 {
		unit.Claim.Atoms = law.NewAtoms([]law.Atom{{Amount: 1, Mass: mass}})
	}
	counter := Split{Context: c.Context, Parts: []book.Part{unit}}
	_, first, last := AtomLattice(counter.Parts)
	if last > mostClaims || len(part.Claim.Atoms.List) > 1 && first > mostSureClaims {
		c.Budget = -1
		return nil, nil
	}
	weights := counter.transformAtoms(1, int(first), int(last-first)+1, true)
	c.lost += weights.err
	claim := c.Product(part.Claim.Atoms.List, []law.Atom{{Mass: 1 / mass}}, 1)
	return c.series(weights.all, claim), c.series(weights.singles[0], claim)
}

// series returns Σ weight·claim^(*k), where each weight's amount is its k.
func (c *Convolver) series(weights, claim []law.Atom) (sum []law.Atom) {
	if len(claim) == 1 { // by multiplying, since so many sums would drift
		for _, w := range weights {
			sum = append(sum, law.Atom{Amount: w.Amount * claim[0].Amount, Mass: w.Mass})
		}
		return sum
	}
	var terms [][]law.Atom
	rest := law.NewAtoms(weights)
	power, k := []law.Atom{{Mass: 1}}, 0.0
	for _, w := range rest.List {
		for ; k < w.Amount && len(power) > 0; k++ {
			power = c.Product(power, claim, rest.Above(k))
		}
		terms = append(terms, c.Product(power, []law.Atom{{Mass: w.Mass}}, 1))
	}
	if c.Budget < 0 {
		return nil
	}
	return law.MergeSorted(terms)
}

// list convolves the parts' atoms, and returns false if its budget is too small.
func (c *Convolver) list(parts []book.Part, singles bool) (listing, bool) {
	const rounding = 1e-13
	listed := listing{all: []law.Atom{{Mass: 1}}}
	for i, part := range parts {
		if part.Envelope != nil {
			return listing{}, false
		}
		all, own := c.compound(part)
		if singles {
			for j := range i {
				listed.singles[j] = c.Product(listed.singles[j], all, 1)
			}
			listed.singles = append(listed.singles, c.Product(listed.all, own, 1))
		}
		listed.all = c.Product(listed.all, all, 1)
		if c.Budget < 0 {
			return listing{}, false
		}
	}
	listed.err = c.lost + rounding
	return listed, true
}

// convolveAtoms lists the atoms one by one. It serves few claims whose amounts share no short lattice.
func (s *Split) convolveAtoms(singles bool) (listing, bool) {
	const products, rounding = 600_000, 1e-16 // some milliseconds
	c := Convolver{Context: s.Context, Budget: products, Least: rounding}
	return c.list(s.Parts, singles)
}

// convolveLikely tries harder, for a discrete total that has large atoms but too many
// small ones. No grid could place the large ones. The likely atoms number about e^entropy,
// which is judged as if each amount had a Poisson count of its own.
func (s *Split) convolveLikely() (listing, bool) {
	const mostAmounts, mostEntropy, products, least = 200, 12, 15_000_000, 1e-13
	var parts []book.Part
	for _, part := range s.Parts {
		switch {
		case part.Envelope == nil:
			parts = append(parts, part)
		case part.Classes == nil:
			return listing{}, false
		default:
			parts = append(parts, part.Classes...)
		}
	}
	amounts, entropy := 0, 0.0
	for _, part := range parts {
		for _, atom := range part.Claim.Atoms.List {
			claims := count.Mean(part.Count) * atom.Mass
			amounts++
			entropy += math.Log1p(2*math.Pi*math.E*claims) / 2
		}
	}
	if amounts > mostAmounts || entropy > mostEntropy {
		return listing{}, false
	}
	c := Convolver{Context: s.Context, Budget: products, Least: least}
	listed, ok := c.list(parts, false)
	return listed, ok && listed.err < 10*Aim
}
