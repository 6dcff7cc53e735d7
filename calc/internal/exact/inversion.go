package exact

import (
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// Inversion is Heckman and Meyers' (1983) method: the claim's transform is
// exact, in closed form or piece by piece, and the only approximation is the
// inversion integral. Their Gaussian quadrature serves one amount at a time;
// equal steps along a damped line serve a whole grid with the same nodes.
var Inversion = Method{grids: inversionGrids, windowed: true}

// Limits on one rung, for both Fourier methods.
const (
	mostSteps       = 1 << 18
	mostSpectrum    = 1 << 22 // steps times parts
	mostTransformed = 1 << 26 // steps times pieces of the claims
	leastSteps      = 1 << 11 // which any model may have
)

func inversionGrids(p *problem, width float64) gridder {
	line, sample, pieces := lineFor(width), p.exactSampler(reach*width), 0
	run := 256 // points at a time, which keeps the working memory small
	for _, part := range p.parts {
		if len(part.Claim.Atoms.List) > fewAtoms {
			run = mostSteps
		}
		pieces += len(part.Claim.Breaks) + min(len(part.Claim.Atoms.List), fewAtoms) + 20
	}
	var transform []complex128
	return func(n int) (grid, bool) {
		if n > leastSteps && (n > mostSteps || n*len(p.parts) > mostSpectrum || n*pieces > mostTransformed) {
			return grid{}, false
		}
		known := len(transform) // a finer grid only needs more of the same line
		transform = append(transform, make([]complex128, n+1-known)...)
		numeric.Each(p.ctx, (n-known)/run+1, func(i int) {
			part := line
			part.First = known + i*run
			p.remainder(part, transform[part.First:min(part.First+run, n+1)], sample)
		})
		return synthesize(transform, width), true
	}
}

// curveFor returns a claim's continuous survival function, up to end or a little past it.
func curveFor(claim *law.Law, end float64) numeric.Curve {
	if end < 1e-4*claim.Typical { // the kept curve is not that fine near zero
		return claim.Curve(0, end, 1e-15*end)
	}
	curve := claim.CurveTo(end)
	for len(curve) > 1 && curve[len(curve)-1].Lo >= end {
		curve = curve[:len(curve)-1]
	}
	return curve
}

// exactSampler transforms the claims themselves, cut at end or beyond.
func (p *problem) exactSampler(end float64) sampler {
	curves := make([]numeric.Curve, len(p.parts))
	for i, part := range p.parts {
		if part.Claim.Laplace == nil {
			curves[i] = curveFor(part.Claim, end)
		}
	}
	return func(i int, line numeric.Line, n int, scratch *numeric.Scratch) (loose, kept []complex128) {
		claim := p.parts[i].Claim
		if claim.Smooth != nil {
			loose = scratch.Take(n)
		}
		if claim.Laplace != nil {
			for k := range loose {
				loose[k] = claim.Laplace(line.At(k))
			}
			return loose, nil
		}
		curves[i].AddLaplace(line, loose, scratch)
		for k := range loose {
			loose[k] *= -line.At(k)
		}
		kept = atomsTransform(p.claimAtoms(i, end), line, n, end, scratch)
		if !p.rough || kept == nil {
			return loose, kept
		}
		for k := range loose {
			kept[k] += loose[k]
		}
		return kept, nil
	}
}

// fewAtoms is how many atoms are transformed one by one.
const fewAtoms = 200

// atomsTransform returns Σ mass·(e^(−s·amount) − 1) at the first n points of a line, with the amounts cut at end.
func atomsTransform(atoms law.Atoms, line numeric.Line, n int, end float64, scratch *numeric.Scratch) []complex128 {
	const fewPoints = 16 // of the line, for which a lattice does not pay
	if len(atoms.List) == 0 {
		return nil
	}
	point := func(i int) numeric.Node {
		return numeric.Node{X: min(atoms.List[i].Amount, end), Weight: atoms.List[i].Mass}
	}
	var out []complex128
	if len(atoms.List) > fewAtoms && n > fewPoints {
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
