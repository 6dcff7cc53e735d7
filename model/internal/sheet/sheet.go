package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// MaxRows and maxColumns limit a table.
const (
	MaxRows    = 10_000_000
	maxColumns = 16384
)

// sampleRows is how many rows decide the layout.
const sampleRows = 300

// Options settle what a file leaves open.
type Options struct {
	Sheet   string
	Decimal byte // '.' or ',', or 0 to find out
	// Known reports whether a cell is a familiar column name.
	Known func(cell string) bool
}

// Sheet is a table of text cells, below a header.
type Sheet struct {
	Header []string // "" for a column without a name
	// Numeric marks the columns that hold mostly values.
	Numeric []bool
	// Sheets are those of the workbook it came from, and Sheet its own. Rivals are
	// the others that hold data, if it was chosen only for being the first.
	Sheets, Rivals []string
	Sheet          string
	// Warnings say what may have been misread.
	Warnings []string
	Form     string // how the file was written
	Skipped  []Skip
	// Across means that the table was laid out across, and has been turned.
	Across bool

	text      string
	separator byte
	width     int
	rows      []span
	totals    []span
	options   Options
	workbook  bool
}

// Skip is a row that is not data.
type Skip struct {
	Line int
	Why  string
}

// Read finds the table in a file's content.
func Read(raw []byte, options Options) (*Sheet, error) {
	s := &Sheet{options: options}
	if err := s.decode(raw); err != nil {
		return nil, err
	}
	return s, s.layOut()
}

// layOut finds the table in the text.
func (s *Sheet) layOut() error {
	s.rows = spans(s.text)
	if err := s.findSeparator(); err != nil {
		return err
	}
	if s.width > maxColumns {
		return fmt.Errorf("a row has more than the limit of %d columns", maxColumns)
	}
	s.turn()
	return s.findTable()
}

func (s *Sheet) decode(raw []byte) (err error) {
	tooLong := fmt.Errorf("the file has more than the limit of %d rows", MaxRows)
	switch {
	case bytes.HasPrefix(raw, []byte("\xd0\xcf\x11\xe0")):
		return errors.New("this is an old xls workbook, or one with a password; save it as xlsx or CSV")
	case bytes.HasPrefix(raw, []byte("PK\x03\x04")):
		return s.takeWorkbook(raw)
	case max(bytes.Count(raw, []byte{'\n'}), bytes.Count(raw, []byte{'\r'})) > MaxRows+100: // with room for titles
		return tooLong
	}
	s.text, s.Form, err = Decode(raw)
	return err
}

func (s *Sheet) findSeparator() error {
	sample := make([]string, min(len(s.rows), sampleRows))
	for i := range sample {
		sample[i] = s.row(s.rows[i])
		if len(sample[i]) > 1<<20 {
			return fmt.Errorf("row %d is longer than the limit of 1 MB", s.rows[i].line)
		}
	}
	if len(sample) == 0 {
		return errors.New("there is nothing in it")
	}
	hint := strings.ToLower(strings.Trim(sample[0], `"`))
	switch {
	case s.workbook:
		s.separator, s.width = '\t', usualWidth(sample, '\t')
		return nil
	case len(hint) == 5 && strings.HasPrefix(hint, "sep=") && separatorNames[hint[4]] != "": // Excel's hint
		s.separator, s.rows = hint[4], s.rows[1:]
		s.width = usualWidth(sample[1:], s.separator)
	default:
		var sure bool
		s.separator, s.width, sure = findSeparator(sample, s.options.Decimal)
		if !sure {
			return fmt.Errorf("row %d: %.40q could be one number or two; add a header, or give --decimal comma (one) or "+
				"--decimal point (two)", s.rows[0].line, sample[0])
		}
	}
	s.Form += ", " + separatorNames[s.separator]
	return nil
}

func (s *Sheet) row(r span) string { return s.text[r.from:r.to] }

// cells splits a row, reusing the buffer.
func (s *Sheet) cells(buffer []string, r span) []string {
	if s.separator == spaces {
		return splitAligned(buffer[:0], s.row(r), s.width)
	}
	return split(buffer[:0], s.row(r), s.separator)
}

// Rows returns the number of data rows.
func (s *Sheet) Rows() int { return len(s.rows) }

// Keep drops the data rows that are not marked. The total rows then have nothing to check.
func (s *Sheet) Keep(marked []bool) {
	var kept []span
	for i, r := range s.rows {
		if marked[i] {
			kept = append(kept, r)
		}
	}
	s.rows, s.totals = kept, nil
}

// Place names data row i as the user sees it in the file.
func (s *Sheet) Place(i int) string { return s.place(s.rows[i]) }

func (s *Sheet) place(r span) string {
	if s.Across {
		return fmt.Sprintf("column %d", r.line)
	}
	return fmt.Sprintf("row %d", r.line)
}

// Row returns the cells of data row i, one for each column.
func (s *Sheet) Row(i int) []string {
	cells := s.cells(nil, s.rows[i])
	return append(cells, make([]string, max(len(s.Header)-len(cells), 0))...)[:len(s.Header)]
}

// Each visits the cells of a column until visit fails.
func (s *Sheet) Each(column int, visit func(i int, cell string) error) error {
	var cells []string
	for i, r := range s.rows {
		cells = s.cells(cells, r)
		if err := visit(i, at(cells, column)); err != nil {
			return err
		}
	}
	return nil
}

func at(cells []string, column int) string {
	if column < len(cells) {
		return cells[column]
	}
	return ""
}

func filled(cells []string) int { return count(cells, func(cell string) bool { return cell != "" }) }

// turn transposes a table that is laid out across: a few long rows of values,
// each with a label or none.
func (s *Sheet) turn() {
	const mostRows = 4
	var grid [][]string
	var others []Skip
	if len(s.rows) > 20 {
		return
	}
	labelled, width := 0, 0
	for _, r := range s.rows {
		cells := s.cells(nil, r)
		if s.separator == spaces {
			cells = splitLabelled(s.row(r))
		}
		switch values := count(cells, isValue); {
		case isComment(s.row(r)) || filled(cells) <= 1:
			if filled(cells) > 0 {
				others = append(others, Skip{int(r.line), "title or note"})
			}
		case values < 2 || values < filled(cells)-2 || IsRange(cells[0]) && !IsRange(cells[1]):
			return // a header, so the table runs down
		default:
			if first := slices.IndexFunc(cells, func(cell string) bool { return cell != "" }); !isValue(cells[first]) {
				labelled++
			}
			grid = append(grid, cells)
			width = max(width, len(cells))
		}
	}
	bare := labelled == 0 && len(grid) <= 2 && width > 3
	if !bare && (labelled < len(grid) || len(grid) == 0 || len(grid) > mostRows) {
		return
	}
	var out strings.Builder
	for j := range width {
		column := make([]string, len(grid))
		for i := range grid {
			column[i] = at(grid[i], j)
		}
		join(&out, column)
	}
	if s.separator == ',' && s.options.Decimal == 0 {
		s.options.Decimal = '.'
	}
	s.text = out.String()
	s.separator = '\t'
	s.width = len(grid)
	s.Across = true
	s.Skipped = others
	s.rows, s.Form = spans(s.text), s.Form+", laid out across"
}

// splitLabelled splits a row at spaces, keeping the words at its start as one label.
func splitLabelled(row string) []string {
	cells := split(nil, row, spaces)
	if n := slices.IndexFunc(cells, isValue); n > 1 {
		return append([]string{strings.Join(cells[:n], " ")}, cells[n:]...)
	}
	return cells
}
