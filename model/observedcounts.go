package model

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"cumul/model/internal/sheet"
)

// Counts are observed numbers of claims.
type Counts struct {
	// Classes are in rising order of Claims.
	Classes []Class
	// Open means that the last class is "that many or more".
	Open bool
	// Rows, if there are exposures, holds each policy's claims and exposure.
	Rows []Exposed
	// Notes say what was read.
	Notes []string
}

// Class is how many policies, or years, had a number of claims.
type Class struct {
	Claims   int
	Policies float64
}

// Exposed is the number of claims in an exposure.
type Exposed struct {
	Claims   int
	Exposure float64
}

// Counts reads a frequency table or, given a column or where there is only
// one, a number of claims on each row. The exposure column may be "".
func (d *Data) Counts(column, exposure string) (Counts, error) {
	r := d.reader()
	var counts Counts
	claims, policies, err := r.countColumns(column, exposure)
	as := "a frequency table"
	if err == nil && policies >= 0 {
		counts, err = r.frequencyTable(claims, policies)
	} else if err == nil {
		as = "one count a row"
		counts, err = r.countRows(claims, exposure)
	}
	counts.Notes, err = r.finish(as, err)
	return counts, err
}

// countColumns finds the claims and, in a frequency table, the policies (else −1).
func (r *reader) countColumns(column, exposure string) (claims, policies int, err error) {
	candidates := r.candidates()
	claims = r.find(claimsRole)
	policies = r.find(policiesRole, claims)
	named := claims >= 0 && policies >= 0 && r.Numeric[policies] && r.Numeric[claims] && r.find(yearRole, claims, policies) < 0 && exposure == ""
	switch {
	case column != "":
		chosen, err := r.column(column)
		if err == nil && named && chosen == claims && r.distinctClasses(claims) {
			return claims, policies, nil
		}
		return chosen, -1, err
	case named && (r.distinctClasses(claims) || policiesRole.rank(r.Header[policies]) < slices.Index(policiesRole, "count")):
		return claims, policies, nil
	case len(candidates) == 2 && exposure == "" && r.find(yearRole, candidates...) < 0:
		for i, j := range candidates {
			if r.distinctClasses(j) && r.smallCounts(j) && (r.Row(0)[j] == "0" || !r.smallCounts(candidates[1-i]) || r.Rows() < 30) {
				return j, candidates[1-i], nil
			}
		}
	case len(candidates) == 1 && policies >= 0 && !r.Numeric[policies] && r.Row(0)[policies] == "":
		return claims, policies, r.Fault(0, policies, "is empty; fill it in or delete the column")
	case len(candidates) == 1:
		return candidates[0], -1, nil
	}
	if claims >= 0 && r.Numeric[claims] {
		return claims, -1, nil
	}
	return 0, 0, fmt.Errorf("it is not plain which column holds the numbers of claims; %s", r.chooseAmong(candidates))
}

// distinctClasses reports whether a column has no value twice, as the classes of a frequency table.
func (r *reader) distinctClasses(column int) bool {
	seen := map[string]bool{}
	return r.Each(column, func(_ int, cell string) error {
		if seen[cell] {
			return errors.ErrUnsupported
		}
		seen[cell] = true
		return nil
	}) == nil
}

// openClass reads a class like "4+", ">= 4" or "4 or more", and returns its least number.
func openClass(cell string) (float64, bool) {
	cell = strings.ToLower(strings.TrimSpace(cell))
	for _, form := range []struct {
		before, after string
		past          float64
	}{
		{"", "+", 0}, {">=", "", 0}, {"≥", "", 0}, {">", "", 1}, {"over", "", 1}, {"more than", "", 1}, {"plus de", "", 1},
		{"", "or more", 0}, {"", "and more", 0}, {"", "and over", 0}, {"", "or over", 0}, {"", "and above", 0},
		{"", "et plus", 0}, {"", "ou plus", 0}, {"", "und mehr", 0}, {"", "oder mehr", 0}, {"", "o más", 0},
	} {
		rest, okBefore := strings.CutPrefix(cell, form.before)
		if rest, okAfter := strings.CutSuffix(rest, form.after); okBefore && okAfter {
			v, ok := sheet.Number(rest, '.')
			return v + form.past, ok
		}
	}
	return 0, false
}

func (r *reader) frequencyTable(claims, policies int) (counts Counts, err error) {
	r.DropUnlabelledTotal(policies, sheet.Rule{Whole: true})
	classes, errClaims := r.readWhole(claims, sheet.Rule{Whole: true, Other: openClass})
	weights, errPolicies := r.read(policies, sheet.Rule{Whole: true, Summed: true}, 1e15)
	if err := firstError(errClaims, errPolicies); err != nil {
		return counts, err
	}
	top, tally := slices.Max(classes), map[int]float64{}
	err = r.Each(claims, func(i int, cell string) error {
		if _, open := openClass(cell); open && classes[i] < top {
			return r.Fault(i, claims, "is an open class, but not the highest")
		} else if open {
			counts.Open = true
		}
		tally[int(classes[i])] += weights[i]
		return nil
	})
	if counts.Classes = sortedClasses(tally); err == nil && slices.Max(weights) == 0 {
		err = errors.New("every class is empty")
	}
	return counts, err
}

func (r *reader) countRows(claims int, exposure string) (counts Counts, err error) {
	if len(r.Header) > 1 {
		r.DropUnlabelledTotal(claims, sheet.Rule{Whole: true})
	}
	values, err := r.readWhole(claims, sheet.Rule{Whole: true, Summed: true})
	if err != nil {
		return counts, err
	}
	if exposure != "" {
		if counts.Rows, err = r.exposedRows(values, exposure); err != nil {
			return counts, err
		}
		values = values[:0]
		for _, row := range counts.Rows {
			values = append(values, float64(row.Claims))
		}
	} else if j := r.find(exposureRole, claims); j >= 0 {
		r.notes = append(r.notes, fmt.Sprintf("Every row counts as one unit of exposure. To use the column %s, give --exposure.", r.Name(j)))
	}
	tally := map[int]float64{}
	for _, k := range values {
		tally[int(k)]++
	}
	if counts.Classes = sortedClasses(tally); len(tally) == len(values) && len(tally) > 3 && counts.Classes[len(tally)-1].Claims == len(tally)-1 {
		r.notes = append(r.notes, "Each number from 0 up appears once, like the classes of a frequency table. If it is one, its column of policies is missing.")
	}
	return counts, nil
}

func (r *reader) exposedRows(claims []float64, exposure string) ([]Exposed, error) {
	column, err := r.column(exposure)
	if err != nil {
		return nil, err
	}
	exposures, err := r.read(column, sheet.Rule{Summed: true}, 1e15)
	if err != nil {
		return nil, err
	}
	rows := make([]Exposed, 0, len(claims))
	for i, e := range exposures {
		if e > 0 {
			rows = append(rows, Exposed{int(claims[i]), e})
		} else if claims[i] > 0 {
			return nil, r.Fault(i, column, "is no exposure, yet the row has claims")
		}
	}
	if len(rows) == 0 {
		return nil, errors.New("no row has any exposure")
	}
	if idle := len(claims) - len(rows); idle > 0 {
		r.notes = append(r.notes, fmt.Sprintf("%d rows have no exposure and no claims, and add nothing.", idle))
	}
	return rows, nil
}

func sortedClasses(tally map[int]float64) (classes []Class) {
	for _, k := range slices.Sorted(maps.Keys(tally)) {
		classes = append(classes, Class{k, tally[k]})
	}
	return classes
}
