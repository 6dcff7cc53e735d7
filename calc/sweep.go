package calc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"cumul/calc/internal/numeric"
	"cumul/model"
)

// Limits on a sweep: its models, and the rows of its table.
const (
	mostSweepModels = 10_000
	mostSweepRows   = 200_000
)

// Sweep follows the result that m.Sweep names as one parameter varies, or two.
// The table sweep has a row for each value and point; grid has the result alone, laid out to read.
func Sweep(ctx context.Context, m *model.Model, options Options) (Report, error) {
	return guard(ctx, m, func() (Report, error) {
		q, err := newInquiry(ctx, m, options)
		if err != nil {
			return Report{}, err
		}
		s := sweep{inquiry: q, across: axis{values: []float64{null}}}
		if s.vary, err = q.axis(m.Sweep.Vary, "sweep.vary"); err == nil && m.Sweep.Across.Path != "" {
			s.across, err = q.axis(m.Sweep.Across, "sweep.across")
		}
		switch n := len(s.vary.values) * len(s.across.values); {
		case err != nil:
			return Report{}, err
		case s.vary.path == s.across.path:
			return Report{}, &model.FieldError{Path: "sweep.across.path", Reason: "is the parameter that is already swept"}
		case n > mostSweepModels || n*len(q.points) > mostSweepRows:
			return Report{}, &model.FieldError{Path: "sweep.vary.points", Reason: fmt.Sprintf("gives %d models and %d rows; the limits are %d and %d", n, n*len(q.points), mostSweepModels, mostSweepRows)}
		}
		return s.run()
	})
}

// axis is the values that one parameter takes.
type axis struct {
	path   string
	values []float64
}

func (q *inquiry) axis(r model.Range, setting string) (axis, error) {
	if r.Path == "" {
		r.Path = q.usualVariable()
	}
	p, now, err := q.variable(r.Path, setting+".path")
	if err != nil {
		return axis{}, err
	}
	lo, hi := now-math.Abs(now)/2, now+math.Abs(now)/2
	if p.Min == 0 && p.Max <= 1e4 { // a measure of dispersion, for which 0 is the case to compare with
		lo, hi = 0, 2*now
	}
	if now == 0 {
		hi = 20 * p.Nudge(0, 1, false)
		if usual, ok := Implied(q.model, p.Path); ok {
			hi = usual
		}
	}
	lo, hi = r.From.Or(max(numeric.Significant(lo, 2), p.Min)), r.To.Or(min(numeric.Significant(hi, 2), p.Max))
	if math.IsNaN(lo + hi) {
		return axis{}, &model.FieldError{Path: setting + ".from", Reason: "and to are needed, since " + p.Path + " has no value now"}
	}
	a := axis{p.Path, each(spaced(lo, hi, int(r.Points), false), func(v float64) float64 {
		if p.Whole {
			return math.Round(v)
		} else if math.Abs(v) < 1e-12*math.Abs(hi-lo) {
			return 0
		}
		return numeric.Significant(v, 12)
	})}
	a.values = slices.Compact(a.values)
	return a, nil
}

// usualVariable picks a parameter whose sweep is likely to be of interest.
func (q *inquiry) usualVariable() string {
	paths := Variables(q.model)
	for _, path := range []string{"ruin.loading", "price.layers.1.attachment", "line.1.count.contagion", "line.1.count.h", "line.1.count.lambda", "line.1.expected_loss", "line.1.count.mean"} {
		if p, _ := q.model.Param(path); slices.Contains(paths, path) && !p.Derived {
			return path
		}
	}
	return "mixing"
}

type sweep struct {
	*inquiry
	vary, across axis
	// figures holds, for each model that is done, each point's related results and then the result itself.
	figures  [][][]numeric.Estimate
	failures []error
}

