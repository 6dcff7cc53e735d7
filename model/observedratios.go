package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"cumul/model/internal/sheet"
)

// Ratios are observed loss ratios of companies, by year.
type Ratios struct {
	Rows []Ratio
	// Notes say what was read.
	Notes []string
}

// Ratio is one company's loss ratio in one year, in percent, and its premium.
type Ratio struct {
	Company          string
	Year             int
	Percent, Premium float64
}

// Ratios reads loss ratios: one row a company and year, or a table of
// companies by years either way round. Missing years are left out.
func (d *Data) Ratios() (Ratios, error) {
	r := d.reader()
	var rows []Ratio
	var err error
	switch company := r.find(companyRole); {
	case len(r.yearColumns()) > 1:
		rows, err = r.companiesDown()
	case company >= 0 && r.find(yearRole) >= 0 && !r.Numeric[company], r.find(ratioRole) >= 0 &&
		len(r.candidates()) <= 3 && company >= 0:
		rows, err = r.longRatios(company)
	default:
		rows, err = r.yearsDown()
	}
	if err == nil {
		rows, err = r.tidyRatios(rows)
	}
	notes, err := r.finish("loss ratios", err)
	return Ratios{rows, notes}, err
}

// gappy reads a column in which a blank or NA is a missing year. A ratio
// written with % comes back negative, as a sign that its scale is known.
func (r *reader) gappy(column int) ([]float64, error) {
	values, err := r.read(column, sheet.Rule{Other: func(cell string) (float64, bool) {
		return math.NaN(), slices.Contains([]string{"", "na", "n/a", "-", "–", "."}, strings.ToLower(cell))
	}}, maxAmount)
	if err != nil {
		return nil, err
	}
	return values, r.Each(column, func(i int, cell string) error {
		if values[i] == 0 {
			return r.Fault(i, column, "must be more than 0; leave a missing year empty")
		}
		if strings.HasSuffix(cell, "%") {
			values[i] = -sheet.Shift(values[i], 2)
		}
		return nil
	})
}

func (r *reader) longRatios(company int) ([]Ratio, error) {
	year, ratio := r.find(yearRole), r.find(ratioRole)
	if year < 0 || ratio < 0 {
		return nil, errors.New("loss ratios need the columns company, year, ratio and premium, or one column a year")
	}
	r.used = append(r.used, r.Name(company))
	times, errYear := r.times(year)
	ratios, errRatio := r.gappy(ratio)
	premiums, errPremium := make([]float64, r.Rows()), error(nil)
	if premium := r.find(premiumRole, ratio); premium >= 0 {
		premiums, errPremium = r.gappy(premium)
	}
	if err := firstError(errYear, errRatio, errPremium); err != nil {
		return nil, err
	}
	rows, name := make([]Ratio, len(ratios)), ""
	return rows, r.Each(company, func(i int, cell string) error {
		if cell != "" { // merged cells name a company once
			name = cell
		}
		rows[i] = Ratio{name, int(times[i]), ratios[i], premiums[i]}
		return nil
	})
}

// wideTable gathers a table of companies by years, whose premiums may be in
// rows or columns of their own.
type wideTable struct {
	rows  []Ratio
	index map[Ratio]int
}

// add files a value. It is a premium if its label says so, or if its company and year already have a ratio.
func (w *wideTable) add(label string, year int, value float64) {
	premium := premiumRole.rank(label) >= 0
	words := slices.DeleteFunc(strings.FieldsFunc(label, func(r rune) bool { return strings.ContainsRune(" _:()", r) }),
		func(word string) bool {
			return premiumRole.rank(word) >= 0 || ratioRole.rank(word) >= 0 || word == "%" || strings.EqualFold(word, "loss")
		})
	key := Ratio{Company: strings.Join(words, " "), Year: year}
	i, seen := w.index[key]
	if !seen {
		i = len(w.rows)
		w.index[key], w.rows = i, append(w.rows, key)
	}
	if premium || w.rows[i].Percent != 0 {
		w.rows[i].Premium = value
	} else {
		w.rows[i].Percent = value
	}
}

