package sheet

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// findTable sorts the rows into header, data, totals and the rest.
func (s *Sheet) findTable() error {
	sample := make([][]string, min(len(s.rows), sampleRows))
	for i := range sample {
		if !isComment(s.row(s.rows[i])) {
			sample[i] = s.cells(nil, s.rows[i])
		}
	}
	s.Numeric = numericColumns(sample)
	first := slices.IndexFunc(sample, func(cells []string) bool { return s.isData(cells) && !onlyUnits(cells) })
	if first < 0 {
		return errors.New("there are no rows of numbers in it")
	}
	first = s.findHeader(sample, first)
	s.alignHeader(sample[first:])
	return s.sortBody(first)
}

// onlyUnits reports whether a row of several cells holds units, with dashes for the columns that have none.
func onlyUnits(cells []string) bool {
	return filled(cells) > 1 && count(cells, func(cell string) bool {
		return isUnit(cell) || cell == "-" || cell == "–" || cell == "#"
	}) == len(cells)
}

// numericColumns marks the columns in which most rows with any value have one.
func numericColumns(sample [][]string) []bool {
	var values, texts []int
	for _, cells := range sample {
		if !slices.ContainsFunc(cells, isValue) {
			continue
		}
		for j, cell := range cells {
			if j == len(values) {
				values, texts = append(values, 0), append(texts, 0)
			}
			if isValue(cell) {
				values[j]++
			} else if cell != "" {
				texts[j]++
			}
		}
	}
	numeric := make([]bool, len(values))
	for j := range numeric {
		numeric[j] = values[j] > 0 && values[j] >= texts[j] && 4*values[j] >= slices.Max(values)
	}
	return numeric
}

// isData reports whether a row has values in most of the numeric columns, and no name in them.
func (s *Sheet) isData(cells []string) bool {
	columns, values := 0, 0
	for j, numeric := range s.Numeric {
		switch cell := at(cells, j); {
		case !numeric:
			continue
		case isValue(cell):
			values++
		case cell != "" && (s.options.Known(cell) || strings.HasSuffix(cell, ":")):
			return false
		}
		columns++
	}
	return 2*values > columns || values > 0 && filled(cells) >= columns
}

// findHeader takes the header from the rows above first, and returns where the data start.
func (s *Sheet) findHeader(sample [][]string, first int) int {
	if s.namesYears(sample[first]) {
		first++
	}
	score := func(i int) int {
		covered := 0
		for j, numeric := range s.Numeric {
			if numeric && at(sample[i], j) != "" {
				covered++
			}
		}
		if covered == 0 || (count(sample[i], isUnit) == len(sample[i]) || onlyUnits(sample[i])) &&
			!slices.ContainsFunc(sample[i], s.options.Known) {
			return 0
		}
		return 2*covered + min(count(sample[i], func(cell string) bool {
			return s.options.Known(cell) && !isUnit(cell) && len(Words(cell)) < 5
		}), 1)
	}
	header, best := -1, 0
	for i := range first {
		if n := score(i); n > 0 && n >= best {
			header, best = i, n
		}
	}
	if header < 0 && first > 0 { // a header may be written as a comment, or be very short
		cells := s.cells(nil, s.rows[first-1])
		if filled(cells) > 0 && (len(cells) == len(sample[first]) && len(cells) > 1 || sample[first-1] != nil) {
			cells[0] = strings.TrimLeft(cells[0], "#/ ")
			header, sample[first-1] = first-1, cells
		}
	}
	for i := range first {
		switch {
		case i == header:
			s.Header = sample[i]
		case sample[i] != nil && filled(sample[i]) == 0:
		case sample[i] == nil:
			s.skip(s.rows[i], "comment")
		case i < header || header < 0:
			s.skip(s.rows[i], "title")
		case count(sample[i], isUnit) == len(sample[i]) || filled(sample[i]) > 1:
			s.skip(s.rows[i], "units")
		default:
			return i // text where a value belongs, which will be reported
		}
	}
	return first
}

