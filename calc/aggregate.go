package calc

import (
	"context"
	"math"
	"slices"
	"sync"

	"cumul/calc/internal/numeric"
	"cumul/model"
)

// Aggregate computes the distribution of the model's total loss by each of its
// methods. The tables are moments, cdf, excess, ratio, quantile, tvar, methods,
// charge, discount, ilf, shares and counts, and recursion if calc.term asks.
func Aggregate(ctx context.Context, m *model.Model, options Options) (Report, error) {
	return guard(ctx, m, func() (Report, error) {
		s, err := newLossStudy(ctx, m, options)
		if err != nil {
			return Report{}, err
		}
		if err := s.checkSettings(); err != nil {
			return Report{}, err
		}
		return newComparison(s).run(), nil
	})
}

// comparison gathers the methods' readings as they arrive.
type comparison struct {
	*study
	// first is the reference method's reading. It is taken before anything
	// else reads that distribution, so that its stated error is repeatable.
	first func() *reading
	axes  func() plotAxes

	mu       sync.Mutex
	readings []*reading
	derived  Report
}

func newComparison(s *study) *comparison {
	c := &comparison{study: s}
	c.first = sync.OnceValue(func() *reading {
		if !s.chosen(s.reference) || s.reference == "fft" && s.model.Calc.Step.Set {
			return nil
		}
		return s.read(s.reference)
	})
	c.axes = sync.OnceValue(func() plotAxes {
		c.first()
		return s.findAxes()
	})
	return c
}

func (c *comparison) run() Report {
	names := c.model.Calc.Methods
	c.readings = make([]*reading, len(names))
	own := sync.OnceValue(c.describeClaims)
	numeric.Together(len(names)+1, func(i int) {
		if i == len(names) {
			own()
			return
		}
		c.runMethod(i)
		if names[i] == c.reference || i == 0 && !c.chosen(c.reference) {
			c.first()
			derived := c.derive()
			derived.join(own())
			c.publish(func() { c.derived = derived })
		}
	})
	r := c.report()
	c.addScenarios(&r)
	return r
}

func (c *comparison) runMethod(i int) {
	name := c.model.Calc.Methods[i]
	var r *reading
	if name == c.reference || c.model.Calc.Step.Set {
		r = c.first()
	}
	if r == nil || name != c.reference {
		r = c.read(name)
	}
	if r.distribution != nil && (r.bound == nil || c.options.Plots) {
		c.publish(func() { c.readings[i] = r })
		c.first()
		if finished := *r; r.bound == nil {
			r = c.measure(finished)
		} else {
			r = &finished
		}
		if c.options.Plots {
			r.curves = c.curves(r, c.axes())
		}
	}
	c.publish(func() { c.readings[i] = r })
}

// publish makes a change, and passes on the report so far.
func (c *comparison) publish(change func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if change(); c.options.Partial != nil && c.ctx.Err() == nil {
		c.options.Partial(c.report())
	}
}

func (c *comparison) report() Report {
	readings := slices.Clone(c.readings)
	for i, r := range readings {
		if r == nil {
			readings[i] = c.blank(c.model.Calc.Methods[i])
			readings[i].pending = true
		}
	}
	readings = reconcile(readings)
	report := Report{Title: c.model.Title, Tables: append([]Table{c.momentsTable()}, c.distributionTables(readings)...)}
	accuracy := newTable("methods", "Methods", 1, Column{Name: "method"}, Column{Name: "error", Unit: Bound}, Column{Name: "ms", Unit: Millis})
	for _, r := range readings {
		accuracy.add(label(r.name), r.err, r.millis)
		report.note(r.name, r.notes...)
	}
	report.Tables = append(append(report.Tables, accuracy), c.derived.Tables...)
	if c.options.Plots {
		report.Plots = append(distributionPlots(readings, c.reference), c.derived.Plots...)
	}
	if total := c.total(); math.IsInf(total.Cumulant(1), 1) {
		report.note("moments", "The mean is infinite, and so is every excess premium and TVaR. A limit would make them finite.")
	} else if math.IsInf(total.Cumulant(2), 1) {
		report.note("moments", "The variance is infinite.")
	}
	report.Notes = append(report.Notes, c.derived.Notes...)

	return report
}

func (s *study) momentsTable() Table {
	t := newTable("moments", "Moments", 1, slices.Concat(columns(Label, "name"), columns(Amount, "mean", "sd"), columns(Ratio, "cv", "skewness"))...)
	names := s.names()
	for i, name := range append(names, "total") {
		m := s.moments()[i]
		if i == len(names) {
			m = s.total()
		}
		t.addEstimates(label(name), m.Estimate(1), m.SD(), m.SD().Over(m.Estimate(1)), m.Skewness())
	}
	return t
}

func (s *study) distributionTables(readings []*reading) (tables []Table) {
	x, p := Column{Name: "x", Unit: Amount}, Column{Name: "p", Unit: Plain}
	for _, spec := range []struct {
		id, title string
		key       Column
		unit      Unit
		values    func(*reading) []numeric.Estimate
	}{
		{"cdf", "Probability F(x)", x, Probability, func(r *reading) []numeric.Estimate { return r.cdf }},
		{"excess", "Excess pure premium", x, Amount, func(r *reading) []numeric.Estimate { return r.excess }},
		{"ratio", "Excess pure premium ratio", x, Ratio, func(r *reading) []numeric.Estimate { return r.ratio }},
		{"quantile", "Quantile (VaR)", p, Amount, func(r *reading) []numeric.Estimate { return r.quantile }},
		{"tvar", "Tail value at risk", p, Amount, func(r *reading) []numeric.Estimate { return r.tvar }},
	} {
		t, keys := newTable(spec.id, spec.title, 1, spec.key), s.amounts()
		if spec.key == p {
			keys = s.model.Calc.Levels
		}
		for _, key := range keys {
			t.add(nil, key)
		}
		for _, r := range readings {
			column := Column{Name: r.name, Unit: spec.unit, Pending: r.pending}
			if spec.id == "cdf" && r.err > 0 {
				column.Error = r.err
			}
			t.Columns = append(t.Columns, column)
			for i, v := range spec.values(r) {
				t.Rows[i] = append(t.Rows[i], cellOf(v))
			}
		}
		tables = append(tables, t)
	}
	return tables
}

// derive returns the tables that come from the reference method alone.
func (s *study) derive() (r Report) {
	if mean := s.mean(); mean > 0 && !math.IsInf(mean, 1) {
		s.addCharges(&r)
		s.addShares(&r)
	}
	return r
}

// describeClaims returns the tables that need no total.
func (s *study) describeClaims() (r Report) {
	s.addLimitFactors(&r)
	if s.options.wants("counts") && len(s.book.Lines) > 0 {
		r.Tables = append(r.Tables, s.countsTable(false))
	}
	if s.model.Calc.Term.Set {
		s.addRecursion(&r)
	}
	return r
}
