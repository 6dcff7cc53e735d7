package exact

import (
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// FFT moves the claims to a lattice and transforms them there. Rounding to
// the nearest point would leave an error of the order of the step; sharing
// each claim among six points leaves one of the order of its sixth power.
var FFT = Method{grids: fftGrids, stencil: law.Centred, windowed: true}

func fftGrids(p *problem, width float64) gridder {
	lattices := p.latticesFor(law.Centred, reach*width)
	return func(n int) (grid, bool) {
		if n > leastSteps && (n > mostSteps || n*len(p.parts) > mostSpectrum) {
			return grid{}, false
		}
		step := width / float64(n)
		out := make([]complex128, n+1)
		p.remainder(lineFor(width), out, func(i int, _ numeric.Line, _ int, scratch *numeric.Scratch) (_, _ []complex128) {
			transform := func(l law.Lattice) []complex128 {
				if l.Mass == nil {
					return nil
				}
				return l.Spectrum(damping/float64(n), scratch.Take(n+1))
			}
			loose, kept := lattices(i, step)
			return transform(loose), transform(kept)
		})
		return synthesize(out, width), true
	}
}

// latticesFor prepares to move each part's claim, cut at end, to lattices. A
// lattice with nothing on it has no Mass.
func (p *problem) latticesFor(stencil *law.Stencil, end float64) func(i int, step float64) (loose, kept law.Lattice) {
	curves := make([]numeric.Curve, len(p.parts))
	for i, part := range p.parts {
		curves[i] = curveFor(part.Claim, end)
	}
	return func(i int, step float64) (loose, kept law.Lattice) {
		loose = stencil.Spread(curves[i], step, end)
		if atoms := p.claimAtoms(i, end).List; len(atoms) > 0 {
			if kept = stencil.SpreadAtoms(atoms, step, end); p.rough || p.removed == 0 {
				return loose.Plus(1, kept), law.Lattice{}
			}
		}
		return loose, kept
	}
}
