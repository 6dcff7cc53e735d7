package chart

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"cumul/calc/report"
	"cumul/ui/internal/figure"
	"cumul/ui/internal/words"
)

// Storey is a layer of a tower, ready to draw.
type Storey struct {
	report.Block
	// Pen is its place in the programme, from 0.
	Pen int
	// Heading is set on the highest layer of each basis.
	Heading string
	// Cover is "5m xs 1m", and Label has the name and the lines.
	Cover, Label string
	// Figures match TowerColumns.
	Figures []string
}

// TowerColumns name a Storey's figures.
var TowerColumns = []string{"placed", "ROL", "hit", "used up"}

// Tower returns the layers from the top down: those of the year's total stand on those of each claim.
func Tower(blocks []report.Block) (storeys []Storey) {
	for i, b := range blocks {
		s := Storey{Block: b, Pen: i, Cover: words.Layer(b.Attachment, b.Limit), Label: b.Name}
		if b.Lines != "" {
			s.Label = strings.TrimSpace(b.Name + " (" + b.Lines + ")")
		}
		for _, share := range []float64{b.Share, b.RateOnLine, b.Hit, b.UsedUp} {
			s.Figures = append(s.Figures, percent(share))
		}
		storeys = append(storeys, s)
	}
	floor := map[bool]int{true: 0, false: 1}
	slices.SortStableFunc(storeys, func(a, b Storey) int {
		return cmp.Or(floor[a.OfTotal]-floor[b.OfTotal], cmp.Compare(b.Attachment, a.Attachment))
	})
	for i, s := range storeys {
		if i == 0 || s.OfTotal != storeys[i-1].OfTotal {
			storeys[i].Heading = map[bool]string{true: "the year's total", false: "each claim"}[s.OfTotal]
		}
	}
	return storeys
}

func percent(share float64) string {
	const least = 5e-5
	switch {
	case math.IsNaN(share) || math.IsInf(share, 0):
		return figure.None
	case share > 0 && share < least:
		return "<.01%"
	case share < 0.01:
		return figure.Number(math.Round(1e4*share)/100, 2) + "%"
	}
	return figure.Number(100*share, 3) + "%"
}
