package model

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Layer covers Limit in excess of Attachment. The year's total in it then meets the aggregate deductible, the
// aggregate limit, the corridor and the share, in that order.
type Layer struct {
	Attachment            float64
	Limit, Reinstatements Optional
	Rate                  float64

	Name string
	// Lines holds the names or numbers of the lines that it cuts, with semicolons between. "" is all.
	Lines string
	// Basis is "" for that of the Price.
	Basis                 string
	AggregateDeductible   float64
	AggregateLimit, Share Optional
	Premium               Optional
	Swing                 Swing
	// Lists is nil while the layer has none.
	Lists *LayerLists
}

// Swing is a premium of Basic + Factor·loss, kept from Min to Max.
type Swing struct{ Basic, Factor, Min, Max Optional }

// LayerLists are the terms of a layer that are lists.
type LayerLists struct {
	// Corridor is the start and the end of a stretch that the cedant keeps.
	Corridor []float64
	// ReinstatementRates has one for each reinstatement.
	ReinstatementRates []float64
	// The commission is linear from one of CommissionRates to the next, at these loss ratios.
	CommissionRatios, CommissionRates []float64
}

// Listed returns the layer's lists, which may all be empty.
func (l Layer) Listed() LayerLists {
	if l.Lists == nil {
		return LayerLists{}
	}
	return *l.Lists
}

func (l *LayerLists) clone() *LayerLists {
	if l == nil || len(l.Corridor)+len(l.ReinstatementRates)+len(l.CommissionRatios)+len(l.CommissionRates) == 0 {
		return nil
	}
	return &LayerLists{
		slices.Clone(l.Corridor),
		slices.Clone(l.ReinstatementRates),
		slices.Clone(l.CommissionRatios),
		slices.Clone(l.CommissionRates),
	}
}

// openLists gives every layer lists to edit. done takes away those that are still empty, so that layers with the same
// plain terms stay equal.
func (p *Price) openLists() (done func()) {
	for i := range p.Layers {
		p.Layers[i].Lists = cmp.Or(p.Layers[i].Lists, new(LayerLists))
	}
	return func() {
		for i := range p.Layers {
			p.Layers[i].Lists = p.Layers[i].Lists.clone()
		}
	}
}

// next returns a layer like this one, which starts where it ends.
func (l Layer) next() Layer {
	l.Attachment += l.Limit.Or(l.Attachment)
	l.Name, l.Premium, l.Swing, l.Lists = "", Optional{}, Swing{}, nil
	return l
}

func (l *Layer) describe(d *describer) {
	lists := cmp.Or(l.Lists, new(LayerLists))
	lines := text(
		"lines",
		&l.Lines,
		"The lines that the layer cuts, by name or number, with semicolons between.",
	).or("all")
	lines.many = true
	amount := func(key string, target *Optional, help string) Param {
		return optional(key, target, 0, maxAmount, "none", help).rare()
	}
	d.add(
		number("attachment", &l.Attachment, 0, maxAmount, "The amount above which the layer pays.").needed(),
		optional("limit", &l.Limit, minAmount, maxAmount, "unlimited", "The width of the layer."),
		text("name", &l.Name, "The layer's name, as the tables show it.").rare(),
		lines.rare(),
		choice(
			"basis",
			&l.Basis,
			bases,
			"Whether this layer cuts each claim, or what the layers of each claim leave of the year's total.",
		).or("as above").
			rare(),
		share(&l.Share, "all", "The part of the layer that is placed. A layer from 0 with a share is a quota share."),
		optional(
			"reinstatements",
			&l.Reinstatements,
			0,
			1000,
			"unlimited",
			"How often the limit is restored: with n, the layer pays at most n + 1 limits a year.",
		).whole().
			by(1).
			named("reinstate"),
		number(
			"reinstatement_rate",
			&l.Rate,
			0,
			100,
			"The price of a reinstatement, as a share of the upfront premium, pro rata to amount. 0 is free.",
		).
			by(0.25).
			named("reinst. rate").
			idleIf(l.Rate == 0 && (!l.Reinstatements.Set || lists.ReinstatementRates != nil)),
		list(
			"reinstatement_rates",
			&lists.ReinstatementRates,
			0,
			100,
			"The price of each reinstatement in turn.",
		).by(0.25).
			or("none").
			named("reinst. rates").
			rare(),
		number(
			"aggregate_deductible",
			&l.AggregateDeductible,
			0,
			maxAmount,
			"Taken off the year's total in the layer.",
		).named("agg. deductible").
			rare(),
		optional(
			"aggregate_limit",
			&l.AggregateLimit,
			minAmount,
			maxAmount,
			"none",
			"The most that the layer pays in a year, after its aggregate deductible.",
		).named("agg. limit").
			rare(),
		list(
			"corridor",
			&lists.Corridor,
			0,
			maxAmount,
			"From and to: a stretch of the layer's yearly loss that the cedant keeps.",
		).or("none").
			rare(),
		amount("premium", &l.Premium, "The agreed premium for the share. Reinstatement premiums are rates of it."),
		amount(
			"swing.basic",
			&l.Swing.Basic,
			"A swing or retrospective premium is this plus the factor times the layer's loss.",
		).named("swing basic"),
		optional(
			"swing.factor",
			&l.Swing.Factor,
			0,
			100,
			"none",
			"The factor on the layer's loss in a swing premium; 1 if it is left out.",
		).by(0.01).
			named("swing factor").
			rare(),
		amount("swing.min", &l.Swing.Min, "The least swing premium.").named("swing min"),
		amount("swing.max", &l.Swing.Max, "The greatest swing premium.").named("swing max"),
	)
	none := len(lists.CommissionRatios)+len(lists.CommissionRates) == 0
	d.rows(
		list(
			"commission.ratios",
			&lists.CommissionRatios,
			0,
			100,
			"A loss ratio of a sliding commission. One row makes it flat.",
		).by(0.01).
			named("loss ratio").
			or("none").
			idleIf(none),
		list(
			"commission.rates",
			&lists.CommissionRates,
			0,
			1,
			"The commission at this loss ratio, as a share of the premium.",
		).by(0.01).
			named("commission").
			or("none").
			idleIf(none),
	)
}

