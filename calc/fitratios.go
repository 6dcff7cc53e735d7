package calc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"cumul/calc/internal/fit"
	"cumul/model"
)

func fitRatios(m *model.Model, ratios model.Ratios, options Options) (Report, error) {
	const mostPlotted = 8
	mixed, err := fit.Ratios(ratios.Rows)
	if err != nil {
		return Report{}, err
	}
	variance := newTable("variance", "Variance components", 1, Column{Name: "name"}, Column{Name: "value", Unit: Plain})
	variance.add(label("theta1"), mixed.Theta1)
	variance.add(label("theta2"), mixed.Theta2)
	companies := newTable("companies", "Next year's loss ratio and solvency margin, in percent", 1,
		slices.Concat(columns(Label, "company"), columns(Ratio, "alpha"), columns(Expectation, "loss_ratio", "upper", "margin"))...)
	history := Plot{ID: "ratios", Title: "Loss ratios", X: Axis{Label: "year"}, Y: Axis{Label: "percent"}}
	for i, c := range mixed.Companies {
		v := mixed.Theta2 + mixed.Theta1/c.Rows[len(c.Rows)-1].Premium
		upper := math.Exp(c.Alpha - mathext.NormalQuantile(m.Fit.Epsilon)*math.Sqrt(v))
		companies.add(label(c.Name), c.Alpha, math.Exp(c.Alpha+v/2), upper, max(upper-(100-m.Fit.Expense), 0))
		series := Series{Name: c.Name}
		for _, row := range c.Rows {
			series.X, series.Y = append(series.X, float64(row.Year)), append(series.Y, row.Percent)
		}
		if i < mostPlotted {
			history.Series = append(history.Series, series)
		}
	}
	years := newTable("years", "Year effects", 1, Column{Name: "year"}, Column{Name: "effect", Unit: Ratio})
	for i, year := range mixed.Years {
		years.add(label(plain(float64(year))), mixed.Effects[i])
	}
	r := Report{Title: m.Title, Tables: []Table{companies, variance, years}}
	if r.noteData(ratios.Notes); len(mixed.Companies) == 1 {
		r.note("theta2", "With one company, a year's effect cannot be told from its error, so θ₂ is taken as 0.")
	} else if mixed.Theta2 == 0 {
		r.note("theta2", "It is at its boundary of 0: the years have no effect in common.")
	}
	if options.Plots {
		r.Plots = []Plot{history}
	}
	return r, nil
}
