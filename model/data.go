package model

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"cumul/model/internal/sheet"
)

// maxDataBytes limits a data file: about ten million rows of losses with dates.
const maxDataBytes = 256 << 20

// DataOptions settle what a data file leaves open.
type DataOptions struct {
	// Sheet is the name or number of a workbook's sheet.
	Sheet string
	// Decimal is "point" or "comma"; "" finds it from the file.
	Decimal string
}

// Data is a table of observations from a CSV file, a workbook or pasted text.
// Its methods read it as counts, losses or loss ratios, and may be called together.
type Data struct {
	Name  string
	table *sheet.Sheet
}

// LoadData reads the table in the file at path.
func LoadData(path string, options DataOptions) (*Data, error) {
	content, err := readFile(path, maxDataBytes, "data")
	if err != nil {
		return nil, err
	}
	return ParseData(path, content, options)
}

// ParseData reads the table in a file's content. Errors start with name.
func ParseData(name string, content []byte, options DataOptions) (*Data, error) {
	mark, ok := map[string]byte{"": 0, "point": '.', ".": '.', "dot": '.', "comma": ',', ",": ','}[strings.ToLower(options.Decimal)]
	if !ok {
		return nil, fmt.Errorf("decimal is %.40q; it must be point or comma", options.Decimal)
	}
	table, err := sheet.Read(content, sheet.Options{Sheet: options.Sheet, Decimal: mark, Known: isKnownName})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return &Data{name, table}, nil
}

// Columns returns the names of the columns; one without a name has its number.
func (d *Data) Columns() []string {
	names := make([]string, len(d.table.Header))
	for j := range names {
		names[j] = d.table.Name(j)
	}
	return names
}

// Sheets returns the names of the workbook's sheets, if it came from one.
func (d *Data) Sheets() []string { return d.table.Sheets }

// Preview returns the cells of the first n rows.
func (d *Data) Preview(n int) [][]string {
	rows := make([][]string, min(n, d.table.Rows()))
	for i := range rows {
		rows[i] = d.table.Row(i)
	}
	return rows
}

// Guess returns what the table seems to hold: "counts", "severity" or "ratios".
func (d *Data) Guess() string {
	r := d.reader()
	values := r.candidates()
	switch {
	case r.find(ratioRole) >= 0 && r.find(companyRole) >= 0, len(r.yearColumns()) > 1:
		return "ratios"
	case r.find(fromRole) >= 0, r.find(lossRole) >= 0 && r.find(claimsRole) < 0:
		return "severity"
	case r.find(claimsRole) >= 0 && r.smallCounts(r.find(claimsRole)), len(values) > 0 && len(values) <= 2 && slices.ContainsFunc(values, r.smallCounts):
		return "counts"
	}
	return "severity"
}

// reader reads one interpretation of the table, and gathers what to say of it.
type reader struct {
	sheet.Sheet
	name  string
	used  []string
	notes []string
}

func (d *Data) reader() *reader {
	r := &reader{Sheet: *d.table, name: d.Name}
	r.Skipped = slices.Clip(r.Skipped)
	return r
}

// column finds a column by its name, in any letter case, or by its number.
func (r *reader) column(name string) (int, error) {
	key := strings.Join(sheet.Words(name), "")
	for _, same := range []func(string) bool{
		func(h string) bool { return h == name },
		func(h string) bool { return key != "" && strings.Join(sheet.Words(h), "") == key },
	} {
		if j := slices.IndexFunc(r.Header, same); j >= 0 {
			if slices.ContainsFunc(r.Header[j+1:], same) {
				return 0, fmt.Errorf("two columns are named %q; give the number of the one to use", name)
			}
			return j, nil
		}
	}
	if n, err := strconv.Atoi(name); err == nil && 1 <= n && n <= len(r.Header) {
		return n - 1, nil
	}
	all := (&Data{table: &r.Sheet}).Columns()
	return 0, fmt.Errorf("there is no column %q; did you mean %q? The columns are %.300s", name, Nearest(name, all), strings.Join(all, ", "))
}

