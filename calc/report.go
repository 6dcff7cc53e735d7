// Package calc answers questions about a model or about observed data. Each
// analysis is one function that returns a Report. It reads no files and knows
// no terminal, and it stops soon after its context is cancelled.
package calc

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"cumul/calc/internal/numeric"
	"cumul/model"
)

// Report is the result of an analysis, with no formatting in it.
type Report struct {
	Title  string
	Tables []Table
	Plots  []Plot
	Notes  []Note
	// Proposals are changes to the model that the result suggests, the best first.
	Proposals []Proposal
}

// Table is one table of a Report. Its ID and column names are stable, for scripts.
type Table struct {
	ID, Title string
	Columns   []Column
	Rows      [][]Cell
	// Keys is how many of the first columns identify a row.
	Keys int
}

// Column describes one column of a Table.
type Column struct {
	Name string
	Unit Unit
	// Error, if not 0, bounds the error of the column's probabilities.
	Error float64
	// Pending marks a column of a partial report that is still being computed.
	Pending bool
	// Optional marks a column that a reader need not be shown when it is all undefined.
	Optional bool
}

// Unit says what a column's values are, so that they can be shown suitably.
type Unit int

// The units.
const (
	Label       Unit = iota // text
	Plain                   // any number
	Amount                  // money
	Probability             // matters to six decimals
	Ratio                   // matters to four decimals
	Small                   // matters to a few digits, however small
	Whole                   // a count
	Bound                   // an error: only its size matters
	Millis                  // milliseconds
	Expectation             // matters to two decimals
)

// Cell is its Text if that is set or its column is a Label, else its Number. An undefined number is NaN.
type Cell struct {
	Number float64
	Text   string
	// Error, if not 0, bounds the error of Number. Digits finer than that are not worth showing.
	Error float64
}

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

// Note is a remark on a method, a family or a table.
type Note struct {
	About, Text string
	// Routine marks a note that says how something was done, and warns of nothing.
	Routine bool
}

// Options say how much an analysis should do, and how it reports its progress.
// The zero value gives every table and no plots.
type Options struct {
	Plots bool
	// Omit lists the IDs of costly tables that are not needed.
	Omit []string
	// Pinned are earlier models, which Aggregate sets beside the present one.
	Pinned []*Scenario
	// Partial, if set, is given the report so far whenever more of it is ready.
	Partial func(Report)
	// Progress, if set, is told what share of a long task is done. It may be called from several goroutines.
	Progress func(task string, done float64)
}

// Table returns the table with the given ID.
func (r Report) Table(id string) (Table, bool) {
	if i := slices.IndexFunc(r.Tables, func(t Table) bool { return t.ID == id }); i >= 0 {
		return r.Tables[i], true
	}
	return Table{}, false
}

// Column returns the index of the named column, or −1.
func (t Table) Column(name string) int {
	return slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == name })
}

// Numbers returns the values of the named column, or nil.
func (t Table) Numbers(name string) (values []float64) {
	if j := t.Column(name); j >= 0 {
		for _, row := range t.Rows {
			values = append(values, row[j].Number)
		}
	}
	return values
}

func (o Options) wants(id string) bool { return !slices.Contains(o.Omit, id) }

func (o Options) progress(task string, done float64) {
	if o.Progress != nil {
		o.Progress(task, done)
	}
}

var null = math.NaN()

func newTable(id, title string, keys int, columns ...Column) Table {
	return Table{ID: id, Title: title, Keys: keys, Columns: columns}
}

// columns returns columns of one unit.
func columns(unit Unit, names ...string) (all []Column) {
	for _, name := range names {
		all = append(all, Column{Name: name, Unit: unit})
	}
	return all
}

func optional(all []Column) []Column {
	for i := range all {
		all[i].Optional = true
	}
	return all
}

// addColumn appends a column, and numbers its name if that is taken.
func (t *Table) addColumn(name string, unit Unit) {
	unique := name
	for n := 2; t.Column(unique) >= 0; n++ {
		unique = fmt.Sprintf("%s_%d", name, n)
	}
	t.Columns = append(t.Columns, Column{Name: unique, Unit: unit})
}

// add appends a row of labels and then numbers.
func (t *Table) add(labels []string, numbers ...float64) {
	row := make([]Cell, 0, len(labels)+len(numbers))
	for _, text := range labels {
		row = append(row, Cell{Text: text})
	}
	for _, v := range numbers {
		row = append(row, Cell{Number: v + 0})
	}
	t.Rows = append(t.Rows, row)
}

