package calc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"cumul/calc/internal/numeric"
	"cumul/model"
)

// swing is one parameter moved down and up.
type swing struct {
	path   string
	values [2]float64
	found  [2]numeric.Estimate
}

// Tornado moves each parameter down and up by m.Sweep.Change, and ranks them by
// their effect on the result. The table is tornado.
func Tornado(ctx context.Context, m *model.Model, options Options) (Report, error) {
	return guard(ctx, m, func() (Report, error) {
		q, err := newInquiry(ctx, m, options)
		if err != nil {
			return Report{}, err
		}
		point := q.focus()
		now, swings := q.base.at(point).Value, q.swings()
		if !numeric.Finite(now) {
			return Report{}, errors.New(q.describe(point) + " is infinite or undefined, so nothing can move it")
		}
		var done atomic.Int64
		numeric.Each(ctx, 2*len(swings), func(i int) {
			s := &swings[i/2]
			s.found[i%2] = q.value(point, setting{s.path, s.values[i%2]})
			options.progress("tornado", float64(done.Add(1))/float64(2*len(swings)))
		})
		q.record(q.base)
		return q.tornado(point, now, swings), nil
	})
}

// swings lists the parameters that have a value to move. A list of amounts moves as a whole, by a factor.
func (q *inquiry) swings() (swings []swing) {
	change, variables := q.model.Sweep.Change, Variables(q.model)
	for _, p := range q.model.Params() {
		v, ok := p.Value()
		switch {
		case len(p.List()) > 0 && shapesLoss(p.Path) && slices.Contains([]string{"amounts", "means", "q"}, lastKey(p.Path)):
			swings = append(swings, swing{path: p.Path, values: [2]float64{1 - change, 1 + change}})
		case ok && v != 0 && slices.Contains(variables, p.Path):
			by := change * math.Abs(v)
			if lastKey(p.Path) == "meanlog" { // which has no natural zero: the claims move by the share instead
				by = math.Log1p(change)
			} else if p.Whole {
				by = max(math.Round(by), 1)
			}
			swings = append(swings, swing{path: p.Path, values: [2]float64{max(numeric.Significant(v-by, 12), p.Min), min(numeric.Significant(v+by, 12), p.Max)}})
		}
	}
	return swings
}

func (q *inquiry) tornado(point, now float64, swings []swing) Report {
	size := func(s swing) float64 {
		ends := slices.DeleteFunc([]float64{s.found[0].Value, s.found[1].Value, now}, math.IsNaN)
		return slices.Max(ends) - slices.Min(ends)
	}
	slices.SortStableFunc(swings, func(a, b swing) int { return cmp.Compare(size(b), size(a)) })
	title := fmt.Sprintf("%s is %s; each parameter ±%s%%", q.describe(point), plain(now), plain(100*q.model.Sweep.Change))
	t := newTable("tornado", title, 1, slices.Concat(columns(Label, "parameter"), columns(Plain, "low", "high"), columns(q.unit, "at_low", "at_high", "swing"))...)
	p := Plot{ID: "tornado", Title: "What matters most", Y: Axis{Label: "change in " + q.describe(point)}, Series: []Series{{Name: "lowered"}, {Name: "raised"}}, Bars: []string{}}
	r := Report{Title: q.model.Title}
	for _, s := range swings {
		width := numeric.Estimate{Value: size(s), Error: s.found[0].Error + s.found[1].Error}
		t.addEstimates(label(s.path), append(exactly(s.values[:]...), s.found[0], s.found[1], width)...)
		p.Bars = append(p.Bars, s.path)
		for i := range p.Series {
			p.Series[i].Y = append(p.Series[i].Y, s.found[i].Value-now)
		}
		if math.IsNaN(s.found[0].Value + s.found[1].Value) {
			r.note(s.path, "The model has no result at one of these values.")
		}
	}
	r.inform("tornado", "A parameter that is 0 or left out is not moved. A list moves as a whole, by the factors shown.")
	if r.Tables = []Table{t}; q.options.Plots {
		r.Plots = []Plot{p}
	}
	q.addAccuracy(&r)
	return r
}

func lastKey(path string) string { return path[strings.LastIndexByte(path, '.')+1:] }
