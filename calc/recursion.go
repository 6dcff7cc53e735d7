package calc

import (
	"fmt"
	"slices"

	"cumul/calc/internal/book"
	"cumul/calc/internal/exact"
	"cumul/calc/internal/law"
)

// addRecursion shows how Panjer's recursion reaches the term that calc.term
// names, for the first line: the products in its sum, and the terms so far.
func (s *study) addRecursion(r *Report) {
	if len(s.book.Lines) == 0 {
		return
	}
	settings, part := s.model.Calc, s.book.Lines[0].Part
	term, span := int(settings.Term.Value), settings.Step.Value
	if settings.Step.Set {
		part = book.Part{Count: part.Count, Claim: exact.Discretize(part.Claim, settings.Discretize, span, float64(term+2)*span)}
	} else if span = law.Span(0, part.Claim.Atoms.List, part.Claim.Top/exact.MostTextbookPoints); span == 0 || part.Claim.Smooth != nil {
		r.note("recursion", "The working needs claims on a lattice: set calc.step, or use a discrete severity.")
		return
	}
	g, terms, a, b, err := exact.Working(s.ctx, part, span, term)
	if err != nil {
		r.note("recursion", "There is no working to show: "+err.Error()+".")
		return
	}
	title := fmt.Sprintf("g(%d) = Σ (a+bj/%d)f(j)g(%d−j); a=%.3g b=%.3g", term, term, term, a, b)
	if term == 0 {
		title = "g(0) = P(nothing is paid)"
	}
	working := newTable("recursion", title, 1, slices.Concat(columns(Label, "j"), columns(Ratio, "factor", "f"), columns(Probability, "g", "product"))...)
	for _, t := range terms {
		working.add(label(fmt.Sprint(t.J)), t.Factor, t.Claim, t.Earlier, t.Factor*t.Claim*t.Earlier)
	}
	working.add(label("sum"), null, null, null, g[term])
	sofar := newTable("terms", "The terms so far", 1, slices.Concat(columns(Whole, "s"), columns(Amount, "x"), columns(Probability, "g", "cdf"))...)
	sum := 0.0
	for j, mass := range g {
		sum += mass
		sofar.add(nil, float64(j), float64(j)*span, mass, sum)
	}
	r.Tables = append(r.Tables, working, sofar)
}
