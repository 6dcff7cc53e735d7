package calc

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"cumul/calc/internal/book"
	"cumul/calc/internal/numeric"
	"cumul/calc/internal/price"
	"cumul/calc/internal/tail"
	"cumul/model"
)

// Price values the model's layers under each of its premium principles. The
// tables are layers and additivity, and extrapolation for an exposure severity.
func Price(ctx context.Context, m *model.Model, options Options) (Report, error) {
	return guard(ctx, m, func() (Report, error) {
		s, err := newLossStudy(ctx, m, options)
		if err != nil {
			return Report{}, err
		}
		r, t := Report{Title: m.Title}, s.newTower()
		layers := m.Price.Layers
		if len(layers) == 0 {
			layers = t.suggest(&r)
		}
		pieces, sliding := splitTower(layers), t.sliding(layers)
		quotes := t.quoteAll(slices.Concat(layers, pieces, sliding))
		table := t.layersTable(&r, layers, quotes)
		r.Tables = append(r.Tables, premiumsFirst(table))
		if pieces != nil {
			r.Tables = append(r.Tables, t.additivity(table, pieces, quotes))
		}
		if options.Plots {
			r.Plots = append(r.Plots, t.rateOnLine(table, sliding, quotes))
		}
		s.addExtrapolation(&r)
		t.addAccuracy(&r)
		return r, nil
	})
}

// basis is what the layers cut: each claim, or the total.
type basis interface {
	Cover(model.Layer) price.Cover
	Above(x float64) float64
}

type tower struct {
	*study
	basis
}

func (s *study) newTower() tower {
	if s.model.Price.Basis == "aggregate" {
		var plain []book.Part
		if s.book.Plain() {
			plain = s.book.Parts()
		}
		return tower{s, price.NewTotal(s.book, tail.New(s.ctx, s.best().Law, s.total(), plain))}
	}
	return tower{s, price.NewClaims(s.ctx, s.book)}
}

// quote is one layer's figures: frequency, expected, stdev, rate_on_line, upfront, and the premiums.
type quote struct {
	figures []numeric.Estimate
	notes   []Note
}

// firstPremium is the index of a quote's first premium.
const firstPremium = 5

func (t tower) quote(layer model.Layer) (q quote) {
	const fewDigits = 1e-3
	cover, where := t.Cover(layer), " for the layer above "+plain(layer.Attachment)
	figure := func(name string) func(numeric.Estimate, error) numeric.Estimate {
		return func(v numeric.Estimate, err error) numeric.Estimate {
			var text string
			switch {
			case err != nil:
				text, v = "It cannot be computed: "+err.Error()+".", numeric.Exact(null)
			case math.IsInf(v.Value, 1):
				text = "It does not exist" + where + ": " + whyInfinite(name) + "."
			case !v.Within(fewDigits) && v.Error > aim*aim*max(layer.Attachment, layer.Limit.Value):
				text = fmt.Sprintf("It rests on years too rare to compute well%s, and may be off by %.1g.", where, v.Error)
			}
			if text != "" {
				q.notes = append(q.notes, Note{About: name, Text: text})
			}
			return v
		}
	}
	expected := figure("expected")(price.Expected(cover))
	q.figures = []numeric.Estimate{
		cover.Frequency(), expected, figure("stdev")(price.SD(cover)),
		expected.Times(1 / layer.Limit.Or(null)), figure("expected")(price.Upfront(cover, layer)),
	}
	for _, p := range t.model.Price.Principles {
		q.figures = append(q.figures, figure(p.Kind)(price.Premium(cover, p)))
	}
	return q
}

func whyInfinite(figure string) string {
	switch figure {
	case "stdev", "sd", "variance":
		return "the layer is unlimited, and the loss has an infinite variance"
	case "utility":
		return "E e^(Y/a) is infinite, since the tail of the loss or of the count is too heavy for this a"
	case "covariance":
		return "the loss's tail is too heavy for the covariance to be finite"
	case "expected", "loading":
		return "the layer is unlimited, and the loss has an infinite mean"
	}
	return "the layer is unlimited, and the transformed loss has an infinite mean"
}

