package grid

import (
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// Sampler returns the transforms of part i's continuous part and of its atoms, each
// less its mass, at the first n points of a line. Either is nil where it is zero.
type Sampler func(i int, line numeric.Line, n int, scratch *numeric.Scratch) (continuous, atomic []complex128)

// ExactSampler transforms the claims themselves, cut at end or beyond. For a continuous
// part with the survival function G, E e^(−sX) less its mass is −s·∫ G(x)·e^(−sx) dx.
func (s *Split) ExactSampler(end float64) Sampler {
	curves := make([]numeric.Curve, len(s.Parts))
	for i, part := range s.Parts {
		if part.Claim.Laplace == nil {
			curves[i] = curveFor(part.Claim, end)
		}
	}
	return func(i int, line numeric.Line, n int, scratch *numeric.Scratch) (continuous, atomic []complex128) {
		claim := s.Parts[i].Claim
		if claim.Smooth != nil {
			continuous = scratch.Take(n)
		}
		if claim.Laplace != nil {
			for k := range continuous {
				continuous[k] = claim.Laplace(line.At(k))
			}
			return continuous, nil
		}
		if len(curves[i]) > FewAtoms && n > fewPoints {
			continuous = curves[i].Laplace(line, n)
		} else {
			curves[i].AddLaplace(line, continuous, scratch)
		}
		for k := range continuous {
			continuous[k] *= -line.At(k)
		}
		atomic = atomsTransform(s.claimAtoms(i, end), line, n, end, scratch)
		if !s.rough || atomic == nil {
			return continuous, atomic
		}
		for k := range continuous {
			atomic[k] += continuous[k]
		}
		return atomic, nil
	}
}

// Lattices prepares to move each part's claim, cut at end, to lattices. One with nothing on it has no Mass.
func (s *Split) Lattices(stencil *law.Stencil, end float64) func(i int, step float64) (continuous, atomic law.Lattice) {
	curves := make([]numeric.Curve, len(s.Parts))
	for i, part := range s.Parts {
		curves[i] = curveFor(part.Claim, end)
	}
	return func(i int, step float64) (continuous, atomic law.Lattice) {
		continuous = stencil.Spread(curves[i], step, end)
		atoms := s.claimAtoms(i, end).List
		if len(atoms) == 0 {
			return continuous, law.Lattice{}
		}
		atomic = stencil.SpreadAtoms(atoms, step, end)
		if s.rough || s.Removed == 0 {
			return continuous.Plus(1, atomic), law.Lattice{}
		}
		return continuous, atomic
	}
}

// curveFor returns a claim's continuous survival function, up to end or a little past it.
func curveFor(claim *law.Law, end float64) numeric.Curve {
	const nearZero, rounding = 1e-4, 1e-15
	if end < nearZero*claim.Typical { // the kept curve is not that fine
		return claim.Curve(0, end, rounding*end)
	}
	curve := claim.CurveTo(end)
	for len(curve) > 1 && curve[len(curve)-1].Lo >= end {
		curve = curve[:len(curve)-1]
	}
	return curve
}

// FewAtoms is how many atoms, or panels of a curve, are transformed one by one. More go through one non-uniform FFT.
const FewAtoms = 200

// fewPoints is the number of a line's points for which an FFT does not pay.
const fewPoints = 16

// atomsTransform returns Σ mass·(e^(−s·amount) − 1) at the first n points of a line, with the amounts cut at end.
func atomsTransform(atoms law.Atoms, line numeric.Line, n int, end float64, scratch *numeric.Scratch) []complex128 {

	if len(atoms.List) == 0 {
		return nil
	}
	point := func(i int) numeric.Node {
		return numeric.Node{X: min(atoms.List[i].Amount, end), Weight: atoms.List[i].Mass}
	}
	var out []complex128
	if len(atoms.List) > FewAtoms && n > fewPoints {
		out = line.SumOfWaves(len(atoms.List), point, n)
	} else {
		out = scratch.Take(n)
		for i := range atoms.List {
			line.AddPoint(point(i).X, point(i).Weight, out)
		}
	}
	for k := range out {
		out[k] -= complex(atoms.Mass(), 0)
	}
	return out
}
