package ruin

import (
	"math"
	"slices"
	"sync/atomic"

	"cumul/calc/internal/numeric"
	"cumul/calc/report"
)

// finiteTable returns the table of ruin in finite time, with no results in it yet.
func (s *Reserve) finiteTable(pending bool) report.Table {
	t := report.NewTable("finite", "Ruin within time t", 2, report.Amount.Columns("u"), report.Plain.Columns("t"),
		report.Probability.Columns("ruin"), report.Probability.Optional("discrete", "strict"))
	for j := t.Keys; j < len(t.Columns); j++ {
		t.Columns[j].Pending = pending
	}
	for _, u := range s.Surplus {
		for _, horizon := range s.Horizons {
			t.Add(nil, u, horizon, numeric.Null, numeric.Null, numeric.Null)
		}
	}
	return t
}

// addFinite adds ruin in finite time, and returns its largest error.
func (a analysis) addFinite(r *report.Report) float64 {
	t := a.finiteTable(false)
	shared := a.process.Finite(a.ctx, a.Loading)
	errs := make([]float64, len(t.Rows))
	var done atomic.Int64
	numeric.Each(a.ctx, len(a.Surplus), func(i int) {
		u := a.Surplus[i]
		own := a.process.Finite(a.ctx, a.Loading) // its lattices suit this surplus alone, and go when it is done
		for j, horizon := range a.Horizons {
			k := i*len(a.Horizons) + j
			row := t.Rows[k]
			row[2].Number, errs[k] = a.within(own, u, horizon)
			row[3].Number, row[4].Number = shared.DicksonWaters(a.Beta, u, horizon)
			a.request.Tell("finite time", float64(done.Add(1))/float64(len(t.Rows)))
		}
	})
	switch {
	case math.IsNaN(a.process.MeanClaim):
		r.Inform(
			"discrete",
			"Dickson and Waters' lattice needs a mean claim, which a process of infinitely many claims has not.",
		)
	case slices.ContainsFunc(t.Numbers("discrete"), math.IsNaN):
		r.Warn(
			"discrete",
			"Dickson and Waters' lattice is too long for some of these; a smaller ruin.beta reaches further.",
		)
	}
	t.Columns[2].Error = slices.Max(errs)
	r.Tables = slices.Insert(r.Tables, 1, t)
	if a.request.Plots && len(a.Surplus) > 1 {
		r.Draw(a.finitePlot(t, a.Psi))
	}
	return slices.Max(errs)
}

// within returns ψ(u, t) and its error. Where the time is so long that ψ(u, t) is all but ψ(u), that is used.
func (s *Reserve) within(f *Finite, u, t float64) (psi, err float64) {
	const allBut = 1e-7
	ultimate := s.Psi(u)
	gap := min(f.Gap(s.adjustment, u, t), ultimate)
	if gap < allBut {
		return ultimate - gap/2*min(ultimate/allBut, 1), gap + s.WorstError()
	}
	psi, err = f.Continuous(u, t)
	return min(psi, ultimate), min(err+s.WorstError(), ultimate)
}
