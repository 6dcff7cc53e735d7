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

// Losses are observed claim sizes: single Amounts, or Bands.
type Losses struct {
	Amounts []float64
	// Times, if the file has years or dates, holds the time of each amount.
	// Its whole part is the year, and its fraction orders the days.
	Times []float64
	Bands []Band
	// Notes say what was read.
	Notes []string
}

// Band is how many losses were above From and at most To, which may be +Inf.
type Band struct{ From, To, Count float64 }

var open = math.Inf(1)

// Losses reads the named column as single losses. With no name it finds the
// losses, or the bands of a table with the columns from, to and count.
func (d *Data) Losses(column string) (Losses, error) {
	r := d.reader()
	var losses Losses
	var err error
	as := "single losses"
	if from, to, count := r.bandColumns(); column == "" && count >= 0 {
		as = "bands"
		losses.Bands, err = r.bands(from, to, count)
	} else {
		losses, err = r.singleLosses(column)
	}
	losses.Notes, err = r.finish(as, err)
	return losses, err
}

func (r *reader) singleLosses(name string) (losses Losses, err error) {
	column, err := r.lossColumn(name)
	if err != nil {
		return losses, err
	}
	r.DropUnlabelledTotal(column, sheet.Rule{})
	if losses.Amounts, err = r.read(column, sheet.Rule{Summed: true}, maxAmount); err != nil {
		return losses, err
	}
	if when := r.find(yearRole, column); when >= 0 {
		if losses.Times, err = r.times(when); err != nil {
			r.notes = append(r.notes, "The dates are not used: "+err.Error()+".")
		}
	}
	return losses, nil
}

func (r *reader) lossColumn(name string) (int, error) {
	if name != "" {
		return r.column(name)
	}
	candidates := r.candidates()
	named := slices.DeleteFunc(slices.Clone(candidates), func(j int) bool { return lossRole.rank(r.Header[j]) < 0 })
	switch {
	case len(named) == 1 && len(candidates) == 2 && r.find(policiesRole, named[0]) >= 0:
		return 0, fmt.Errorf("it looks like amounts with their counts; give the columns from, to and count, or --column %s to take each row as one loss", r.Name(named[0]))
	case len(named) == 1:
		return named[0], nil
	case len(candidates) == 1:
		return candidates[0], nil
	}
	return 0, fmt.Errorf("it is not plain which column holds the losses; %s", r.chooseAmong(candidates))
}

// times reads a column of years or dates. Only the order within a year rests
// on telling days from months, so where that is in doubt it keeps the file's order.
func (r *reader) times(column int) ([]float64, error) {
	var dayFirst, monthFirst bool
	times, swapped := make([]float64, r.Rows()), make([]float64, r.Rows())
	err := r.Each(column, func(i int, cell string) error {
		d, ok := sheet.ParseDate(cell)
		if !ok {
			return r.Fault(i, column, "is not a year or a date")
		}
		times[i] = float64(d.Year) + float64(32*d.Month+d.Day)/2000
		if swapped[i] = times[i]; d.Swappable {
			dayFirst, monthFirst = dayFirst || d.Day > 12, monthFirst || d.Month > 12
			swapped[i] = float64(d.Year) + float64(32*d.Day+d.Month)/2000
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	r.used = append(r.used, r.Name(column))
	if monthFirst && !dayFirst {
		return swapped, nil
	}
	if monthFirst == dayFirst && !slices.Equal(times, swapped) {
		r.notes = append(r.notes, "The dates could have the day or the month first, so losses keep the file's order within each year.")
		for i := range times {
			times[i] = math.Floor(times[i])
		}
	}
	return times, nil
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
	if count = max(r.find(policiesRole, from, to), r.find(claimsRole, from, to)); count < 0 && len(candidates) == 3 {
		count = candidates[0] + candidates[1] + candidates[2] - from - to
	}
	return from, to, count
}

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
	shifted := count == to+1 && r.Row(last)[count] == "" && strings.HasSuffix(r.Form, "spaces") // the gap of an open band has closed up
	lows, errFrom := r.read(from, sheet.Rule{}, maxAmount)
	highs, errTo := r.read(to, sheet.Rule{Other: openEnd}, maxAmount)
	counts, errCount := r.read(count, sheet.Rule{Whole: true, Summed: !shifted, Other: func(cell string) (float64, bool) { return 0, shifted && cell == "" }}, 1e15)
	if err := firstError(errFrom, errTo, errCount); err != nil {
		return nil, err
	}
	if shifted {
		highs[last], counts[last] = open, highs[last]
	}
	bands := make([]Band, len(lows))
	for i := range bands {
		if bands[i] = (Band{lows[i], highs[i], counts[i]}); highs[i] <= lows[i] {
			return nil, r.Fault(i, to, "is not above the start of its band")
		}
	}
	slices.SortFunc(bands, func(a, b Band) int { return cmp.Compare(a.From, b.From) })
	for i := 1; i < len(bands); i++ {
		switch gap := bands[i].From - bands[i-1].To; {
		case gap < 0:
			return nil, fmt.Errorf("the bands from %s and from %s overlap", formatNumber(bands[i-1].From), formatNumber(bands[i].From))
		case gap > 1 || gap > 0.1*bands[i].From:
			return nil, fmt.Errorf("no band covers %s to %s; add one, with a count of 0 if it is empty", formatNumber(bands[i-1].To), formatNumber(bands[i].From))
		}
		bands[i].From = bands[i-1].To // 1–100, 101–200 has no gap
	}
	if slices.Max(counts) == 0 {
		return nil, errors.New("every band is empty")
	}
	return bands, nil
}