func (r *reader) companiesDown() ([]Ratio, error) {
	years := r.yearColumns()
	w := wideTable{index: map[Ratio]int{}}
	columns := make([][]float64, len(years))
	for n, j := range years {
		var err error
		columns[n], err = r.gappy(j)
		if err != nil {
			return nil, err
		}
	}
	for i, company := 0, ""; i < r.Rows(); i++ {
		cells := r.Row(i)
		if cells[0] != "" {
			company = cells[0]
		}
		label := company + " " + strings.Join(cells[min(1, years[0]):years[0]], " ")
		for n, j := range years {
			date, _ := sheet.ParseDate(r.Header[j])
			if columns[n][i] != float64(date.Year) { // not the header of a second block
				w.add(label, date.Year, columns[n][i])
			}
		}
	}
	return w.rows, nil
}

func (r *reader) yearsDown() ([]Ratio, error) {
	times, err := r.times(max(r.find(yearRole), 0))
	if err != nil || r.unnamed() || times[0] < 1000 {
		return nil, errors.New("loss ratios need the columns company, year, ratio and premium, or one column a year")
	}
	w := wideTable{index: map[Ratio]int{}}
	for _, j := range r.candidates() {
		if j == max(r.find(yearRole), 0) {
			continue
		}
		values, err := r.gappy(j)
		if err != nil {
			return nil, err
		}
		for i, v := range values {
			w.add(r.Name(j), int(times[i]), v)
		}
	}
	return w.rows, nil
}

// tidyRatios drops missing years, and brings every ratio to percent.
func (r *reader) tidyRatios(all []Ratio) ([]Ratio, error) {
	const fractionsBelow = 10 // no book runs under 10% for half its years, or over 1,000%
	rows := slices.DeleteFunc(slices.Clone(all), func(row Ratio) bool { return !(math.Abs(row.Percent) > 0) })
	if len(rows) == 0 {
		return nil, errors.New("there are no loss ratios in it")
	}
	if missing := len(all) - len(rows); missing > 0 {
		r.notes = append(r.notes, fmt.Sprintf("%d company-years have no ratio, and are left out.", missing))
	}
	weighted := slices.ContainsFunc(rows, func(row Ratio) bool { return row.Premium > 0 })
	if !weighted {
		r.notes = append(r.notes, "The file has no premiums, so every year has the same weight.")
	}
	small, large := 0, 0
	for _, row := range rows {
		if row.Percent >= fractionsBelow {
			large++
		} else if row.Percent > 0 {
			small++
		}
	}
	if small > large {
		r.notes = append(r.notes, "The ratios are read as fractions: 0.63 is 63%.")
	}
	r.unifyNames(rows)
	seen := map[Ratio]bool{}
	for i := range rows {
		row := &rows[i]
		key := Ratio{Company: row.Company, Year: row.Year}
		switch {
		case seen[key]:
			return nil, fmt.Errorf("%.40q has two ratios for %d", row.Company, row.Year)
		case weighted && !(row.Premium > 0):
			return nil, fmt.Errorf("%.40q has a ratio for %d, but no premium", row.Company, row.Year)
		case small > large && row.Percent >= fractionsBelow, small <= large && 0 < row.Percent && row.Percent < 2:
			return nil, fmt.Errorf(
				"%.40q has %s for %d, on another scale than the rest; write it as they are, or with a %% sign",
				row.Company, formatNumber(row.Percent), row.Year)
		case small > large && row.Percent > 0:
			row.Percent = sheet.Shift(row.Percent, 2)
		}
		seen[key], row.Percent = true, math.Abs(row.Percent)
		if !weighted {
			row.Premium = 1
		}
	}
	return rows, nil
}

// unifyNames gives one spelling to names that differ only in case, accents,
// spaces or punctuation. A name that is still seen only once may be a slip.
func (r *reader) unifyNames(rows []Ratio) {
	spelling, years := map[string]string{}, map[string]int{}
	for i, row := range rows {
		key := strings.Join(sheet.Words(row.Company), "")
		if _, seen := spelling[key]; !seen {
			spelling[key] = row.Company
		}
		rows[i].Company = spelling[key]
		years[spelling[key]]++
	}
	if i := slices.IndexFunc(rows, func(row Ratio) bool { return years[row.Company] == 1 }); i >= 0 {
		r.notes = append(r.notes, fmt.Sprintf(
			"%.40q has only one year. If that is a slip for another company's name, correct it.", rows[i].Company))
	}
}
