package exact

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// comb is a ripple in the density, which many claims of nearly one size leave.
// Two grids that are both too coarse for it agree, so it is sought separately,
// in the transform at the likely frequencies.
type comb struct {
	period   float64
	strength func() float64 // measured only if a grid is too coarse for it
}

// findCombs measures each ripple against the whole remainder. With many claims
// it also looks in the left tail, where there are fewer to smooth one out.
func (p *problem) findCombs() (combs []comb) {
	const harmonics, neighbours = 3, 15
	transform, dampings := p.exactSampler(reach*p.width), []float64{0.1 / p.width}
	wholes := []float64{p.mass}
	if tail := []complex128{0}; p.typical > 4*p.sd {
		if p.remainder(numeric.Line{Damping: 3 / p.sd}, tail, transform); numeric.Finite(real(tail[0])) {
			dampings, wholes = append(dampings, 3/p.sd), append(wholes, real(tail[0]))
		}
	}
	// strengths returns the share of the remainder that ripples, at n points of a line.
	strengths := func(line numeric.Line, n int) []float64 {
		shares := make([]float64, n)
		for i, damping := range dampings {
			values := make([]complex128, n)
			line.Damping = damping
			p.remainder(line, values, transform)
			for k, value := range values {
				shares[k] = max(shares[k], min(cmplx.Abs(value)/(math.Abs(wholes[i])+1e-300), 1))
			}
		}
		return shares
	}
	plain, resonant := p.likelyPeriods()
	for _, period := range plain {
		measured := sync.OnceValue(func() []float64 { return strengths(numeric.Line{Spacing: 2 * math.Pi / period, First: 1}, harmonics) })
		for k := range harmonics {
			combs = append(combs, comb{period / float64(k+1), func() float64 { return measured()[k] }})
		}
	}
	for _, period := range resonant { // the other parts may move the peak a little
		line := numeric.Line{Spacing: 4 / p.width}
		line.First = max(int(2*math.Pi/period/line.Spacing)-neighbours/2, 1)
		combs = append(combs, comb{period, sync.OnceValue(func() float64 { return slices.Max(strengths(line, neighbours)) })})
	}
	return combs
}

// likelyPeriods returns the median claims and the lattices of the heaviest
// atoms; and the periods that the spikes nearly share, or that a computed claim has of its own.
func (p *problem) likelyPeriods() (plain, resonant []float64) {
	const mostParts, mostLattices = 6, 8
	var atoms []law.Atom
	var voices []voice
	spiked := 0.0 // the expected claims on spikes
	for _, part := range p.weightiest(mostParts) {
		claim := bounding(part).Claim
		plain, atoms = append(plain, claim.Median()), append(atoms, claim.Atoms.List...)
		if claim.Periods != nil {
			resonant = append(resonant, claim.Periods()...)
		} else if spikes := spikesOf(claim, reach*(p.lo+p.width)); len(spikes) > 0 {
			voices = append(voices, newVoice(bounding(part).Count, spikes))
			if spiked += voices[len(voices)-1].mean * voices[len(voices)-1].mass; len(spikes) > 1 || len(claim.Atoms.List) == 0 {
				resonant = append(resonant, resonances(voices[len(voices)-1:])...)
			}
		}
	}
	if len(voices) > 1 && spiked > 1 { // together, they ripple at a compromise between their own periods
		resonant = append(resonant, resonances(voices)...)
	}
	atoms = heaviest(atoms)
	for i, span := 0, 0.0; i < len(atoms) && len(plain) < mostParts+mostLattices; i++ {
		if span = law.Span(span, atoms[i:i+1], 1e-9*max(p.width, atoms[0].Amount)); span == 0 {
			break
		}
		if !slices.Contains(plain, span) {
			plain = append(plain, span)
		}
	}
	tooFine := func(period float64) bool { return period < 1e-12*p.width }
	return slices.DeleteFunc(plain, tooFine), slices.DeleteFunc(resonant, tooFine)
}

// periods lists those at which the total's density may ripple, for a sum that takes it as a claim.
func (p *problem) periods() []float64 {
	if p.width == 0 { // a discrete total has needed no grid
		p.frame(false)
	}
	plain, resonant := p.likelyPeriods()
	for _, period := range plain {
		resonant = append(resonant, period, period/2, period/3)
	}
	return resonant
}

func heaviest(atoms []law.Atom) []law.Atom {
	const most = 64
	slices.SortStableFunc(atoms, func(a, b law.Atom) int { return cmp.Compare(b.Mass, a.Mass) })
	return atoms[:min(len(atoms), most)]
}

// resolution returns how many steps a ripple's period needs for a method's grid to show it.
func (p *problem) resolution(m Method) float64 {
	const drawn = 4 // what the taper and the interpolation need
	if m.stencil == nil {
		return drawn
	}
	claims := 0.0
	for _, part := range p.parts { // as many as there are in a year that has some
		n := bounding(part).Count
		claims += count.Mean(n) + count.Variance(n)/count.Mean(n)
	}
	return max(m.stencil.Resolution(claims), drawn)
}

// hidden bounds the error from combs that are too fine for a grid. A tooth
// holds the density times the period, and a staircase is off by half of that.
// Its integral is off by at most that over the frequency.
func (l *ladder) hidden(q quantity, cdf []float64, step float64) (err float64) {
	rise := 0.0
	for j := 1; j < len(cdf); j++ {
		rise = max(rise, cdf[j]-cdf[j-1])
	}
	for _, c := range l.combs() {
		if c.period < l.resolution*step {
			most := rise * c.period / step / 2
			if q == areas {
				most *= c.period / (2 * math.Pi)
			}
			err += c.strength() * most
		}
	}
	return err
}

// weightiest returns at most n parts: those whose claims add most to the total's
// spread. Any other's ripple is smoothed by these, unless they share it.
func (p *problem) weightiest(n int) []book.Part {
	if len(p.parts) <= n {
		return p.parts
	}
	spread := map[*law.Law]float64{}
	for _, part := range p.parts {
		whole := bounding(part)
		paid := count.Mean(whole.Count) * whole.Claim.Survival(0)
		spread[part.Claim] = whole.Claim.Median() * math.Sqrt(paid)
	}
	parts := slices.Clone(p.parts)
	slices.SortStableFunc(parts, func(a, b book.Part) int { return cmp.Compare(spread[b.Claim], spread[a.Claim]) })
	return parts[:n]
}
