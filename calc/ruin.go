package calc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/exact"
	"cumul/calc/internal/numeric"
	"cumul/calc/internal/ruin"
	"cumul/model"
)

// Ruin computes the probability that the model's surplus ever falls below
// zero. The tables are ultimate, summary, target and deficit, and finite if the model has horizons.
func Ruin(ctx context.Context, m *model.Model, options Options) (Report, error) {
	return guard(ctx, m, func() (Report, error) {
		s, err := newSurplus(ctx, m, options)
		if err != nil {
			return Report{}, err
		}
		r := Report{Title: m.Title}
		if s.process == nil {
			s.refuse(&r)
			return r, nil
		}
		if err := s.addUltimate(&r); err != nil {
			return Report{}, err
		}
		s.addSummary(&r)
		s.addDeficit(&r)
		if options.Plots {
			r.Plots = append(append([]Plot{s.ruinPlot()}, s.paths()), r.Plots...)
		}
		timed := len(m.Ruin.Horizons) > 0 && options.wants("finite")
		if options.Partial != nil && timed {
			partial := r
			partial.Tables = append(slices.Clone(r.Tables), s.finiteTable(true))
			options.Partial(partial)
		}
		finiteErr := 0.0
		if timed {
			finiteErr = s.addFinite(&r)
		}
		s.addTarget(&r)
		if r.addMethod("ultimate", s.worst(), aim); timed {
			r.addMethod("finite", finiteErr, ruin.FiniteAim)
		}
		return r, nil
	})
}

// surplus is a surplus process, or the reason why the model is none.
type surplus struct {
	*study
	model.Ruin
	process *ruin.Process
	refusal error
	// fall is the greatest fall of the surplus. It is not set when ruin is certain.
	fall                exact.Total
	adjustment, leading float64
}

func newSurplus(ctx context.Context, m *model.Model, options Options) (*surplus, error) {
	open := newStudy
	if m.Ruin.Process == "claims" {
		open = newLossStudy
	}
	base, err := open(ctx, m, options)
	if err != nil {
		return nil, err
	}
	s := &surplus{study: base, Ruin: m.Ruin, adjustment: null, leading: null}
	if s.process, s.refusal = processOf(m.Ruin, s.book); s.process == nil {
		return s, nil
	}
	if s.Loading > 0 {
		s.fall = must(s.process.Ultimate(ctx, s.Loading))
		s.adjustment, s.leading = s.process.Adjustment(s.Loading)
	}
	if len(s.Surplus) == 0 {
		s.Surplus = s.usualSurpluses()
	}
	return s, nil
}

var errNotPoisson = errors.New("a line's count is not Poisson, so its claims do not arrive as a Poisson process")

func processOf(settings model.Ruin, b *book.Book) (*ruin.Process, error) {
	if alpha, ok := map[string]float64{"gamma": 0, "invgauss": -0.5, "tempered": settings.Index}[settings.Process]; ok {
		return ruin.Tempered(settings.Mean, settings.SD, alpha), nil
	}
	for _, line := range b.Lines {
		if _, poisson := line.Count.(count.Poisson); !poisson {
			return nil, errNotPoisson
		}
	}
	switch {
	case len(b.Policies) > 0:
		return nil, errors.New("a portfolio's counts are binomial, not Poisson")
	case !b.Plain():
		return nil, errors.New("mixing and aggregate terms act on a whole year, so the claims are not a compound Poisson process")
	case !slices.ContainsFunc(b.Lines, func(l book.Line) bool { return !l.Empty() }):
		return nil, errors.New("no claim is ever paid")
	}
	p := ruin.Claims(b.Lines)
	if math.IsInf(p.Mean, 1) {
		return nil, errors.New("the mean claim is infinite, so no loading gives a premium; a limit would mend that")
	}
	return p, nil
}

// refuse fills the report with nulls and the reason.
func (s *surplus) refuse(r *Report) {
	ultimate, summary := ultimateTable(), summaryTable()
	for _, u := range s.Surplus {
		ultimate.add(nil, u, null, null, null, null, null)
	}
	summary.add(label("R"), null)
	summary.add(label("C"), null)
	if r.Tables = []Table{ultimate, summary}; len(s.Horizons) > 0 {
		r.Tables = append(r.Tables, s.finiteTable(false))
	}
	r.note("ruin", "Ruin theory does not apply: "+s.refusal.Error()+".")
	if errors.Is(s.refusal, errNotPoisson) {
		p := Proposal{Text: "make every count Poisson, with the same mean"}
		for i, line := range s.book.Lines {
			prefix := fmt.Sprintf("line.%d.count.", i+1)
			p.set(prefix+"family", "poisson")
			if p.set(prefix+"p0", ""); !s.model.Lines[i].ExpectedLoss.Set {
				p.setNumbers(prefix+"mean", numeric.Significant(count.Mean(line.Count), 10))
			}
		}
		r.Proposals = append(r.Proposals, p)
	}
}

func (s *surplus) worst() float64 {
	if s.Loading <= 0 {
		return 0
	}
	return s.fall.Error()
}

// psi returns the probability of ultimate ruin. Where the computed one is lost
// in rounding, Lundberg's approximation has long been the better.
func (s *surplus) psi(u float64) float64 {
	if s.Loading <= 0 {
		return 1
	}
	if far := s.lundberg(u); far < 1e-9 && math.Exp(-s.adjustment*u) < aim/10 {
		return far
	}
	return s.fall.Survival(u)
}

func (s *surplus) lundberg(u float64) float64 { return s.leading * math.Exp(-s.adjustment*u) }

