package report

import "cumul/calc/internal/numeric"

// Plot is a set of curves on common axes.
type Plot struct {
	ID, Title string
	X, Y      Axis
	Series    []Series
	// Bars, if set, names the rows of a bar chart. Each series then has one Y a row, and no X.
	Bars []string
	// Marks are amounts worth pointing out on the X axis, such as the mean.
	Marks []Mark
	// Readings, if set, are the distributions behind the series, at the amounts where a cursor may stop.
	Readings []Reading
	// Blocks, if set, are the layers of a tower, which is drawn in place of any series.
	Blocks []Block
}

// Block is one layer of a tower. A figure that is not known is NaN.
type Block struct {
	// Name and Lines are the user's, and may be "".
	Name, Lines string
	// OfTotal means that it cuts the year's total, and not each claim.
	OfTotal                  bool
	Attachment, Limit, Share float64
	RateOnLine, Hit, UsedUp  float64
}

// Mark names a place on the X axis.
type Mark struct {
	Name string
	X    float64
}

// Reading holds one distribution's P(S ≤ x) and E max(S − x, 0), at each x.
type Reading struct {
	Name           string
	X, CDF, Excess []float64
	// CDFError and ExcessError are nil for an approximation. A plot is computed to fewer digits than a table.
	CDFError, ExcessError []float64
}

// Axis describes one axis of a Plot.
type Axis struct {
	Label string
	Log   bool
	Holds Quantity
}

// Quantity says what an axis measures, so that it can be drawn suitably.
type Quantity int

// The quantities.
const (
	AnyNumber Quantity = iota
	Chance             // from 0 to 1
	Height             // read from 0, as a density is
	Year               // a calendar year
	Tally              // a whole number
)

// Series is one curve, in rising order of X. A NaN in Y is a gap.
type Series struct {
	Name string
	X, Y []float64
	// Points means separate observations, not a curve. Columns means a bar at each X.
	Points, Columns bool
	// SetsScale means that the axes should suit this series, even if others then leave them.
	SetsScale bool
	// Spikes are the point masses that a density cannot show.
	Spikes []Spike
}

// Spike is an amount that has a probability of its own.
type Spike struct{ X, Chance float64 }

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
