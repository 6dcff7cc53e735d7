package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"cumul/model/internal/sheet"
)

// labelColumn finds a column in which most rows are different bands of amounts, or returns −1.
func (r *reader) labelColumn() int {
	const mostBands = 1000
	for j := 0; j < len(r.Header) && r.Rows() <= mostBands; j++ {
		labels := map[string]bool{}
		for i := range r.Rows() {
			if cell := r.Row(i)[j]; sheet.IsRange(cell) {
				labels[cell] = true
			}
		}
		if len(labels) > 1 && 2*len(labels) > r.Rows() && groupingRole.rank(r.Header[j]) < 0 && !r.isReference(j) {
			return j
		}
	}
	return -1
}

// bandCounts finds the numbers of losses beside a column of labels.
func (r *reader) bandCounts(labels int, name string) (int, error) {
	if name != "" {
		return r.column(name)
	}
	candidates := slices.DeleteFunc(r.candidates(), func(j int) bool { return j == labels })
	whole := slices.DeleteFunc(slices.Clone(candidates), func(j int) bool {
		return !r.profile(j).whole() || r.namedForMoney(j)
	})
	named := slices.DeleteFunc(slices.Clone(whole), func(j int) bool { return !r.namedForCounts(j) })
	switch {
	case len(named) == 1:
		return named[0], nil
	case len(whole) == 1 && len(candidates) == 1:
		return whole[0], nil
	}
	return 0, fmt.Errorf("%s holds bands, but it is not plain which column counts their losses; %s",
		r.Name(labels), r.chooseAmong(candidates))
}

// labelledBands reads bands that are named in one column.
func (r *reader) labelledBands(labels int, name string) ([]Band, error) {
	count, err := r.bandCounts(labels, name)
	if err != nil {
		return nil, err
	}
	r.DropUnlabelledTotal(count, sheet.Rule{Whole: true})
	r.used = append(r.used, r.Name(labels))
	ranges, errRanges := r.Ranges(labels)
	counts, errCounts := r.read(count, sheet.Rule{Whole: true, Summed: true}, 1e15)
	if err := cmp.Or(errRanges, errCounts); err != nil {
		return nil, err
	}
	bands := make([]Band, len(ranges))
	for i, own := range ranges {
		below := 0.0 // the nearest upper end under this band's
		for _, other := range ranges {
			if other.To < own.To {
				below = max(below, other.To)
			}
		}
		if math.IsNaN(own.From) {
			own.From = below
		} else if scaled := own.From * own.Scale; scaled < own.To && math.Abs(scaled-below) < math.Abs(own.From-below) {
			own.From = scaled
		}
		bands[i] = Band{own.From, own.To, counts[i]}
	}
	return joinBands(bands)
}

// joinBands sorts bands, and checks that they leave no gap.
func joinBands(bands []Band) ([]Band, error) {
	slices.SortFunc(bands, func(a, b Band) int { return cmp.Compare(a.From, b.From) })
	for i := 1; i < len(bands); i++ {
		switch gap := bands[i].From - bands[i-1].To; {
		case gap < 0:
			return nil, fmt.Errorf("the bands from %s and from %s overlap", formatNumber(bands[i-1].From),
				formatNumber(bands[i].From))
		case gap > 1 || gap > 0.1*bands[i].From:
			return nil, fmt.Errorf("no band covers %s to %s; add one, with a count of 0 if it is empty",
				formatNumber(bands[i-1].To), formatNumber(bands[i].From))
		}
		bands[i].From = bands[i-1].To // 1–100, 101–200 has no gap
	}
	if !slices.ContainsFunc(bands, func(b Band) bool { return b.Count > 0 }) {
		return nil, errors.New("every band is empty")
	}
	return bands, nil
}

// bandColumns finds a table of bands; count is −1 if there is none.
func (r *reader) bandColumns() (from, to, count int) {
	from, to = r.find(fromRole), r.find(toRole)
	candidates := r.candidates()
	if from < 0 || to < 0 || from == to || !slices.Contains(candidates, from) {
		if len(candidates) == 3 && r.Rows() > 1 && r.Row(0)[candidates[1]] == r.Row(1)[candidates[0]] {
			return candidates[0], candidates[1], candidates[2]
		}
		return 0, 0, -1
	}
	count = max(r.find(policiesRole, from, to), r.find(claimsRole, from, to))
	if count < 0 && len(candidates) == 3 && slices.Contains(candidates, to) {
		count = candidates[0] + candidates[1] + candidates[2] - from - to
	}
	return from, to, count
}

// openEnd reads the upper end of a band that has none.
func openEnd(cell string) (float64, bool) {
	switch strings.Join(sheet.Words(cell), " ") {
	case "", "inf", "infinity", "na", "open", "over", "more", "and over", "or more", "and above", "unlimited", "et plus":
		return open, !strings.HasPrefix(cell, "#")
	}
	return 0, false
}

func (r *reader) bands(from, to, count int) ([]Band, error) {
	r.DropUnlabelledTotal(count, sheet.Rule{Whole: true})
	last := r.Rows() - 1
	// the gap of an open band has closed up
	shifted := count == to+1 && r.Row(last)[count] == "" && strings.HasSuffix(r.Form, "spaces")
	lows, errFrom := r.read(from, sheet.Rule{}, maxAmount)
	highs, errTo := r.read(to, sheet.Rule{Other: openEnd}, maxAmount)
	counts, errCount := r.read(count, sheet.Rule{Whole: true, Summed: !shifted,
		Other: func(cell string) (float64, bool) { return 0, shifted && cell == "" }}, 1e15)
	if err := firstError(errFrom, errTo, errCount); err != nil {
		return nil, err
	}
	if shifted {
		highs[last], counts[last] = open, highs[last]
	}
	bands := make([]Band, len(lows))
	for i := range bands {
		bands[i] = (Band{lows[i], highs[i], counts[i]})
		if highs[i] <= lows[i] {
			return nil, r.Fault(i, to, "is not above the start of its band")
		}
	}
	return joinBands(bands)
}
