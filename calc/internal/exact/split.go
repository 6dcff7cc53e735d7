package exact

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/law"
)

// problem is a sum of parts, split into what is known exactly and a remainder.
//
// Write a claim's transform as 1 + loose + kept: kept is for its atoms and
// loose for its continuous part, each less its mass. With P the count's
// generating function and w the loose mass, the total's atoms have the
// transform Π P(1 + kept − w), and its years with one loose claim have P′ in
// place of one P, times (loose + w).
type problem struct {
	ctx   context.Context
	parts []book.Part

	// How many of those two terms are taken out of the remainder.
	removed int
	// rough means that the total's atoms are too many to list, so that the
	// claims' atoms count as loose too.
	rough bool
	// short means that the remainder is wanted only up to the least atom, which
	// the atoms cannot affect. They are then moved out of the way.
	short bool

	atoms   []law.Atom
	singles [][]law.Atom // for each part, what its one loose claim is added to
	mass    float64      // of the remainder
	floor   float64      // the error of the split itself

	// The total is hardly ever below lo. Most of it lies within width of there.
	lo, width, typical, sd float64
}

// negligibleSplit is the probability of atoms and single claims below which they may stay in the remainder.
const negligibleSplit = 1e-9

// mostSingles limits the shifted copies of the claim that each reading sums.
// Beyond it each is too slight to trouble the remainder.
const mostSingles = 3000

func (p *problem) hasSmooth() bool {
	return slices.ContainsFunc(p.parts, func(part book.Part) bool { return part.Claim.Smooth != nil })
}

func (p *problem) looseMass(i int) float64 {
	if p.rough {
		return p.parts[i].Claim.Survival(0)
	}
	return p.parts[i].Claim.SmoothSurvival(0)
}

// claimAtoms returns those of part i, for a grid that cuts claims at end.
func (p *problem) claimAtoms(i int, end float64) law.Atoms {
	atoms := p.parts[i].Claim.Atoms
	if p.short && len(atoms.List) > 0 {
		return law.NewAtoms([]law.Atom{{Amount: end, Mass: atoms.Mass()}})
	}
	return atoms
}

// atomCensus returns how many atoms the claims have, and the least amount among them, or +Inf.
func (p *problem) atomCensus() (n int, least float64) {
	least = math.Inf(1)
	for _, part := range p.parts {
		if list := part.Claim.Atoms.List; len(list) > 0 {
			n, least = n+len(list), min(least, list[0].Amount)
		}
	}
	return n, least
}

// leastAtom returns the least amount at which a claim has an atom that is kept apart, or 0.
func (p *problem) leastAtom() float64 {
	n, least := p.atomCensus()
	if p.rough || p.removed == 0 || p.lo > 0 || n == 0 {
		return 0
	}
	return least
}

// chances returns the probability of no loose claim, and for each part the
// mass of the measure to which its one loose claim is added.
func (p *problem) chances() (none float64, one []float64) {
	var log complex128
	slopes := make([]complex128, len(p.parts))
	for i, part := range p.parts {
		var term complex128
		term, slopes[i] = part.Count.LogPGF(complex(-p.looseMass(i), 0))
		log += term
	}
	value := cmplx.Exp(log) // a chance of 0 may round to below it, and then its slope has that sign too
	for _, slope := range slopes {
		one = append(one, max(real(value*slope), 0))
	}
	return max(real(value), 0), one
}

func (p *problem) split() {
	if none, single := p.fewLoose(); none+single < negligibleSplit {
		p.mass, p.floor = 1, none+single
	} else if listed, ok := p.listAtoms(true); ok {
		p.takeOut(listed)
	} else {
		p.splitRoughly()
	}
}

// fewLoose returns the probabilities of no loose claim, and of one.
func (p *problem) fewLoose() (none, single float64) {
	none, one := p.chances()
	for i, mass := range one {
		single += mass * p.looseMass(i)
	}
	return none, single
}

// takeOut keeps the atoms apart from the remainder, and the years with one loose claim if they are few enough.
func (p *problem) takeOut(listed listing) {
	none, single := p.fewLoose()
	p.removed, p.atoms, p.floor, p.mass = 1, listed.all, listed.err, 1-none
	size := 0
	for _, shifts := range listed.singles {
		size += len(shifts)
	}
	if size <= max(mostSingles, len(p.parts)) {
		p.removed, p.singles, p.mass = 2, listed.singles, 1-none-single
	}
}

// splitRoughly takes out only the years with no claim or one.
func (p *problem) splitRoughly() {
	p.rough, p.removed = true, 2
	none, one := p.chances()
	p.mass = 1 - none
	for i, part := range p.parts {
		p.mass -= one[i] * p.looseMass(i)
		p.singles = append(p.singles, []law.Atom{{Mass: one[i]}})
		for _, atom := range part.Claim.Atoms.List {
			if mass := one[i] * atom.Mass; math.Abs(mass) > 1e-24 {
				p.atoms = append(p.atoms, law.Atom{Amount: atom.Amount, Mass: mass})
			}
		}
	}
}

// singleSurvival returns the chance of one loose claim and a total above x.
func (p *problem) singleSurvival(x float64) (sum float64) {
	for i, shifts := range p.singles {
		for _, shift := range shifts {
			sum += shift.Mass * p.parts[i].Claim.SmoothSurvival(x-shift.Amount)
		}
	}
	return sum
}

// singleArea integrates singleSurvival from 0 to x.
func (p *problem) singleArea(x float64) (sum float64) {
	for i, shifts := range p.singles {
		claim := p.parts[i].Claim
		loose := claim.SmoothSurvival(0)
		for _, shift := range shifts {
			sum += shift.Mass * (loose*min(x, shift.Amount) + claim.SmoothLimited(x-shift.Amount))
		}
	}
	return sum
}

// farTail sums read over the claims, weighted by how many of each the
// remainder expects. Far enough out, a total is large because one claim is.
func (p *problem) farTail(read func(claim *law.Law) float64) (sum float64) {
	for i, part := range p.parts {
		claims := count.Mean(part.Count)
		if p.singles != nil {
			for _, shift := range p.singles[i] {
				claims -= shift.Mass
			}
		}
		sum += max(claims, 0) * read(part.Claim)
	}
	return sum
}

// breaks lists the amounts at which the cdf has a noticeable corner.
func (p *problem) breaks() (breaks []float64) {
	const noticeable = 1e-7
	size := 1
	for _, shifts := range p.singles {
		size += len(shifts)
	}
	most := min(5000, 200_000/size) // each costs a dozen readings, and each reading sums all the singles
	for i, shifts := range p.singles {
		claim := p.parts[i].Claim
		for _, shift := range shifts {
			if shift.Mass > noticeable && len(breaks) < most && claim.Smooth != nil {
				for _, at := range claim.Between(0, claim.Top) {
					breaks = append(breaks, shift.Amount+at)
				}
			}
		}
	}
	breaks = slices.DeleteFunc(breaks, func(at float64) bool { return math.IsInf(at, 1) })
	slices.Sort(breaks)
	return slices.Compact(breaks)
}