// plain writes a number for a label or a note, to six digits.
func plain(v float64) string {
	if size := math.Abs(v); size >= 1e15 || size < 1e-5 && v != 0 {
		return strconv.FormatFloat(v, 'g', 6, 64)
	}
	return strconv.FormatFloat(numeric.Significant(v, max(6, int(math.Log10(math.Abs(v)+1))+1)), 'f', -1, 64)
}

func label(texts ...string) []string { return texts }

func (r *Report) join(other Report) {
	r.Tables, r.Plots, r.Notes = append(r.Tables, other.Tables...), append(r.Plots, other.Plots...), append(r.Notes, other.Notes...)
}

func (r *Report) note(about string, texts ...string) {
	for _, text := range texts {
		r.addNote(Note{About: about, Text: text})
	}
}

func (r *Report) inform(about string, texts ...string) {
	for _, text := range texts {
		r.addNote(Note{about, text, true})
	}
}

func (r *Report) addNote(note Note) {
	if !slices.Contains(r.Notes, note) {
		r.Notes = append(r.Notes, note)
	}
}

func curve(name string, xs []float64, f func(float64) float64) Series {
	return Series{Name: name, X: xs, Y: each(xs, f)}
}

func each(xs []float64, f func(float64) float64) []float64 {
	ys := make([]float64, len(xs))
	for i, x := range xs {
		ys[i] = f(x)
	}
	return ys
}

// spaced returns n points from lo to hi, in equal steps or equal ratios.
func spaced(lo, hi float64, n int, log bool) []float64 {
	xs := make([]float64, n)
	for i := range xs {
		share := float64(i) / float64(max(n-1, 1))
		if xs[i] = lo + (hi-lo)*share; log {
			xs[i] = lo * math.Pow(hi/lo, share)
		}
	}
	return xs
}

// roundNumbers returns at most about most round numbers that span lo to hi:
// in equal steps of at least finest, or as 1, 2, 5, 10 if log is set.
func roundNumbers(lo, hi, finest float64, most int, log bool) (xs []float64) {
	if log {
		ratio := max(1.5, math.Pow(hi/lo, 1/float64(most)))
		for x := numeric.RoundStep(lo); ; x = numeric.RoundStep(x * ratio) {
			if xs = append(xs, numeric.Significant(x, 3)); !(x < hi) {
				return xs
			}
		}
	}
	step := numeric.RoundStep(max((hi-lo)/float64(most), finest, 1e-9*hi, 1e-30))
	for k := math.Floor(lo/step + 1e-9); ; k++ {
		if xs = append(xs, numeric.Significant(k*step, 12)); !(k*step < hi) {
			return xs
		}
	}
}

// guard runs an analysis. A cancelled one gives the context's error, and a
// fault in the numerics becomes an error, not a crash.
func guard(ctx context.Context, m *model.Model, analysis func() (Report, error)) (r Report, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			r, err = Report{}, fmt.Errorf("the calculation failed (%v); this is a fault in cumul, not in the model", cause)
		}
		if ctx.Err() != nil {
			r, err = Report{}, ctx.Err()
		}
	}()
	r, err = analysis()
	if err == nil && m != nil {
		r.noteFiles(m)
	}
	return r, err
}

// noteFiles says what was read from the data files that a model names.
func (r *Report) noteFiles(m *model.Model) {
	warnings := m.DataWarnings()
	for _, text := range m.DataNotes() {
		r.addNote(Note{About: "data", Text: text, Routine: !slices.Contains(warnings, text)})
	}
}

// addEstimates appends a row of labels and then numbers that have errors.
func (t *Table) addEstimates(labels []string, estimates ...numeric.Estimate) {
	t.add(labels)
	row := &t.Rows[len(t.Rows)-1]
	for _, e := range estimates {
		*row = append(*row, cellOf(e))
	}
}

func cellOf(e numeric.Estimate) Cell {
	switch {
	case !numeric.Finite(e.Value):
		return Cell{Number: e.Value}
	case math.IsNaN(e.Error):
		return Cell{Number: e.Value, Error: math.Inf(1)}
	}
	return Cell{Number: e.Value + 0, Error: e.Error}
}

func exactly(values ...float64) []numeric.Estimate {
	estimates := make([]numeric.Estimate, len(values))
	for i, v := range values {
		estimates[i].Value = v
	}
	return estimates
}
