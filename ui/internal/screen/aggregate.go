package screen

import (
	"cumul/calc"
	"cumul/model"
)

// Aggregate compares the methods on the total loss.
var Aggregate = Screen{
	Name: "aggregate", Title: "Aggregate", Run: calc.Aggregate,
	Sections: []string{"line.", "mixing", "portfolio.", "calc.", "title", "about"},
	Starts:   []string{".contagion", ".expected_loss", ".count.mean", "calc.order"},
	Costly:   []string{"shares", "counts"},
	views: func(m *model.Model, pinned bool) []View {
		views := []View{
			view("density", "density", "cdf", "ratio"),
			view("cdf", "cdf", "cdf", "ratio"),
			view("tail", "tail", "quantile", "tvar", "moments"),
			view("excess", "excess", "excess", "ratio"),
			view("error", "error", "methods", "cdf"),
			view("charge", "charge", "charge", "discount"),
		}
		if len(m.Lines) > 0 {
			views = append(views, view("ilf", "ilf", "ilf", "moments"))
		}
		if len(m.Lines)+min(len(m.Portfolio.Amounts)+len(m.Portfolio.File), 1) > 1 {
			views = append(views, view("shares", "tail", "shares", "moments"))
		}
		if m.Calc.Term.Set {
			views = append(views, view("recursion", "density", "recursion", "terms"))
		}
		if pinned {
			views = append(views, view("scenarios", "excess", "scenarios", "changes"))
		}
		return views
	},
}
