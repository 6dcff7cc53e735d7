package sheet

import (
	"fmt"
	"slices"
	"strings"
)

// summary is what a row's label may say of it.
type summary int

const (
	noSummary summary = iota
	total
	subtotal
	// These two are also ordinary labels: a segment may be "all", and a risk "average".
	all
	average
)

func summaryOf(cell string) summary {
	if cell == "" || isDigit(cell[0]) || len(cell) > 40 ||
		!strings.ContainsRune("tsgamie", rune(cell[0]|0x20)) && cell[0] != "Σ"[0] {
		return noSummary
	}
	switch strings.TrimSpace(strings.TrimPrefix(strings.Join(Words(cell), " "), "grand")) {
	case "total", "totals", "totaal", "totale", "totalt", "totaux", "total general", "sum", "summe",
		"somme", "suma", "gesamt", "gesamtergebnis",
		"insgesamt", "σ", "total claims", "total policies", "total losses", "sum total":
		return total
	case "subtotal", "sub total":
		return subtotal
	case "all", "ensemble":
		return all
	case "mean", "average", "moyenne", "mittelwert":
		return average
	}
	return noSummary
}

func summaryOfRow(cells []string) summary {
	for _, cell := range cells[:min(len(cells), 3)] {
		if cell != "" {
			return summaryOf(cell)
		}
	}
	return noSummary
}

// labelled is a data row whose label could also be that of a summary.
type labelled struct {
	summary
	index int
}

// settleLabels decides the rows labelled "all" or "average". A lone "all" is a
// total if it is first or last, and sums the others. A lone "average" is a summary if it is last.
// Any other is data, with a warning if it stands among other labels.
func (s *Sheet) settleLabels(rows []labelled) {
	var drop []span
	for _, kind := range []summary{average, all} {
		found := slices.DeleteFunc(slices.Clone(rows), func(l labelled) bool { return l.summary != kind })
		if len(found) == 0 || len(found) == len(s.rows) {
			continue
		}
		i := found[0].index
		last := len(s.rows) - 1 - len(drop)
		switch {
		case len(found) == 1 && kind == average && i == last:
			s.skip(s.rows[i], "summary")
			drop = append(drop, s.rows[i])
		case len(found) == 1 && kind == all && (i == 0 || i == last) && s.sumsTheRest(i, last):
			s.skip(s.rows[i], "total")
			drop = append(drop, s.rows[i])
		default:
			s.Warnings = append(s.Warnings, fmt.Sprintf(
				"%d rows labelled like a summary, from %s on, are read as data. If they sum up other rows, delete them.",
				len(found), s.Place(i)))
		}
	}
	s.rows = slices.DeleteFunc(s.rows, func(r span) bool { return slices.Contains(drop, r) })
}

// sumsTheRest reports whether, in some column, data row i is the sum of the others up to the last.
func (s *Sheet) sumsTheRest(i, last int) bool {
	for j, numeric := range s.Numeric {
		if !numeric {
			continue
		}
		values, err := s.Numbers(j, Rule{})
		if err != nil {
			continue
		}
		own, sum := values[i], 0.0
		values = slices.Delete(values[:last+1], i, i+1)
		for _, v := range values {
			sum += v
		}
		if own > 0 && len(values) > 1 && IsSum(own, sum, values) {
			return true
		}
	}
	return false
}
