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
	views: func(m *model.Model, _ bool) []View {
		views := []View{view("layers", "rate_on_line", "layers"), view("additivity", "rate_on_line", "additivity")}
		if hasExposure(m) {
			views = append(views, view("extrapolation", "extrapolation", "extrapolation"))
		}
		return views
	},
}
