package calc

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"cumul/calc/internal/numeric"
	"cumul/model"
)

// Scenario is a model that has been pinned under a name. Its distribution is
// computed once, and read wherever the present model's is.
type Scenario struct {
	Name  string
	model *model.Model
	study func() (*study, error)
}

// Pin returns a scenario of the model as it is now. Cancelling the context ends its use.
func Pin(ctx context.Context, name string, m *model.Model) *Scenario {
	m = m.Clone()
	return &Scenario{name, m, sync.OnceValues(func() (*study, error) { return newLossStudy(ctx, m, Options{}) })}
}

// Model returns a copy of the pinned model.
func (s *Scenario) Model() *model.Model { return s.model.Clone() }

// addScenarios sets the pinned models beside the present one: the latest in
// the distribution's tables, and all in its plots and in tables of their own.
func (c *comparison) addScenarios(r *Report) {
	var studies []*study
	var names []string
	for _, scenario := range c.options.Pinned {
		if s, err := scenario.study(); err == nil {
			studies, names = append(studies, s), append(names, scenario.Name)
		}
	}
	if studies == nil {
		return
	}
	var last *reading
	for i, s := range studies {
		at := *s // the pinned distribution, read where the present one is
		at.model, at.amounts = &model.Model{Calc: model.Calc{Levels: c.model.Calc.Levels}}, c.amounts
		last = at.read(s.reference)
		if last.name = names[i]; c.options.Plots {
			curves := at.curves(last, s.jumpsOn(c.axes()))
			for j, plot := range r.Plots {
				if series, ok := curves[plot.ID]; ok && plot.ID != "error" {
					r.Plots[j].Series = append(plot.Series, series)
				}
			}
		}
	}
	for _, pinned := range c.distributionTables([]*reading{last}) {
		t := &r.Tables[slices.IndexFunc(r.Tables, func(t Table) bool { return t.ID == pinned.ID })]
		t.addColumn(last.name, pinned.Columns[1].Unit)
		for i, row := range pinned.Rows {
			t.Rows[i] = slices.Insert(t.Rows[i], 2, row[1]) // beside the first method, where a narrow screen shows it
		}
		n := len(t.Columns) - 1
		t.Columns = slices.Insert(t.Columns[:n:n], 2, t.Columns[n])
	}
	r.Tables = append(r.Tables, c.scenarioTable(studies, names), c.changesTable(studies, names))
}

func (c *comparison) scenarioTable(pinned []*study, names []string) Table {
	t := newTable("scenarios", "Scenarios, and the change from each to now", 1, Column{Name: "figure"}, Column{Name: "now", Unit: Plain})
	for _, name := range names {
		t.addColumn(name, Plain)
		t.addColumn("now − "+name, Plain)
	}
	row := func(name string, read func(*study) numeric.Estimate) {
		const rounding = 1e-12 // of a figure that has no error of its own
		values := []numeric.Estimate{read(c.study)}
		for _, s := range pinned {
			then := read(s)
			change := values[0].Minus(then)
			if math.Abs(change.Value) < rounding*math.Abs(then.Value) {
				change = numeric.Exact(0)
			}
			values = append(values, then, change)
		}
		t.addEstimates(label(name), values...)
	}
	row("mean", func(s *study) numeric.Estimate { return s.total().Estimate(1) })
	row("sd", func(s *study) numeric.Estimate { return s.total().SD() })
	for _, p := range c.model.Calc.Levels {
		row(fmt.Sprintf("quantile %g", p), func(s *study) numeric.Estimate { return s.figures().quantile(p) })
		row(fmt.Sprintf("tvar %g", p), func(s *study) numeric.Estimate { return s.figures().tvar(p) })
	}
	for _, x := range c.amounts() {
		row("ratio "+plain(x), func(s *study) numeric.Estimate { return s.figures().ratio(x) })
	}
	return t
}

func (c *comparison) changesTable(pinned []*study, names []string) Table {
	t := newTable("changes", "How the scenarios differ", 1, columns(Label, "parameter", "now")...)
	var paths []string
	values := map[string][]string{}
	for i, s := range append([]*study{c.study}, pinned...) {
		if i > 0 {
			t.addColumn(names[i-1], Label)
		}
		for _, p := range s.model.Params() {
			if values[p.Path] == nil && shapesLoss(p.Path) {
				paths, values[p.Path] = append(paths, p.Path), make([]string, len(pinned)+1)
			}
			if row := values[p.Path]; row != nil {
				row[i] = p.String()
			}
		}
	}
	for _, path := range paths {
		if row := values[path]; len(slices.Compact(slices.Clone(row))) > 1 {
			t.add(append(label(path), row...))
		}
	}
	return t
}
