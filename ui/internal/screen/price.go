package screen

import (
	"slices"

	"cumul/calc"
	"cumul/model"
)

func hasExposure(m *model.Model) bool {
	return slices.ContainsFunc(m.Lines, func(l model.Line) bool { return l.Severity.Family == "exposure" })
}

// Price shows a tower of layers under each premium principle.
var Price = Screen{
	Name: "price", Title: "Price", Run: calc.Price,
	Sections: []string{"price.", "line.", "mixing", "portfolio."},
	Hides: func(m *model.Model, path string) bool {
		return (path == "price.threshold" || path == "price.frequency") && !hasExposure(m)
	},
	Starts: []string{".attachment", ".value", "price.basis"},
	Costly: []string{"classes"},
	views: func(m *model.Model, _ bool) []View {
		views := []View{
			view("layers", "each layer's expected loss and premiums", "rate_on_line", "layers"),
			view("additivity", "whether the pieces cost as much as their whole", "rate_on_line", "additivity"),
		}
		if slices.ContainsFunc(m.Lines, func(l model.Line) bool { return l.HasClasses() }) {
			views = append(views, view("classes", "each class's part of each layer", "rate_on_line", "classes"))
		}
		if hasExposure(m) {
			views = append(views, view("extrapolation", "claims a year above each amount", "extrapolation", "extrapolation"))
		}
		return views
	},
}