func (s *sweep) run() (Report, error) {
	const showEvery = 50 * time.Millisecond
	s.figures = make([][][]numeric.Estimate, len(s.vary.values)*len(s.across.values))
	done, shown := 0, time.Now().Add(-showEvery/2)
	numeric.Each(s.ctx, len(s.figures), func(i int) {
		settings := []setting{{s.vary.path, s.vary.values[i/len(s.across.values)]}, {s.across.path, s.across.values[i%len(s.across.values)]}}
		if s.across.path == "" {
			settings = settings[:1]
		}
		figures := make([][]numeric.Estimate, len(s.points))
		err := s.with(func(a answer) {
			for k, point := range s.points {
				for _, read := range append(slices.Clip(a.related), a.at) {
					figures[k] = append(figures[k], read(point))
				}
			}
		}, settings...)
		s.mu.Lock()
		defer s.mu.Unlock()
		if done++; err != nil {
			s.failures = append(s.failures, err)
		} else {
			s.figures[i] = figures
		}
		if s.options.progress("sweep", float64(done)/float64(len(s.figures))); s.options.Partial != nil && time.Since(shown) > showEvery && s.ctx.Err() == nil {
			s.options.Partial(s.report(true))
			shown = time.Now()
		}
	})
	slices.SortFunc(s.failures, func(a, b error) int { return slices.Compare([]byte(a.Error()), []byte(b.Error())) })
	if len(s.failures) == len(s.figures) {
		return Report{}, errors.New("no value of the sweep can be used: " + s.failures[0].Error())
	}
	r := s.report(false)
	if len(s.failures) > 0 {
		r.note("sweep", fmt.Sprintf("%d of its models have no result; for one, %v.", len(s.failures), s.failures[0]))
	}
	s.addAccuracy(&r)
	return r, nil
}

// figure returns one of a model's figures at point k, counted from the end if negative.
func (s *sweep) figure(i, j, k, which int) numeric.Estimate {
	if figures := s.figures[i*len(s.across.values)+j]; figures != nil {
		return figures[k][(which+len(figures[k]))%len(figures[k])]
	}
	return numeric.Exact(null)
}

func (s *sweep) report(pending bool) Report {
	grid := s.grid(pending)
	r := Report{Title: s.model.Title, Tables: []Table{grid}}
	if s.options.wants("sweep") {
		r.Tables = append(r.Tables, s.longTable(pending))
	}
	if s.options.Plots {
		const mostCurves = 5
		p := plotOf(grid, Axis{Label: s.vary.path}, Axis{Label: s.model.Sweep.Result})
		if len(s.model.Sweep.At) == 0 && s.point == "x" && s.across.path == "" { // one curve fills the plot, and shows its shape
			p.Series = p.Series[:1]
		}
		all, stride := p.Series, (len(p.Series)+mostCurves-1)/mostCurves
		for p.ID, p.Series = "sweep", nil; len(all) > 0; all = all[min(stride, len(all)):] {
			if series := all[0]; series.X[0] > series.X[len(series.X)-1] {
				slices.Reverse(series.X)
				slices.Reverse(series.Y)
			}
			p.Series = append(p.Series, all[0])
		}
		r.Plots = []Plot{p}
	}
	return r
}

func (s *sweep) grid(pending bool) Table {
	t := newTable("grid", s.model.Sweep.Result+" by "+s.vary.path, 1, Column{Name: "value", Unit: Plain})
	heads, name, focus := s.points, s.point, slices.Index(s.points, s.focus())
	first := 0
	if len(s.model.Sweep.At) == 0 && s.point == "x" { // the upper amounts are those of interest
		first, heads = focus, heads[focus:]
	}
	if s.across.path != "" {
		heads, name, t.Title = s.across.values, lastKey(s.across.path), s.describe(s.focus())+" by "+s.vary.path+" and "+s.across.path
	}
	for _, head := range heads {
		if name == "" {
			t.addColumn(s.model.Sweep.Result, s.unit)
		} else {
			t.addColumn(name+"="+plain(head), s.unit)
		}
		t.Columns[len(t.Columns)-1].Pending = pending
	}
	for i, v := range s.vary.values {
		row := exactly(v)
		for n := range heads {
			if s.across.path != "" {
				row = append(row, s.figure(i, n, max(focus, 0), -1))
			} else {
				row = append(row, s.figure(i, 0, first+n, -1))
			}
		}
		t.addEstimates(nil, row...)
	}
	return t
}

func (s *sweep) longTable(pending bool) Table {
	t := newTable("sweep", "Every point", 1, Column{Name: "value", Unit: Plain})
	if s.across.path != "" {
		t.addColumn("value2", Plain)
	}
	if s.point != "" {
		t.addColumn(s.point, Plain)
	}
	names := []string{s.model.Sweep.Result}
	if t.Keys = len(t.Columns); s.base.related != nil {
		names = []string{"cdf", "excess", "ratio"}
	}
	for _, name := range names {
		t.Columns = append(t.Columns, Column{Name: name, Unit: results[name].unit, Pending: pending})
	}
	for i, v := range s.vary.values {
		for j, w := range s.across.values {
			for k, point := range s.points {
				row := exactly(slices.DeleteFunc([]float64{v, w, point}, math.IsNaN)...)
				for which := range names {
					row = append(row, s.figure(i, j, k, which))
				}
				t.addEstimates(nil, row...)
			}
		}
	}
	return t
}