func (t tower) quoteAll(layers []model.Layer) map[model.Layer]quote {
	var distinct []model.Layer
	for _, layer := range layers {
		if !slices.Contains(distinct, layer) {
			distinct = append(distinct, layer)
		}
	}
	quotes, byLayer := make([]quote, len(distinct)), map[model.Layer]quote{}
	numeric.Each(t.ctx, len(distinct), func(i int) { quotes[i] = t.quote(distinct[i]) })
	for i, layer := range distinct {
		byLayer[layer] = quotes[i]
	}
	return byLayer
}

func (t tower) layersTable(r *Report, layers []model.Layer, quotes map[model.Layer]quote) Table {
	table := newTable("layers", "Layers, on each claim", 2, slices.Concat(columns(Amount, "attachment", "limit"), columns(Small, "frequency"),
		columns(Amount, "expected", "stdev"), columns(Small, "rate_on_line"), columns(Amount, "upfront"))...)
	if t.model.Price.Basis == "aggregate" {
		table.Title = "Layers, on the year's total"
	}
	for _, p := range t.model.Price.Principles {
		table.addColumn(p.Kind, Amount)
	}
	for _, layer := range layers {
		table.addEstimates(nil, append(exactly(layer.Attachment, layer.Limit.Or(math.Inf(1))), quotes[layer].figures...)...)
		for _, note := range quotes[layer].notes {
			r.addNote(note)
		}
	}
	return table
}

// premiumsFirst moves the premiums next to the expected loss, where a narrow screen shows them.
func premiumsFirst(t Table) Table {
	after, first := t.Column("expected")+1, t.Keys+firstPremium
	t.Columns, t.Rows = slices.Concat(t.Columns[:after], t.Columns[first:], t.Columns[after:first]), slices.Clone(t.Rows)
	for i, row := range t.Rows {
		t.Rows[i] = slices.Concat(row[:after], row[first:], row[after:first])
	}
	return t
}

// suggest returns a tower of round layers, and proposes it.
func (t tower) suggest(r *Report) (layers []model.Layer) {
	some := t.Above(0)
	at := func(share float64) float64 {
		return min(numeric.PositiveRoot(func(x float64) float64 { return share*some - t.Above(x) }, 1), 1e29)
	}
	edges := []float64{0, 1}
	if lo, hi := at(0.3), at(0.003); some > 0 && hi > 0 {
		edges = roundNumbers(lo, max(hi, 1.01*lo), 0, 4, hi > 5*lo && lo > 0)
	}
	p := Proposal{Text: "keep these layers"}
	for i := 1; i < len(edges); i++ {
		layers = append(layers, model.Layer{Attachment: edges[i-1], Limit: model.Some(numeric.Significant(edges[i]-edges[i-1], 12))})
		p.add("price.layers")
		p.setNumbers(fmt.Sprintf("price.layers.%d.attachment", i), edges[i-1])
		p.setNumbers(fmt.Sprintf("price.layers.%d.limit", i), layers[i-1].Limit.Value)
	}
	r.note("layers", "The model has no layers, so these are chosen to suit it.")
	r.Proposals = append(r.Proposals, p)
	return layers
}

