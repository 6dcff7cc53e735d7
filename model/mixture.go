package model

import (
	"fmt"
	"math"
	"strconv"
)

// composedSeverities are made of other losses.
var composedSeverities = []severityFamily{
	{
		Family{
			Name: "mixture", Summary: "several severities, or a splice",
			Help:    "A mixture of severities, each with a weight. With above and below on its parts, it is a splice.",
			Formula: "S(x) = Σ w(i)·S(i, x).",
			Assumes: "The weights sum to 1.",
			Source:  "Klugman, Panjer and Willmot, Loss Models",
		},
		Severity{Parts: []Severity{{Family: "exponential", Mean: 1000, Weight: 1}}},
		(*Severity).mixtureParams,
	},
	{
		Family{
			Name:    "events",
			Summary: "an event loss table",
			Help:    "An event loss table, from a catastrophe model. The count's mean is the sum of the rates, unless it is given.",
			Formula: "Each event has a chance in proportion to its rate. With an sd, its loss is a beta on [0, exposure].",
			Assumes: "Independent and correlated sds add.",
			Source:  "Grossi and Kunreuther (2005)",
		},
		Severity{
			Rates:     []float64{0.5, 0.1},
			Amounts:   []float64{500, 3500},
			SDs:       []float64{0, 0},
			Exposures: []float64{0, 0},
		},
		(*Severity).eventParams,
	},
}

func (s *Severity) mixtureParams(d *describer) {
	d.params[len(d.params)-1].rule = s.weightsProblem // which is the choice of family
	for i := range s.Parts {
		part := &s.Parts[i]
		d.under("parts."+strconv.Itoa(i+1), func(d *describer) {
			d.add(
				part.familyChoice(partSeverities).needed(),
				number(
					"weight",
					&part.Weight,
					0,
					1,
					"The share of claims that come from this part. The weights sum to 1.",
				).by(0.01).
					needed(),
			)
			if part.Family != "mixture" {
				part.describeFamily(d)
			}
		})
	}
}

func (s *Severity) weightsProblem() (key, reason string) {
	sum := 0.0
	for _, part := range s.Parts {
		sum += part.Weight
	}
	switch {
	case len(s.Parts) == 0:
		return "parts", "is missing; a mixture needs severities, each with a weight"
	case len(s.Parts) > maxParts:
		return "parts", tooMany("", len(s.Parts), maxParts).Reason
	case math.Abs(sum-1) > sumTolerance:
		return "parts", fmt.Sprintf("have weights that sum to %.6g; they must sum to 1", sum)
	}
	return "", ""
}

// addPart appends a part like the last, which gives it half of its weight.
func (s *Severity) addPart() {
	if len(s.Parts) == 0 {
		s.Parts = s.family().start.clone().Parts
		return
	}
	last := &s.Parts[len(s.Parts)-1]
	last.Weight /= 2
	s.Parts = append(s.Parts, last.clone())
}

// reweigh scales the weights of the other parts, so that with that of one, or of none if it is −1, they sum to 1.
func (s *Severity) reweigh(fixed int) {
	weights := make([]float64, len(s.Parts))
	for i, part := range s.Parts {
		weights[i] = part.Weight
	}
	Param{Path: ".weights", list: &weights}.rebalance(fixed)
	for i, weight := range weights {
		s.Parts[i].Weight = weight
	}
}
