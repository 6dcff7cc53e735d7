package screen

import (
	"context"

	"cumul/calc"
	"cumul/model"
)

// Fit ranks the families on observed data.
var Fit = Screen{
	Name: "fit", Title: "Fit",
	Run: func(ctx context.Context, m *model.Model, options calc.Options) (calc.Report, error) {
		data, err := m.Observed()
		if err != nil {
			return calc.Report{}, err
		}
		return calc.Fit(ctx, m, data, options)
	},
	Sections: []string{"fit."},
	Hides: func(m *model.Model, path string) bool {
		return path == "fit.line" && len(m.Lines) < 2 && m.Fit.Line == 1
	},
	Starts: []string{"fit.h", "fit.use", "fit.expense"},
	views: func(m *model.Model, _ bool) []View {
		switch m.Fit.Kind {
		case "counts":
			return []View{view("h", "tail", "h", "expected"), view("families", "fit", "fits", "expected"),
				view("parameters", "tail", "parameters", "fits")}
		case "severity":
			return []View{
				view("families", "fit", "fits"), view("qq", "qq", "parameters", "expected"), view("tail", "tail", "exceedance"),
				view("mean-excess", "mean_excess", "expected"), view("checks", "tail", "checks", "fits"),
			}
		}
		return []View{view("margins", "ratios", "companies", "variance", "years")}
	},
}