// read returns a column of numbers from 0 to hi.
func (r *reader) read(column int, rule sheet.Rule, hi float64) ([]float64, error) {
	r.used = append(r.used, r.Name(column))
	values, err := r.Numbers(column, rule)
	if err != nil {
		return nil, err
	}
	for i, v := range values {
		switch {
		case v < 0:
			return nil, r.Fault(i, column, "cannot be less than 0")
		case v > hi && v != open:
			return nil, r.Fault(i, column, "cannot be more than "+formatNumber(hi))
		}
	}
	return values, nil
}

// finish returns the notes on what was read, or the error with the file's name.
func (r *reader) finish(as string, err error) ([]string, error) {
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.name, err)
	}
	note := fmt.Sprintf("Read %d rows of %s (%s) as %s, from the column", r.Rows(), filepath.Base(r.name), r.Form, as)
	if len(r.used) > 1 {
		note += "s"
	}
	note += " " + strings.Join(r.used, ", ") + "."
	if len(r.Skipped) > 0 {
		const listed = 12
		var skipped []string
		for _, s := range r.Skipped[:min(len(r.Skipped), listed)] {
			skipped = append(skipped, fmt.Sprintf("%d (%s)", s.Line, s.Why))
		}
		if more := len(r.Skipped) - listed; more > 0 {
			skipped = append(skipped, fmt.Sprintf("and %d more", more))
		}
		note += " Rows skipped: " + strings.Join(skipped, ", ") + "."
	}
	if len(r.Sheets) > 1 {
		note += " The workbook's sheets are " + strings.Join(r.Sheets, ", ") + "; --sheet picks another."
	}
	return append([]string{note}, r.notes...), nil
}

// numbers returns the table's n numeric columns.
func (d *Data) numbers(n int) (columns [][]float64, err error) {
	r := d.reader()
	found := r.candidates()
	if len(found) != n {
		return nil, fmt.Errorf("the pasted text has %d columns of numbers, where %d are needed", len(found), n)
	}
	for _, j := range found {
		values, err := r.Numbers(j, sheet.Rule{})
		if err != nil {
			return nil, err
		}
		columns = append(columns, values)
	}
	return columns, nil
}

// policies reads the table as a portfolio.
func (d *Data) policies() ([]Policy, []string, error) {
	r := d.reader()
	rows, err := r.policies()
	notes, err := r.finish("a portfolio", err)
	return rows, notes, err
}

func (r *reader) policies() ([]Policy, error) {
	amount, q, count := r.find(insuredRole), r.find(rateRole), r.find(policiesRole)
	if columns := r.candidates(); r.unnamed() && (len(columns) == 2 || len(columns) == 3) {
		amount, q, count = columns[0], columns[1], append(columns, -1)[2]
	}
	if amount < 0 || q < 0 {
		return nil, errors.New("a portfolio needs the columns amount and q, and may have policies")
	}
	amounts, errAmount := r.read(amount, sheet.Rule{}, maxAmount)
	rates, errRate := r.read(q, sheet.Rule{}, r.percentScale(q))
	if errAmount != nil || errRate != nil {
		return nil, firstError(errAmount, errRate)
	}
	rows, scale := make([]Policy, len(amounts)), r.percentScale(q)
	for i := range rows {
		rows[i] = Policy{amounts[i], rates[i] / scale, 1}
	}
	if count < 0 {
		return rows, nil
	}
	counts, err := r.readWhole(count, sheet.Rule{Whole: true, Summed: true})
	for i := range counts {
		rows[i].Count = counts[i]
	}
	return rows, err
}

// percentScale returns 100 for a column whose name says that its bare numbers are percentages, else 1.
func (r *reader) percentScale(column int) float64 {
	if strings.Contains(r.Header[column], "%") && !strings.Contains(r.Row(0)[column], "%") {
		return 100
	}
	return 1
}

func (r *reader) readWhole(column int, rule sheet.Rule) ([]float64, error) {
	values, err := r.read(column, rule, maxClaims)
	if i := slices.IndexFunc(values, func(v float64) bool { return v != float64(int64(v)) }); i >= 0 {
		return nil, r.Fault(i, column, "is not a whole number")
	}
	return values, err
}

func firstError(errs ...error) error {
	if i := slices.IndexFunc(errs, func(err error) bool { return err != nil }); i >= 0 {
		return errs[i]
	}
	return nil
}
