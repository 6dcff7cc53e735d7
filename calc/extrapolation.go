package calc

import (
	"math"
	"slices"

	"cumul/calc/internal/count"
	"cumul/calc/internal/severity"
	"cumul/model"
)

// addExtrapolation adds Huyghues-Beaufond's summary table for the first line
// with an exposure severity. Without a cap, the frequency above x is that above
// a threshold times (threshold/x)^shape, whatever the damage ratio.
func (s *study) addExtrapolation(r *Report) {
	i := slices.IndexFunc(s.model.Lines, func(l model.Line) bool { return l.Severity.Family == "exposure" })
	if i < 0 {
		return
	}
	risk, line, settings := s.model.Lines[i].Severity, s.book.Lines[i], s.model.Price
	threshold, top, claims := settings.Threshold.Or(risk.Min), risk.Cap.Or(10*risk.Min), count.Mean(line.Count)
	risk.Cap = model.Optional{}
	above := claims * severity.New(risk).Survival(threshold)
	if settings.Frequency.Set {
		above, claims = settings.Frequency.Value, settings.Frequency.Value/line.Ground.Survival(threshold)
	}
	t := newTable("extrapolation", "Claims a year above x, from those above "+plain(threshold), 1, slices.Concat(columns(Amount, "x"), columns(Small, "extrapolated", "capped"))...)
	for _, x := range append([]float64{threshold}, roundNumbers(threshold, max(top, 2*threshold), 0, 10, false)...) {
		if x > threshold || t.Rows == nil {
			t.add(nil, x, above*math.Pow(threshold/x, risk.Shape), claims*line.Ground.Survival(x))
		}
	}
	if threshold < risk.Min || risk.Shift > 0 {
		r.note("extrapolation", "The power law holds only above the least sum insured, and with no shift.")
	}
	if r.Tables = append(r.Tables, t); s.options.Plots {
		r.Plots = append(r.Plots, plotOf(t, Axis{Label: "amount x"}, Axis{Label: "claims a year", Log: true}))
	}
}
