package exact

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// comb is a ripple in the density, which many claims of nearly one size leave.
// Two grids that are both too coarse for it agree, so it is sought separately,
// in the transform at the likely frequencies.
type comb struct{ period, strength float64 }

func (p *problem) findCombs() (combs []comb) {
	const harmonics = 3
	transform := p.exactSampler(reach * p.width)
	for _, period := range p.likelyPeriods() {
		line := numeric.Line{Damping: 0.1 / p.width, Spacing: 2 * math.Pi / period, First: 1}
		values := make([]complex128, harmonics)
		p.remainder(line, values, transform)
		for k, value := range values {
			combs = append(combs, comb{period / float64(k+1), cmplx.Abs(value)})
		}
	}
	return combs
}

// likelyPeriods returns the median claims, and the lattices of the heaviest atoms.
func (p *problem) likelyPeriods() (periods []float64) {
	const mostParts, mostLattices = 4, 8
	var atoms []law.Atom
	for _, part := range p.parts[:min(len(p.parts), mostParts)] {
		claim := bounding(part).Claim
		periods, atoms = append(periods, claim.Median()), append(atoms, claim.Atoms.List...)
	}
	slices.SortFunc(atoms, func(a, b law.Atom) int { return cmp.Compare(b.Mass, a.Mass) })
	for i, span := 0, 0.0; i < len(atoms) && len(periods) < mostParts+mostLattices; i++ {
		if span = law.Span(span, atoms[i:i+1], 1e-9*p.width); span == 0 {
			break
		}
		if !slices.Contains(periods, span) {
			periods = append(periods, span)
		}
	}
	return slices.DeleteFunc(periods, func(period float64) bool { return period < 1e-12*p.width })
}

// hidden bounds the cdf error from combs that are too fine for a grid. A tooth
// holds the density times the period, and a staircase is off by half of that.
func (l *ladder) hidden(cdf []float64, step float64) (err float64) {
	rise := 0.0
	for j := 1; j < len(cdf); j++ {
		rise = max(rise, cdf[j]-cdf[j-1])
	}
	for _, c := range l.combs() {
		if c.period < 4*step {
			err += min(c.strength/l.mass, 1) * rise * c.period / step / 2
		}
	}
	return err
}
