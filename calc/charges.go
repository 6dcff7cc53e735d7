package calc

import (
	"math"
	"slices"

	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// addCharges adds Table M, and the discount for an aggregate limit (Heckman and Meyers, section 10).
func (s *study) addCharges(r *Report) {
	truth, mean, f := s.truth(), s.mean(), s.figures()
	step := min(numeric.RoundStep(max(s.total().SD().Value/mean, 1e-6)/4), 0.2)
	charges := newTable("charge", "Insurance charge and savings (Table M)", 1,
		slices.Concat(columns(Plain, "entry_ratio"), columns(Amount, "x"), columns(Ratio, "charge", "savings"))...)
	for k := -4; k <= 10; k++ {
		entry := numeric.Significant(1+float64(k)*step, 12)
		charge := f.ratio(entry * mean)
		savings := numeric.Estimate{Value: max(charge.Value+entry-1, 0), Error: charge.Error}
		charges.addEstimates(nil, numeric.Exact(entry), f.mean.Times(entry), charge, savings)
	}
	discounts := newTable("discount", "Discount for an aggregate limit", 1, slices.Concat(columns(Amount, "limit", "expected"), columns(Ratio, "discount"))...)
	for _, x := range s.amounts() {
		if x > 0 {
			expected := numeric.Estimate{Value: mean - truth.Excess(x), Error: truth.LimitedError(x)}
			discounts.addEstimates(nil, numeric.Exact(x), expected, f.ratio(x))
		}
	}
	r.Tables = append(r.Tables, charges, discounts)
	if s.options.Plots {
		entries := charges.Numbers("entry_ratio")
		xs := spaced(entries[0], entries[len(entries)-1], 60, false)
		r.Plots = append(r.Plots, Plot{ID: "charge", Title: "Charge and savings", X: Axis{Label: "entry ratio"}, Y: Axis{Label: "share of the mean"}, Series: []Series{
			curve("charge", xs, func(entry float64) float64 { return truth.Excess(entry*mean) / mean }),
			curve("savings", xs, func(entry float64) float64 { return truth.Excess(entry*mean)/mean + entry - 1 }),
		}})
	}
}

// addLimitFactors adds each line's increased limit factors: the mean payment
// under a limit, over that under the basic limit. The line's own limit plays no part.
func (s *study) addLimitFactors(r *Report) {
	const mostLines = 20
	var payments []*law.Law
	t := newTable("ilf", "Increased limit factors", 1, Column{Name: "limit", Unit: Amount})
	lo, hi := math.Inf(1), 0.0
	for i, line := range s.book.Lines[:min(len(s.book.Lines), mostLines)] {
		payment := line.Ground.Layer(s.model.Lines[i].Deductible, math.Inf(1))
		if some := payment.Survival(0); some > 0 {
			payments = append(payments, payment)
			t.addColumn(line.Name, Ratio)
			lo, hi = min(lo, payment.Exceeded(some/4)), max(hi, min(payment.Exceeded(some*1e-4), 1e30))
		}
	}
	if payments == nil {
		return
	}
	limits := roundNumbers(max(lo, 1e-9*hi), hi, 0, 14, true)
	basic := s.model.Calc.BasicLimit.Or(limits[0])
	if i, found := slices.BinarySearch(limits, basic); !found {
		limits = slices.Insert(limits, i, basic)
	}
	for _, limit := range limits {
		row := []float64{limit}
		for _, payment := range payments {
			row = append(row, payment.Limited(limit)/payment.Limited(basic))
		}
		t.add(nil, row...)
	}
	if r.Tables = append(r.Tables, t); s.options.Plots {
		r.Plots = append(r.Plots, plotOf(t, Axis{Label: "limit", Log: true}, Axis{Label: "factor"}))
	}
}

// plotOf plots a table's other columns against its first.
func plotOf(t Table, x, y Axis) Plot {
	p := Plot{ID: t.ID, Title: t.Title, X: x, Y: y}
	for _, column := range t.Columns[1:] {
		p.Series = append(p.Series, Series{Name: column.Name, X: t.Numbers(t.Columns[0].Name), Y: t.Numbers(column.Name)})
	}
	return p
}
