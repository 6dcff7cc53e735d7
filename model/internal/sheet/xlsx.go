package sheet

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// maxUnpacked limits what a workbook may unpack to: about a million rows of five columns.
const maxUnpacked = 256 << 20

// workbook is one sheet of an xlsx file, as text with tabs.
type workbook struct {
	text, sheet string
	sheets      []string
}

func readWorkbook(raw []byte, sheet string) (w workbook, err error) {
	defer func() {
		if recover() != nil { // excelize trusts the offsets inside a file
			err = errors.New("the workbook is damaged")
		}
	}()
	if err := checkUnpacked(raw); err != nil {
		return w, err
	}
	file, err := excelize.OpenReader(bytes.NewReader(raw), excelize.Options{UnzipSizeLimit: maxUnpacked, RawCellValue: true})
	if err != nil {
		return w, fmt.Errorf("this is not an xlsx workbook that can be read: %w", err)
	}
	defer func() { _ = file.Close() }()
	w.sheets = file.GetSheetList()
	candidates := w.sheets
	if sheet != "" {
		i := slices.IndexFunc(w.sheets, func(name string) bool { return strings.EqualFold(name, sheet) })
		if n, _ := strconv.Atoi(sheet); i < 0 && 1 <= n && n <= len(w.sheets) {
			i = n - 1
		}
		if i < 0 {
			return w, fmt.Errorf("there is no sheet %q; the sheets are %s", sheet, strings.Join(w.sheets, ", "))
		}
		candidates = w.sheets[i : i+1]
	}
	for _, w.sheet = range candidates { // the first that holds numbers, past any cover sheet
		var numbers int
		if w.text, numbers, err = sheetText(file, w.sheet); err != nil || numbers > 1 {
			break
		}
	}
	return w, err
}

func checkUnpacked(raw []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(raw), int64(len(raw)))
	if err != nil {
		return fmt.Errorf("this is not an xlsx workbook that can be read: %w", err)
	}
	size := uint64(0)
	for _, part := range archive.File {
		if size += min(part.UncompressedSize64, 2*maxUnpacked); size > maxUnpacked {
			return fmt.Errorf("the workbook unpacks to more than the limit of %d MB; save the sheet as CSV", maxUnpacked>>20)
		}
	}
	return nil
}

func sheetText(file *excelize.File, sheet string) (text string, numbers int, err error) {
	rows, err := file.Rows(sheet)
	if err != nil {
		return "", 0, fmt.Errorf("sheet %q cannot be read: %w", sheet, err)
	}
	var out strings.Builder
	for n := 0; rows.Next() && n <= MaxRows && err == nil; n++ {
		var cells []string
		cells, err = rows.Columns(excelize.Options{RawCellValue: true})
		if numbers < 2 {
			numbers += count(cells, IsNumber)
		}
		if join(&out, cells); out.Len() > maxUnpacked {
			err = fmt.Errorf("its text is past the limit of %d MB", maxUnpacked>>20)
		}
	}
	if err = errors.Join(err, rows.Error(), rows.Close()); err != nil {
		return "", 0, fmt.Errorf("sheet %q cannot be read: %w", sheet, err)
	}
	return out.String(), numbers, nil
}

// numberedDate reads a number as a year, as yyyymmdd, or as a spreadsheet's count of days.
func numberedDate(v float64) (Date, bool) {
	n := int(min(max(v, -1), 1e9))
	switch {
	case v == float64(n) && 0 <= n && n < 3000:
		return Date{Year: n}, true
	case 3000 <= n && n < 100000:
		day := time.Date(1899, 12, 30+n, 0, 0, 0, 0, time.UTC)
		return Date{day.Year(), int(day.Month()), day.Day(), false}, true
	}
	return Date{n / 10000, n / 100 % 100, n % 100, false}, 1e7 <= n && n < 3e7
}
