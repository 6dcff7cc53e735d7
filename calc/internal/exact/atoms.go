package exact

import (
	"math"

	"cumul/calc/internal/count"
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// Limits on the lattice of a total's atoms.
const (
	quickLattice      = 1 << 14 // up to here, nothing is faster
	mostLatticePoints = 1 << 22
	mostLatticeWork   = 1 << 27 // points times parts
)

// slightest is the mass below which an atom is dropped.
const slightest = 1e-18

// listing holds the atoms of a total and, for each part, those to which its one loose claim is added.
type listing struct {
	all     []law.Atom
	singles [][]law.Atom
	err     float64
}

// listAtoms lists the total's atoms, on their common lattice or by convolution.
func (p *problem) listAtoms(singles bool) (listing, bool) {
	span, first, last := p.atomLattice()
	points := last - first + 1
	if span == 0 || points > quickLattice {
		if listed, ok := p.convolveAtoms(singles); ok {
			return listed, true
		}
	}
	if span == 0 || points > mostLatticePoints || points*float64(len(p.parts)) > mostLatticeWork ||
		singles && points*float64(len(p.parts)) > mostLatticePoints {
		return listing{}, false
	}
	return p.transformAtoms(span, int(first), int(points), singles), true
}

// atomLattice returns the step of the atoms' lattice, or 0 if they have none,
// and the range of its points outside which the total's atoms are negligible.
func (p *problem) atomLattice() (span, first, last float64) {
	top, least := 0.0, math.Inf(1)
	for _, part := range p.parts {
		if list := bounding(part).Claim.Atoms.List; len(list) > 0 {
			top, least = max(top, list[len(list)-1].Amount), min(least, list[0].Amount)
		}
	}
	if top == 0 {
		return 1, 0, 0
	}
	for _, part := range p.parts {
		if list := bounding(part).Claim.Atoms.List; len(list) > 0 {
			if span = law.Span(span, list, top/mostLatticePoints); span == 0 {
				return 0, 0, 0
			}
		}
	}
	// Chernoff's bounds. A share of each loose claim is put at zero, so that
	// the measures for one loose claim are bounded too.
	share := 0.01
	for _, part := range p.parts {
		share = min(share, 1/count.Mean(part.Count))
	}
	logChance := math.Log(1e-16 * share)
	edge := func(sign, greatest float64) float64 {
		bound := func(logH float64) float64 {
			h := math.Exp(logH)
			if x := (p.atomsLogMGF(sign*h, share) - logChance) / h; numeric.Finite(x) {
				return x
			}
			return math.Inf(1)
		}
		return sign * bound(numeric.Minimum(bound, math.Log(1e-10/top), math.Log(greatest), 0.2))
	}
	first = max(math.Floor(edge(-1, 20/least)/span), 0)
	return span, first, max(math.Ceil(edge(1, 200/top)/span), first)
}

// atomsLogMGF errs upwards. Where 1 + u is nearly 0, its rounding would otherwise pass for a better bound.
func (p *problem) atomsLogMGF(h, share float64) (log float64) {
	const rounding = 1e-12
	for _, part := range p.parts {
		part = bounding(part)
		u := (share - 1) * part.Claim.SmoothSurvival(0)
		for _, atom := range part.Claim.Atoms.List {
			u += atom.Mass * math.Expm1(h*atom.Amount)
		}
		log += part.Count.Expand(max(u, -1) + rounding)[0]
	}
	return log
}

// transformAtoms is the textbook Fourier method, which on the atoms' own lattice is exact.
func (p *problem) transformAtoms(span float64, first, points int, singles bool) listing {
	n := numeric.PowerOfTwo(max(points, 4))
	spectrum, slopes := make([]complex128, n/2+1), make([][]complex128, len(p.parts))
	for i := 0; i < len(p.parts) && p.ctx.Err() == nil; i++ {
		part, signal := p.parts[i], numeric.NewSignal(n)
		for _, atom := range part.Claim.Atoms.List {
			signal.Add(int(math.Round(atom.Amount/span)), atom.Mass)
		}
		u, loose := signal.Spectrum(), p.looseMass(i)
		offset := u[0] + complex(loose, 0)
		for k := range u {
			var log complex128
			log, u[k] = part.Count.LogPGF(u[k] - offset)
			spectrum[k] += log
		}
		if singles && loose > 0 {
			slopes[i] = u
		}
	}
	for k, log := range spectrum {
		spectrum[k] = numeric.Exp(log)
	}
	listed := listing{err: p.latticeRounding(n), singles: make([][]law.Atom, len(p.parts))}
	// read lists a measure that has the given weight in the total. What it misses counts as error.
	read := func(spectrum []complex128, weight, least float64) []law.Atom {
		missed := real(spectrum[0])
		signal, masses := numeric.Synthesize(spectrum), make([]float64, points)
		for j := range masses {
			if mass := signal.At(first + j); mass*weight > least {
				masses[j], missed = mass, missed-mass
			}
		}
		listed.err += weight * math.Abs(missed)
		return atomsOf(masses, first, span)
	}
	for i, slope := range slopes {
		for k := range slope {
			slope[k] *= spectrum[k]
		}
		if slope != nil {
			listed.singles[i] = read(slope, p.looseMass(i), 1e-15)
		}
	}
	listed.all = read(spectrum, 1, slightest)
	return listed
}

// latticeRounding bounds the rounding in n lattice probabilities, which grows with the number of claims.
func (p *problem) latticeRounding(n int) float64 {
	err := 1e-13 + 2e-17*float64(n)
	for _, part := range p.parts {
		err += 2e-15 * count.Mean(part.Count)
	}
	return err
}

// atomsOf lists lattice probabilities that start at point first.
func atomsOf(masses []float64, first int, span float64) (atoms []law.Atom) {
	for j, mass := range masses {
		if mass > slightest {
			atoms = append(atoms, law.Atom{Amount: float64(first+j) * span, Mass: mass})
		}
	}
	return atoms
}