// namesYears reports whether a row is a header of years, as a company-by-year table has.
func (s *Sheet) namesYears(cells []string) bool {
	years := count(cells, func(cell string) bool {
		return len(cell) == 4 && cell > "1899" && cell < "2200" && IsNumber(cell)
	})
	return years >= 2 && years == count(cells, isValue) && !isValue(cells[0]) &&
		(cells[0] == "" || s.options.Known(cells[0])) && !s.Numeric[0]
}

// alignHeader gives every column a name, allowing for R's unnamed row names.
func (s *Sheet) alignHeader(body [][]string) {
	width := 0
	if len(body) > 0 {
		width = len(body[0])
	}
	if len(s.Header) == width-1 && len(s.Header) > 0 && s.Header[0] != "" && at(body[0], width-1) != "" &&
		body[0][0] == "1" && len(body) > 1 && at(body[1], 0) == "2" {
		s.Header = slices.Insert(s.Header, 0, "")
	}
	named := len(s.Header) > 0
	if s.separator == spaces && len(s.Header) > s.width { // names of several words cannot be matched to columns
		s.Header, named = nil, false
	}
	for !named && len(s.Header) < len(s.Numeric) {
		s.Header = append(s.Header, "")
	}
	s.Numeric = append(s.Numeric, make([]bool, max(len(s.Header)-len(s.Numeric), 0))...)[:len(s.Header)]
}

func (s *Sheet) skip(r span, why string) { s.Skipped = append(s.Skipped, Skip{int(r.line), why}) }

// sortBody keeps the data rows from first on. Text below the last value is a note.
func (s *Sheet) sortBody(first int) error {
	body, last := s.rows[first:], len(s.rows)-first
	var cells []string
	for ; last > 0; last-- {
		cells = s.cells(cells, body[last-1])
		if slices.ContainsFunc(cells, isValue) && !isComment(s.row(body[last-1])) || s.mayBeValue(cells) {
			break
		}
	}
	s.rows = body[:0]
	var doubtful []labelled
	for i, r := range body {
		cells = s.cells(cells, r)
		switch summary := summaryOfRow(cells); {
		case filled(cells) == 0:
		case isComment(s.row(r)):
			s.skip(r, "comment")
		case summary == total:
			s.totals = append(s.totals, r)
			s.skip(r, "total")
		case summary == subtotal:
			s.skip(r, "summary")
		case i >= last || isRule(s.row(r)):
			s.skip(r, "note")
		case slices.Equal(cells, s.Header):
			s.skip(r, "header again")
		case filled(cells[min(len(cells), len(s.Header)):]) > 0 && s.separator != spaces &&
			slices.ContainsFunc(cells[len(s.Header):], isValue):
			return fmt.Errorf("%s has more cells than the %d of the header: %.60q; is there a comma inside a number?",
				s.place(r), len(s.Header), s.row(r))
		default:
			if summary != noSummary {
				doubtful = append(doubtful, labelled{summary, len(s.rows)})
			}
			s.rows = append(s.rows, r)
		}
	}
	s.settleLabels(doubtful)
	if len(s.rows) == 0 {
		return errors.New("there are no rows of numbers in it")
	}
	return nil
}

// mayBeValue reports whether a last row is a single word where a number belongs, rather than a note.
func (s *Sheet) mayBeValue(cells []string) bool {
	j := slices.Index(s.Numeric, true)
	return j >= 0 && at(cells, j) != "" && !strings.ContainsAny(cells[j], " :*(") &&
		filled(cells) >= min(len(s.Header), 2) &&
		s.separator != spaces && !isComment(cells[0])
}

// isRule reports whether a row is only a ruled line.
func isRule(row string) bool {
	return len(row) > 2 && !isDigit(row[0]) && strings.Trim(row, "-=_+|:,; \t") == "" &&
		(strings.Contains(row, "--") || strings.Contains(row, "=="))
}