func (s *surplus) usualSurpluses() []float64 {
	const most = 12
	if s.Loading <= 0 {
		return roundNumbers(0, 20*s.process.Scale, 0, most, false)
	}
	hi, middle := min(s.fall.Exceeded(min(s.Target, s.psi(0)/10)/5), 1e30), s.fall.Median()
	if hi > 40*middle {
		return append([]float64{0}, roundNumbers(middle/2, hi, 0, most-1, true)...)
	}
	return roundNumbers(0, hi, 0, most, false)
}

func ultimateTable() Table {
	return newTable("ultimate", "Ultimate ruin ψ(u)", 1, slices.Concat(columns(Amount, "u"), columns(Small, "ruin", "lower", "upper"), optional(columns(Small, "lundberg", "discrete")))...)
}

func summaryTable() Table {
	return newTable("summary", "Summary", 1, Column{Name: "name"}, Column{Name: "value", Unit: Plain})
}

func (s *surplus) addUltimate(r *Report) error {
	const usualPoints = 1000
	t := ultimateTable()
	if points := slices.Max(s.Surplus) / s.Step.Value; s.Step.Set && points > ruin.MostPoints {
		return &model.FieldError{Path: "ruin.step", Reason: fmt.Sprintf("is %g, which needs %.3g lattice points; the limit is %d. Use a larger step, or leave it out", s.Step.Value, points, ruin.MostPoints)}
	}
	discrete := each(s.Surplus, func(float64) float64 { return null })
	if s.Loading <= 0 {
		r.note("ruin", "The premium does not exceed the expected claims, so ultimate ruin is certain.")
	} else if !math.IsNaN(s.process.MeanClaim) {
		if discrete = s.process.DicksonWaters(s.ctx, s.Loading, s.Beta, s.Surplus); slices.ContainsFunc(discrete, math.IsNaN) {
			r.note("discrete", fmt.Sprintf("Dickson and Waters' recursion stops at %d lattice points; a smaller ruin.beta reaches further.", ruin.MostPoints))
		}
	}
	for i, u := range s.Surplus {
		t.add(nil, u, s.psi(u), 1, 1, s.lundberg(u), discrete[i])
	}
	numeric.Each(s.ctx, len(t.Rows), func(i int) {
		if u, row := s.Surplus[i], t.Rows[i]; s.Loading > 0 {
			lower, upper := s.process.Bounds(s.ctx, s.Loading, u, s.Step.Or(numeric.RoundStep(max(u, 1e-300)/usualPoints)))
			const rounding = 1e-13
			row[2].Number, row[3].Number = max(lower-rounding, 0), min(upper+rounding, 1)
		}
	})
	t.Columns[1].Error = s.worst()
	r.Tables = append(r.Tables, t)
	return nil
}

func (s *surplus) addSummary(r *Report) {
	t, needed := summaryTable(), math.Inf(1)
	if s.Loading > 0 {
		needed = s.fall.Exceeded(s.Target)
	}
	if s.Loading > 0 && s.Target < 10*aim {
		if r.note("target", "A target this small is close to the error of ψ, so what meets it has few digits."); s.Target < 1e-9 {
			needed = math.Log(s.leading/s.Target) / s.adjustment
		}
	}
	t.add(label("R"), s.adjustment)
	t.add(label("C"), s.leading)
	t.add(label("expected_claims"), s.process.Mean)
	t.add(label("premium"), (1+s.Loading)*s.process.Mean)
	t.add(label("target"), s.Target)
	t.add(label("target_surplus"), needed)
	if s.Process == "gamma" && len(s.Observed) > 0 {
		weight := s.process.Credibility(float64(len(s.Observed)), s.Prior)
		t.add(label("credibility"), weight)
		t.add(label("updated_claims"), weight*stat.Mean(s.Observed, nil)+(1-weight)*s.process.Mean)
	}
	if r.Tables = append(r.Tables, t); s.Loading > 0 && math.IsNaN(s.adjustment) {
		r.note("R", "There is no adjustment coefficient: the claims' tail is too heavy for one at this loading.")
	}
}

// addTarget turns the question round: the loading that each surplus needs.
func (s *surplus) addTarget(r *Report) {
	const most = 40
	if !s.options.wants("target") || s.Target < aim {
		return
	}
	t := newTable("target", "The loading for ψ(u) = "+plain(s.Target), 1, Column{Name: "u", Unit: Amount}, Column{Name: "loading", Unit: Plain})
	for _, u := range s.Surplus[:min(len(s.Surplus), most)] {
		t.add(nil, u, null)
	}
	numeric.Each(s.ctx, len(t.Rows), func(i int) { t.Rows[i][1].Number = s.process.Loading(s.ctx, s.Surplus[i], s.Target) })
	r.Tables = append(r.Tables, t)
}

// addDeficit adds the size of the deficit at ruin from a surplus of zero (Dufresne, Gerber and Shiu, 6.11).
func (s *surplus) addDeficit(r *Report) {
	if s.Loading <= 0 {
		return
	}
	ladder := s.process.Ladder
	hi := min(ladder.Exceeded(0.01), 30*ladder.Typical)
	t := newTable("deficit", "Deficit at ruin, from u = 0", 1, slices.Concat(columns(Amount, "y"), columns(Probability, "given_ruin", "ruin_within"))...)
	for _, y := range roundNumbers(0, hi, 0, 12, false)[1:] {
		t.add(nil, y, 1-ladder.Survival(y), (1-ladder.Survival(y))/(1+s.Loading))
	}
	if r.Tables = append(r.Tables, t); s.options.Plots {
		r.Plots = append(r.Plots, Plot{ID: "deficit", Title: t.Title, X: Axis{Label: "deficit y"}, Y: Axis{Label: "P(deficit > y)"},
			Series: []Series{curve("given ruin", spaced(0, hi, 80, false), ladder.Survival)}})
	}
}