func (l Layer) problem() (key, reason string) {
	lists, swings := l.Listed(), l.Swing != Swing{}
	rates := len(lists.ReinstatementRates)
	switch {
	case l.Reinstatements.Set && !l.Limit.Set:
		return "reinstatements", "needs a limit to reinstate"
	case rates > 0 && !l.Limit.Set:
		return "reinstatement_rates", "needs a limit to reinstate"
	case rates > 0 && l.Rate > 0:
		return "reinstatement_rates", "and reinstatement_rate are both given; keep one of them"
	case rates > 0 && l.Reinstatements.Or(float64(rates)) != float64(rates):
		return "reinstatement_rates", fmt.Sprintf(
			"has %d rates for %s reinstatements",
			rates,
			formatNumber(l.Reinstatements.Value),
		)
	case len(lists.Corridor) > 0 && (len(lists.Corridor) != 2 || lists.Corridor[1] < lists.Corridor[0]):
		return "corridor", "must be two amounts: where it starts, and where it ends"
	case swings && l.Premium.Set:
		return "premium", "and swing are both given; keep one of them"
	case swings && (l.Rate > 0 || rates > 0):
		return "swing.factor", "cannot go with paid reinstatements, which are rates of an agreed premium"
	case l.Swing.Max.Or(maxAmount) < l.Swing.Min.Value:
		return "swing.max", "is less than swing.min"
	case lists.CommissionRates != nil && !swings && !l.Premium.Set:
		return "premium", "is missing; a commission is a rate of the premium"
	}
	for i := 1; i < len(lists.CommissionRatios); i++ {
		if lists.CommissionRatios[i] <= lists.CommissionRatios[i-1] {
			return "commission.ratios." + strconv.Itoa(i+1), "is not above the one before; the ratios must rise"
		}
	}
	return "", ""
}

// LinesOf reports for each line, and then for the portfolio, whether a layer cuts it. If the layer names a line that
// the model has not, it returns the reason instead.
func (m *Model) LinesOf(l Layer) (cut []bool, reason string) {
	cut = slices.Repeat([]bool{strings.TrimSpace(l.Lines) == ""}, len(m.Lines)+1)
	names := make([]string, len(m.Lines), len(cut))
	for i := range names {
		names[i] = m.LineName(i)
	}
	names = append(names, "portfolio")
	mark := func(item string) (found bool) {
		item = strings.TrimSpace(item)
		for i, name := range names {
			if strings.EqualFold(name, item) {
				cut[i], found = true, true
			}
		}
		if n, err := strconv.Atoi(item); !found && err == nil && 1 <= n && n <= len(m.Lines) {
			cut[n-1], found = true, true
		}
		return found || item == ""
	}
	for item := range strings.SplitSeq(l.Lines, ";") {
		if mark(item) {
			continue
		}
		for name := range strings.SplitSeq(item, ",") {
			if !mark(name) {
				return nil, fmt.Sprintf(
					"names %.40q, which is not a line; did you mean %q?",
					strings.TrimSpace(name),
					Nearest(name, names),
				)
			}
		}
	}
	return cut, ""
}