// splitTower returns the pieces between the layers' edges, with no
// reinstatement terms, and then their whole. One layer is split in half.
func splitTower(layers []model.Layer) (pieces []model.Layer) {
	var edges []float64
	for _, l := range layers {
		edges = append(edges, l.Attachment, l.Attachment+l.Limit.Or(math.Inf(1)))
	}
	slices.Sort(edges)
	if edges = slices.Compact(edges); len(edges) == 2 && numeric.Finite(edges[1]) {
		edges = slices.Insert(edges, 1, (edges[0]+edges[1])/2)
	}
	if len(edges) < 3 {
		return nil
	}
	between := func(lo, hi float64) model.Layer {
		if math.IsInf(hi, 1) {
			return model.Layer{Attachment: lo}
		}
		return model.Layer{Attachment: lo, Limit: model.Some(hi - lo)}
	}
	for i := 1; i < len(edges); i++ {
		pieces = append(pieces, between(edges[i-1], edges[i]))
	}
	return append(pieces, between(edges[0], edges[len(edges)-1]))
}

// additivity shows Venter's point: a principle whose pieces do not sum to their whole allows arbitrage.
func (t tower) additivity(layers Table, pieces []model.Layer, quotes map[model.Layer]quote) Table {
	whole, pieces := pieces[len(pieces)-1], pieces[:len(pieces)-1]
	table := newTable("additivity", fmt.Sprintf("The tower in %d pieces, and whole", len(pieces)), 1,
		slices.Concat(columns(Label, "principle"), columns(Amount, "pieces", "whole"), columns(Ratio, "ratio"), columns(Label, "arbitrage"))...)
	for j, together := range quotes[whole].figures {
		if j != 1 && j < firstPremium {
			continue
		}
		sum, verdict := numeric.Exact(0), "none"
		for _, piece := range pieces {
			sum = sum.Plus(quotes[piece].figures[j])
		}
		ratio := sum.Over(together)
		switch slack := max(1e-5, ratio.Error); {
		case !numeric.Finite(ratio.Value):
			verdict = "unknown"
		case ratio.Value < 1-slack:
			verdict = "buy the pieces"
		case ratio.Value > 1+slack:
			verdict = "buy the whole"
		}
		table.addEstimates(label(layers.Columns[j+layers.Keys].Name), sum, together, ratio)
		row := &table.Rows[len(table.Rows)-1]
		*row = append(*row, Cell{Text: verdict})
	}
	return table
}

// sliding returns the layers of the rate-on-line plot: the model's if they are enough for a curve, else one that slides.
func (t tower) sliding(layers []model.Layer) (points []model.Layer) {
	if !t.options.Plots {
		return nil
	}
	points = slices.DeleteFunc(slices.Clone(layers), func(l model.Layer) bool { return !l.Limit.Set })
	slices.SortStableFunc(points, func(a, b model.Layer) int { return cmp.Compare(a.Attachment, b.Attachment) })
	if len(points) >= 4 {
		return points
	}
	first, last := append(points, layers[0])[0], layers[len(layers)-1]
	limit := first.Limit.Or(max(first.Attachment/2, 1))
	points = nil
	for _, at := range spaced(first.Attachment, max(last.Attachment, first.Attachment+1.5*limit), 7, false) {
		points = append(points, model.Layer{Attachment: at, Limit: model.Some(limit)})
	}
	return points
}

func (t tower) rateOnLine(layers Table, points []model.Layer, quotes map[model.Layer]quote) Plot {
	p := Plot{ID: "rate_on_line", Title: "Rate on line", X: Axis{Label: "attachment"}, Y: Axis{Label: "premium / limit", Log: true}}
	for j, column := range layers.Columns[layers.Keys:] {
		if j == 1 || j >= firstPremium {
			s := Series{Name: column.Name}
			for _, l := range points {
				s.X, s.Y = append(s.X, l.Attachment), append(s.Y, quotes[l].figures[j].Value/l.Limit.Value)
			}
			p.Series = append(p.Series, s)
		}
	}
	return p
}

func (t tower) addAccuracy(r *Report) {
	if t.model.Price.Basis == "aggregate" {
		r.addMethod(t.reference, t.best().Error(), aim)
	} else if slices.ContainsFunc(t.book.Lines, book.Line.Layered) {
		r.note("layers", "They cut each claim, so the lines' aggregate deductibles and limits play no part.")
	}
}
