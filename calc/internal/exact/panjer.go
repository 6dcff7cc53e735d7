package exact

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// Panjer computes each line by its count's recursion (Panjer, 1981; Goovaerts
// and Kaas, 1991), and convolves the lines. The claims go to the lattice with
// three moments kept, so the error falls as the fourth power of the step.
var Panjer = Method{admits: hasRecursion, recursion: panjerLattice, grids: panjerGrids, stencil: law.Causal}

// Limits on a recursion, whose work is its points times those of the claim.
const (
	mostRecursionPoints = 1 << 23
	mostRecursionWork   = 3e9
)

func hasRecursion(part book.Part) error {
	if _, ok := count.Recursion(part.Count); !ok {
		return errors.New("a renewal or table count has no recursion; inversion and fft can take it")
	}
	return nil
}

// compound returns the first n terms of the product of the parts' compound
// distributions, given each claim on the lattice, less 1 at zero.
func compound(ctx context.Context, parts []book.Part, claims [][]float64, n int) (g []float64) {
	for i, part := range parts {
		recursion, _ := count.Recursion(part.Count)
		if line := recursion.Compound(ctx, claims[i][:min(len(claims[i]), n)], n); i == 0 {
			g = line
		} else {
			g = numeric.Convolve(ctx, g, line, n)
		}
	}
	return g
}

// recursionWork estimates the multiplications that compound needs.
func recursionWork(parts []book.Part, claims [][]float64, n int) (work float64) {
	for i, part := range parts {
		first, run := numeric.Trim(claims[i])
		terms := min(first+len(run), n/2)
		if part.Claim.Smooth == nil {
			terms = min(terms, 24*len(part.Claim.Atoms.List))
		}
		if i > 0 || !count.Short(part.Count) {
			terms += n / 2
		}
		work += float64(n) * float64(terms)
	}
	return work
}

func panjerLattice(ctx context.Context, parts []book.Part, span float64, n int) []float64 {
	claims := make([][]float64, len(parts))
	for i, part := range parts {
		claims[i] = law.Linear.SpreadAtoms(part.Claim.Atoms.List, span, float64(n)*span).Series()
	}
	if recursionWork(parts, claims, n) > 4*mostRecursionWork { // there is only this one pass
		return nil
	}
	return compound(ctx, parts, claims, n)
}

func panjerGrids(p *problem, width float64) gridder {
	lattices := p.latticesFor(law.Causal, reach*width)
	return func(n int) (grid, bool) {
		step, points := width/float64(n), n+margin+2
		loose, kept := make([]law.Lattice, len(p.parts)), make([]law.Lattice, len(p.parts))
		for i := range p.parts {
			loose[i], kept[i] = lattices(i, step)
		}
		// with returns the claims with their loose parts scaled by share.
		with := func(share float64) [][]float64 {
			claims := make([][]float64, len(p.parts))
			for i := range claims {
				claims[i] = law.Lattice{Mass: kept[i].Mass, Zero: loose[i].Zero}.Plus(share, loose[i]).Series()
				claims[i][0] -= (1 - share) * p.looseMass(i)
			}
			return claims
		}
		whole := with(1)
		if n > leastSteps && (n > 4*mostSteps || recursionWork(p.parts, whole, points)*float64(1+p.removed) > mostRecursionWork) {
			return grid{}, false
		}
		g := compound(p.ctx, p.parts, whole, points)
		if p.removed > 0 {
			// The terms with no loose claim and with one are the value and the
			// slope at share 0, which a central difference gives to ten digits.
			const share = 1e-5
			slope := float64(p.removed-1) / (2 * share)
			floats.AddScaled(g, -0.5-slope, compound(p.ctx, p.parts, with(share), points))
			floats.AddScaled(g, -0.5+slope, compound(p.ctx, p.parts, with(-share), points))
		}
		return readLattice(g, step), true
	}
}

// readLattice integrates the density that lattice probabilities sample, by
// the Euler–Maclaurin formula. Their plain sum is off by half a step.
func readLattice(g []float64, step float64) grid {
	cdf, area := make([]float64, len(g)-2), make([]float64, len(g)-2)
	below, moment := g[0]+g[1], 2*g[0]+g[1]
	for j := 2; j < len(cdf); j++ {
		first, third := (g[j+1]-g[j-1])/2, (g[j+2]-g[j-2])/2-(g[j+1]-g[j-1])
		cdf[j] = below + g[j]/2 - first/12 + 11*third/720
		area[j] = step * (moment + g[j]/12 - (g[j+1]-2*g[j]+g[j-1])/240)
		below += g[j]
		moment += below
	}
	return grid{cdf, func() []float64 { return area }}
}

// Term is one product in the sum of Panjer's recursion.
type Term struct {
	J                      int
	Factor, Claim, Earlier float64
}

// Working returns the first s + 1 probabilities of a discrete part on the
// multiples of span, and the terms whose sum is the last of them.
func Working(ctx context.Context, part book.Part, span float64, s int) (g []float64, terms []Term, a, b float64, err error) {
	class, ok := part.Count.(count.Panjer)
	if !ok {
		return nil, nil, 0, 0, errors.New("only a poisson, negbin or binomial count has a recursion of one sum")
	}
	f := law.Linear.SpreadAtoms(part.Claim.Atoms.List, span, float64(s+2)*span).Series()
	g = compound(ctx, []book.Part{part}, [][]float64{f}, s+1)
	a, b = class.Coefficients(f[0])
	if math.IsInf(a, 0) {
		return nil, nil, 0, 0, errors.New("the recursion cannot start when the total is never zero")
	}
	for j := 1; j <= s && j < len(f); j++ {
		if f[j] != 0 {
			terms = append(terms, Term{j, a + b*float64(j)/float64(s), f[j], g[s-j]})
		}
	}
	return g, terms, a, b, nil
}
