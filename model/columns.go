package model

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"cumul/model/internal/sheet"
)

// heading lists the names that a column may have, as their words run together. Earlier ones are preferred.
type heading []string

// plainName runs a column's words together, without a unit in brackets.
func plainName(name string) string {
	name, _, _ = strings.Cut(strings.ReplaceAll(name, "[", "("), "(")
	return strings.Join(sheet.Words(name), "")
}

func (h heading) fits(name string) bool { return slices.Contains(h, plainName(name)) }

// headed returns the column that has the heading, or −1.
func (r *reader) headed(h heading) int {
	for _, want := range h {
		if j := slices.IndexFunc(r.Header, func(name string) bool { return plainName(name) == want }); j >= 0 {
			return j
		}
	}
	return -1
}

// onlyHeaded is headed, except that two such columns are an error.
func (r *reader) onlyHeaded(h heading) (int, error) {
	j := r.headed(h)
	for other, name := range r.Header {
		if other != j && h.fits(name) {
			return j, fmt.Errorf("%s and %s could mean the same thing; delete or rename one", r.Name(j), r.Name(other))
		}
	}
	return j, nil
}

// inMultiples refuses a column whose name says that it is in thousands or millions, unless the others are too.
func (r *reader) inMultiples(columns ...int) error {
	unit := func(j int) string {
		for _, word := range sheet.Words(r.Header[j]) {
			if slices.Contains([]string{"000", "000s", "k", "m", "mn", "thousands", "millions"}, word) {
				return word
			}
		}
		return ""
	}
	columns = slices.DeleteFunc(columns, func(j int) bool { return j < 0 })
	for _, j := range columns {
		if unit(j) != unit(columns[0]) {
			return fmt.Errorf("%s and %s seem to be in different units; give them in one", r.Name(columns[0]), r.Name(j))
		}
	}
	if len(columns) > 0 && unit(columns[0]) != "" {
		r.notes = append(
			r.notes,
			"The amounts under "+r.Name(columns[0])+" are taken as they stand, so the model is in that unit.",
		)
	}
	return nil
}

// words are those that a column may have in place of a number. What "none" means depends on the column.
type words map[string]float64

var (
	wordsOfAmount = words{"none": 0, "nil": 0}
	wordsOfLimit  = words{"none": open, "unlimited": open, "inf": open}
	wordsOfCount  = words{"none": 0, "nil": 0, "unlimited": open, "inf": open}
)

// optionals reads a column from 0 to hi whose cells may be empty, or one of some words.
// Under a name with a % sign, a cell that has none of its own is a percentage.
func (r *reader) optionals(column int, hi float64, known words) ([]Optional, error) {
	values, err := r.read(column, sheet.Rule{Other: func(cell string) (float64, bool) {
		if cell == "" || cell == "-" {
			return math.NaN(), true
		}
		v, err := ParseNumber(cell)
		if err == nil && v >= 0 && !strings.Contains(cell, ",") { // as a slip has it: 250k, 1.5m
			return v, hi >= maxAmount && strings.ContainsAny(cell, "kKmMbB")
		}
		v, ok := known[strings.ToLower(cell)]
		return v, ok && hi >= maxAmount
	}}, maxAmount)
	if err != nil {
		return nil, err
	}
	cells := make([]Optional, len(values))
	return cells, r.Each(column, func(i int, cell string) error {
		v := values[i]
		if strings.Contains(r.Header[column], "%") && !strings.Contains(cell, "%") {
			v = sheet.Shift(v, -2)
		}
		if v > hi && v != open {
			return r.Fault(i, column, "cannot be more than "+formatNumber(hi)+"; write a percentage with its % sign")
		}
		if !math.IsNaN(v) {
			cells[i] = Some(v)
		}
		return nil
	})
}
