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
	Costly:   []string{"shares", "counts", "periods"},
	views: func(m *model.Model, pinned bool) []View {
		views := []View{
			view("density", "the total's shape", "density", "cdf", "ratio"),
			view("cdf", "the chance of staying within each amount", "cdf", "cdf", "ratio"),
			view("tail", "VaR and TVaR, and the tail on a log scale", "tail", "quantile", "tvar", "moments"),
			view("excess", "the pure premium above each amount", "excess", "excess", "ratio"),
			view("periods", "the total and the largest claim, by return period", "periods", "periods"),
			view("error", "how far each method is from the truth", "error", "methods", "cdf"),
			view("charge", "Table M, and the discount for an aggregate limit", "charge", "charge", "discount"),
		}
		if len(m.Lines) > 0 {
			views = append(views,
				view("severity", "the size of one claim", "severity", "moments", "ilf"),
				view("ilf", "increased limit factors", "ilf", "ilf", "moments"))
		}
		if len(m.Lines)+min(len(m.Portfolio.Amounts)+len(m.Portfolio.File), 1) > 1 {
			views = append(views, view("shares", "each line's share of the mean and of TVaR", "tail", "shares", "moments"))
		}
		if m.Calc.Term.Set {
			views = append(views, view("recursion", "the working of Panjer's recursion", "density", "recursion", "terms"))
		}
		if pinned {
			views = append(views, view("scenarios", "the scenarios side by side", "excess", "scenarios", "changes"))
		}
		return views
	},
}
