package exact

import (
	"math"
	"slices"

	"cumul/calc/internal/law"
)

// A count with a long tail can give a total more atoms than can be listed,
// though the large ones all lie low. A total up to some edge depends only on
// the claims up to it, so there the split can still be exact.

// listLow lists the total's atoms up to the highest edge that a budget allows, which is 0 if none is worth it.
func (p *problem) listLow() (listed listing, edge float64) {
	const mostAmounts, budget, growth, slight = 200, 4_000_000, 1.4, 1e-8
	amounts, least := p.atomCensus()
	if amounts > mostAmounts || p.lo > 0 {
		return listing{}, 0
	}
	// The edge is an odd multiple, so that no atom and no round amount falls on it.
	for next, left := max(least, p.sd/100)*math.E, budget; next < 100*p.width; next *= growth {
		c := &convolver{ctx: p.ctx, budget: left, least: 1e-15, beyond: next}
		wider, ok := convolveParts(c, p.parts, p.hasSmooth())
		if !ok || wider.err > Aim/10 {
			break
		}
		listed, edge, left = wider, next, c.budget
	}
	if !slices.ContainsFunc(slices.Concat(append(listed.singles, listed.all)...), func(a law.Atom) bool { return a.Amount > 0 && a.Mass > slight }) {
		return listing{}, 0
	}
	return listed, edge
}

// mendLow returns a roughly split total, with an exactly split one in its place as far as the atoms can be listed.
func (m Method) mendLow(p *problem, rough Total) Total {
	listed, edge := p.listLow()
	if edge == 0 {
		return rough
	}
	low := &problem{ctx: p.ctx, parts: p.parts, lo: p.lo, width: p.width, typical: p.typical, sd: p.sd}
	none, one := low.chances()
	// What is not listed lies somewhere past the edge.
	complete := func(list []law.Atom, mass float64) []law.Atom {
		for _, atom := range list {
			mass -= atom.Mass
		}
		return append(list, law.Atom{Amount: 4 * edge, Mass: max(mass, 0)})
	}
	listed.all = complete(listed.all, none)
	if !p.hasSmooth() {
		return splice(certain(law.Discrete(listed.all), listed.err), rough, edge)
	}
	for i := range listed.singles {
		if low.looseMass(i) > 0 {
			listed.singles[i] = complete(listed.singles[i], one[i])
		}
	}
	low.takeOut(listed)
	return splice(low.total(newLadder(low, m)), rough, edge)
}

// splice returns the total that is low up to the edge, and high beyond it.
func splice(low, high Total, edge float64) Total {
	l := law.Discrete(slices.Concat(low.Atoms.List[:low.Atoms.Count(edge)], high.Atoms.List[high.Atoms.Count(edge):]))
	l.Floor, l.Typical, l.Top, l.Tail, l.Noise, l.Periods = high.Floor, high.Typical, high.Top, high.Tail, high.Noise, high.Periods
	l.Breaks = slices.Concat(low.Between(0, edge)[1:], high.Between(edge, math.Inf(1))[1:])
	l.Breaks = l.Breaks[:len(l.Breaks)-1]
	unlisted := low.Atoms.Above(edge) - l.Atoms.Above(edge) // which beyond the edge counts as smooth
	l.Smooth = func(x float64) float64 {
		if x <= edge {
			return low.SmoothSurvival(x) + unlisted
		}
		return high.SmoothSurvival(x)
	}
	l.Sketch = func(x float64) float64 { return high.Sketch(x) + high.Atoms.Above(x) - l.Atoms.Above(x) }
	l.SmoothArea = func(x float64) float64 {
		if x <= edge {
			return low.SmoothLimited(x) + x*unlisted
		}
		return low.SmoothLimited(edge) + edge*unlisted + high.SmoothLimited(x) - high.SmoothLimited(edge)
	}
	l.Errors = &law.Errors{
		Survival: func(x float64) float64 {
			if x <= edge {
				return low.SurvivalError(x)
			}
			return high.SurvivalError(x)
		},
		Limited: func(x float64) float64 {
			if x <= edge {
				return low.LimitedError(x)
			}
			return low.LimitedError(edge) + high.LimitedError(edge) + high.LimitedError(x)
		},
	}
	return Total{l, func() float64 { return max(low.Error(), high.Error()) }}
}
