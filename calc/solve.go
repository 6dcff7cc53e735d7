package calc

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"cumul/calc/internal/numeric"
	"cumul/model"
)

// Solve finds the value of the parameter m.Sweep.For, or the point at which
// the result is read, at which the result meets m.Sweep.Target. The table is
// solution; if there is none its value is null, and the table reach gives the
// range of the result. The proposal applies the solution.
func Solve(ctx context.Context, m *model.Model, options Options) (Report, error) {
	return guard(ctx, m, func() (Report, error) {
		q, err := newInquiry(ctx, m, options)
		if err != nil {
			return Report{}, err
		}
		if !m.Sweep.Target.Set {
			return Report{}, &model.FieldError{Path: "sweep.target", Reason: fmt.Sprintf("is needed: the value that the result should have. Now %s is %s", q.describe(q.focus()), plain(q.base.at(q.focus()).Value))}
		}
		g, err := q.newGoal()
		if err != nil {
			return Report{}, err
		}
		return g.report(g.search()), nil
	})
}

// goal is the result as a function of one unknown, from lo to hi.
type goal struct {
	*inquiry
	name, outcome string
	// list is where a point that solves it is added to the model, or "" if the unknown is a parameter.
	list          string
	f             func(float64) float64
	start, lo, hi float64
	whole         bool
	tried         map[float64]float64
}

func (q *inquiry) newGoal() (*goal, error) {
	g := &goal{inquiry: q, name: strings.ToLower(cmp.Or(q.model.Sweep.For, "x")), tried: map[float64]float64{}}
	if g.name == "x" || g.name == q.point {
		g.name, g.outcome, g.start, g.hi = q.point, q.model.Sweep.Result, q.focus(), 1e30
		g.f = func(v float64) float64 { return q.base.at(v).Value }
		if g.list = map[string]string{"x": "calc.amounts", "p": "calc.levels", "u": "ruin.surplus"}[q.point]; g.list == "" {
			return nil, &model.FieldError{Path: "sweep.for", Reason: "must be a parameter's path, since " + g.outcome + " is not read at an amount"}
		} else if q.point == "p" {
			g.lo, g.hi = 1e-6, 1-1e-6
		}
		return g, nil
	}
	p, now, err := q.variable(g.name, "sweep.for")
	if math.IsNaN(now) {
		now = 1
	}
	g.name, g.outcome, g.start, g.lo, g.hi, g.whole = p.Path, q.describe(q.focus()), now, p.Min, p.Max, p.Whole
	g.f = func(v float64) float64 { return q.value(q.focus(), setting{p.Path, v}).Value }
	return g, err
}

// miss returns how far the result is from the target, or NaN.
func (g *goal) miss(v float64) float64 {
	if g.whole {
		v = math.Round(v)
	}
	if _, ok := g.tried[v]; !ok && g.ctx.Err() == nil {
		g.tried[v] = g.f(v)
	}
	return g.tried[v] - g.model.Sweep.Target.Value
}

// search walks out from the present value, both ways in turn, until the result
// passes the target. It looks a millionfold each way, and at the bounds that are nearer.
func (g *goal) search() float64 {
	if g.miss(g.start) == 0 {
		return g.start
	}
	size := cmp.Or(math.Abs(g.start), min(g.hi, 1)/10)
	if usual, ok := Implied(g.model, g.name); ok && g.start == 0 {
		size = usual
	}
	last, blocked := [2]float64{g.start, g.start}, [2]bool{}
	for factor := 1.25; factor < 1e7; factor *= min(factor, 4) {
		for side, next := range []float64{min(g.start+size*(factor-1), g.hi), max(g.lo+(g.start-g.lo)/factor, g.start-size*(factor-1))} {
			if factor > 1e6 && side == 1 && g.lo > -size && (g.lo == 0 || g.lo > 1e-6*size) {
				next = g.lo
			}
			if blocked[side] {
				continue
			}
			if math.IsNaN(g.miss(next)) && !math.IsNaN(g.miss(last[side])) {
				next, blocked[side] = g.edge(last[side], next), true
			}
			if g.miss(next)*g.miss(last[side]) <= 0 {
				return g.refine(last[side], next)
			}
			last[side] = next
		}
	}
	return null
}

