package report

import "cumul/calc/internal/numeric"

// Plot is a set of curves on common axes.
type Plot struct {
	ID, Title string
	X, Y      Axis
	Series    []Series
	// Bars, if set, names the rows of a bar chart. Each series then has one Y a row, and no X.
	Bars []string
}

// Axis describes one axis of a Plot.
type Axis struct {
	Label string
	Log   bool
}

// Series is one curve, in rising order of X. A NaN in Y is a gap.
type Series struct {
	Name string
	X, Y []float64
	// Points means separate observations, not a curve.
	Points bool
}

// Add appends series.
func (p *Plot) Add(series ...Series) { p.Series = append(p.Series, series...) }

// Curve returns the series of a function at some points.
func Curve(name string, xs []float64, f func(float64) float64) Series {
	return Series{Name: name, X: xs, Y: numeric.Map(xs, f)}
}

// Plot draws the table's other columns against its first.
func (t Table) Plot(x, y Axis) Plot {
	p := Plot{ID: t.ID, Title: t.Title, X: x, Y: y}
	for _, column := range t.Columns[1:] {
		p.Add(Series{Name: column.Name, X: t.Numbers(t.Columns[0].Name), Y: t.Numbers(column.Name)})
	}
	return p
}
