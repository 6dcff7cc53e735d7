package calc

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"cumul/calc/internal/exact"
	"cumul/calc/internal/numeric"
	"cumul/calc/internal/ruin"
)

// finiteTable returns the table of ruin in finite time, with no results in it yet.
func (s *surplus) finiteTable(pending bool) Table {
	t := newTable("finite", "Ruin within time t", 2, slices.Concat(columns(Amount, "u"), columns(Plain, "t"), columns(Probability, "ruin"), optional(columns(Probability, "discrete", "strict")))...)
	for j := t.Keys; j < len(t.Columns); j++ {
		t.Columns[j].Pending = pending
	}
	for _, u := range s.Surplus {
		for _, horizon := range s.Horizons {
			t.add(nil, u, horizon, null, null, null)
		}
	}
	return t
}

// addFinite adds ruin in finite time, and returns its largest error.
func (s *surplus) addFinite(r *Report) float64 {
	t, shared := s.finiteTable(false), s.process.Finite(s.ctx, s.Loading)
	errs, perSurplus := make([]float64, len(t.Rows)), len(s.Horizons)
	var done atomic.Int64
	numeric.Each(s.ctx, len(s.Surplus), func(i int) {
		own := s.process.Finite(s.ctx, s.Loading) // its lattices suit this surplus alone, and go when it is done
		for k := i * perSurplus; k < (i+1)*perSurplus; k++ {
			row := t.Rows[k]
			row[2].Number, errs[k] = s.within(own, row[0].Number, row[1].Number)
			row[3].Number, row[4].Number = shared.DicksonWaters(s.Beta, row[0].Number, row[1].Number)
			s.options.progress("finite time", float64(done.Add(1))/float64(len(t.Rows)))
		}
	})
	if math.IsNaN(s.process.MeanClaim) {
		r.inform("discrete", "Dickson and Waters' lattice needs a mean claim, which a process of infinitely many claims has not.")
	} else if slices.ContainsFunc(t.Numbers("discrete"), math.IsNaN) {
		r.note("discrete", "Dickson and Waters' lattice is too long for some of these; a smaller ruin.beta reaches further.")
	}
	t.Columns[2].Error = slices.Max(errs)
	if r.Tables = slices.Insert(r.Tables, 1, t); s.options.Plots && len(s.Surplus) > 1 {
		r.Plots = append(r.Plots, s.finitePlot(t))
	}
	return slices.Max(errs)
}

// within returns ψ(u, t) and its error.
func (s *surplus) within(f *ruin.Finite, u, t float64) (psi, err float64) {
	ultimate := s.psi(u)
	if gap := min(f.Gap(s.adjustment, u, t), ultimate); gap < 1e-7 {
		return ultimate - gap/2*min(ultimate/1e-7, 1), gap + s.worst()
	}
	psi, err = f.Continuous(u, t)
	return min(psi, ultimate), min(err+s.worst(), ultimate)
}

func (s *surplus) finitePlot(t Table) Plot {
	const mostCurves = 6
	p := Plot{ID: "finite", Title: "Ruin within time t", X: Axis{Label: "surplus u"}, Y: Axis{Label: "ψ(u, t)"}}
	surpluses := slices.Sorted(slices.Values(s.Surplus))
	for k, horizon := range s.Horizons[:min(len(s.Horizons), mostCurves)] {
		p.Series = append(p.Series, curve("t = "+plain(horizon), surpluses, func(u float64) float64 {
			return t.Rows[slices.Index(s.Surplus, u)*len(s.Horizons)+k][2].Number
		}))
	}
	p.Series = append(p.Series, curve("ever", surpluses, s.psi))
	return p
}

func (s *surplus) ruinPlot() Plot {
	hi := slices.Max(s.Surplus)
	if len(s.Surplus) < 3 {
		hi = max(hi, slices.Max(s.usualSurpluses()))
	}
	p := Plot{ID: "ruin", Title: "Ultimate ruin", X: Axis{Label: "surplus u"}, Y: Axis{Label: "ψ(u)", Log: true}}
	us := spaced(0, hi, 80, false)
	if p.X.Log = s.Loading > 0 && math.IsNaN(s.adjustment) && hi > 40*s.fall.Median(); p.X.Log {
		us = spaced(s.fall.Median()/5, hi, 80, true)
	}
	if p.Series = []Series{curve("ruin", us, s.psi)}; !math.IsNaN(s.adjustment) {
		p.Series = append(p.Series, curve("lundberg", us, s.lundberg))
	}
	return p
}

// paths simulates the surplus from the middle one of its starting values.
func (s *surplus) paths() Plot {
	const paths = 3
	u := slices.Sorted(slices.Values(s.Surplus))[(len(s.Surplus)-1)/2]
	horizon := (u + 5*s.process.Scale) / (max(math.Abs(s.Loading), 0.05) * s.process.Mean)
	if len(s.Horizons) > 0 {
		horizon = slices.Max(s.Horizons)
	}
	paid, horizon := s.process.Paths(exact.Generator(uint64(s.model.Calc.Seed), 0), paths, horizon)
	times := spaced(0, horizon, ruin.PathSteps+1, false)
	p := Plot{ID: "paths", Title: "Simulated surplus, from " + plain(u), X: Axis{Label: "time t"}, Y: Axis{Label: "surplus"}}
	for n, path := range paid {
		for i, t := range times {
			path[i] = u + (1+s.Loading)*s.process.Mean*t - path[i]
		}
		p.Series = append(p.Series, Series{Name: fmt.Sprint("path ", n+1), X: times, Y: path})
	}
	p.Series = append(p.Series, Series{Name: "zero", X: []float64{0, horizon}, Y: []float64{0, 0}})
	return p
}