// edge returns the value nearest to outside at which the model still has a result.
func (g *goal) edge(inside, outside float64) float64 {
	for range 14 {
		if mid := (inside + outside) / 2; math.IsNaN(g.miss(mid)) {
			outside = mid
		} else {
			inside = mid
		}
	}
	return inside
}

func (g *goal) refine(a, b float64) float64 {
	bounded := func(v float64) float64 { return numeric.Clamp(g.miss(v), -1e300, 1e300) }
	if g.whole {
		v := numeric.Root(bounded, a, b, 0.2)
		return slices.MinFunc([]float64{math.Floor(v), math.Ceil(v)}, func(x, y float64) int { return cmp.Compare(math.Abs(g.miss(x)), math.Abs(g.miss(y))) })
	}
	return numeric.Significant(numeric.Root(bounded, a, b, 1e-11*max(math.Abs(a), math.Abs(b))), 10)
}

func (g *goal) report(solution float64) Report {
	target := g.model.Sweep.Target.Value
	t := newTable("solution", "Where "+g.outcome+" is "+plain(target), 1, slices.Concat(columns(Label, "name"), columns(Plain, "value", "result"))...)
	r := Report{Title: g.model.Title}
	if math.IsNaN(solution) {
		t.add(label(g.name), null, null)
		r.Tables = []Table{t, g.reach(&r)}
	} else {
		t.add(label(g.name), solution, g.miss(solution)+target)
		r.Tables, r.Proposals = []Table{t}, []Proposal{g.propose(solution)}
		if math.Abs(g.miss(solution)) > 1e-5*math.Abs(target)+1e-12 {
			r.note("solution", "The result jumps past the target here, so no value meets it exactly.")
		}
	}
	if g.options.Plots {
		r.Plots = []Plot{g.plot(solution)}
	}
	g.record(g.base)
	g.addAccuracy(&r)
	return r
}

func (g *goal) reach(r *Report) Table {
	t := newTable("reach", "What can be reached", 1, slices.Concat(columns(Label, "name"), columns(Plain, "result", "value"))...)
	least, most := [2]float64{math.Inf(1), null}, [2]float64{math.Inf(-1), null}
	for v, result := range g.tried {
		if result < least[0] || result == least[0] && v < least[1] {
			least = [2]float64{result, v}
		}
		if result > most[0] || result == most[0] && v < most[1] {
			most = [2]float64{result, v}
		}
	}
	t.add(label("least"), least[:]...)
	t.add(label("most"), most[:]...)
	r.note("solution", fmt.Sprintf("The target is out of reach: as %s varies, %s runs only from %s to %s.", g.name, g.outcome, plain(least[0]), plain(most[0])))
	return t
}

func (g *goal) propose(solution float64) Proposal {
	if solution = numeric.Significant(solution, keptDigits+2); g.list == "" {
		p := Proposal{Text: "set " + g.name + " to " + plain(solution)}
		p.setNumbers(g.name, solution)
		return p
	}
	p := Proposal{Text: "add " + plain(solution) + " to " + g.list}
	p.setNumbers(g.list, slices.Compact(slices.Sorted(slices.Values(append(slices.Clone(g.base.usual()), solution))))...)
	return p
}

func (g *goal) plot(solution float64) Plot {
	centre, target := solution, g.model.Sweep.Target.Value
	if math.IsNaN(centre) {
		centre = g.start
	}
	reach := cmp.Or(max(math.Abs(centre-g.start)*1.2, math.Abs(centre)/4), min(g.hi, 1))
	xs := spaced(max(centre-reach, g.lo), min(centre+reach, g.hi), 15, false)
	return Plot{ID: "solution", Title: "Where the target is met", X: Axis{Label: g.name}, Y: Axis{Label: g.outcome}, Series: []Series{
		curve(g.model.Sweep.Result, xs, func(v float64) float64 { return g.miss(v) + target }),
		curve("target", xs, func(float64) float64 { return target }),
		{Name: "solution", X: []float64{solution}, Y: []float64{target}, Points: true},
	}}
}
