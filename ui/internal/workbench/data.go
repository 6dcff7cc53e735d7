package workbench

import (
	"errors"
	"path/filepath"
	"strings"

	"cumul/calc"
	"cumul/model"
	"cumul/ui/internal/screen"
	"cumul/ui/internal/source"
)

// previewID is the table of a data file's first rows, which is shown when it cannot be fitted as it stands.
const previewID = "preview"

// receiveData notes the table that a finished fit read. The job has read it, so that is quick.
func (w *workbench) receiveData(t *tab) {
	const rows = 30
	last := t.data
	t.data = nil
	if t.err == nil || !strings.Contains(t.err.Error(), "cannot read") {
		t.data, _ = t.asked.model.FitData() // its error is the job's too
	}
	if t.err == nil {
		return
	}
	t.report, t.tables = calc.Report{}, nil // a fit to other data would mislead
	if t.data == nil {
		return
	}
	defer w.askAboutData(t, last)
	preview := calc.Table{ID: previewID, Title: "The first rows of " + filepath.Base(t.data.Name)}
	for _, name := range t.data.Columns() {
		preview.Columns = append(preview.Columns, calc.Column{Name: name})
	}
	for _, texts := range t.data.Preview(rows) {
		row := make([]calc.Cell, len(texts))
		for j, text := range texts {
			row[j].Text = text
		}
		preview.Rows = append(preview.Rows, row)
	}
	t.report.Tables, t.answered = []calc.Table{preview}, t.asked
}

// askAboutData opens the picker that a new table's error calls for.
func (w *workbench) askAboutData(t *tab, last *model.Data) {
	if last == t.data {
		return
	}
	for _, setting := range []string{"sheet", "weights", "column"} {
		if strings.Contains(t.err.Error(), "--"+setting) && t.editor.Focus("fit."+setting) {
			w.take(t.editor.Enter)
			return
		}
	}
}

// useData makes a file, or pasted text, the data to fit.
func (w *workbench) useData(file, text string) error {
	m := w.model().Clone()
	if dir := m.Dir(); file != "" && dir != "" && !filepath.IsAbs(file) {
		from, errFrom := filepath.Abs(dir)
		to, errTo := filepath.Abs(file)
		relative, err := filepath.Rel(from, to)
		file = to
		if errors.Join(errFrom, errTo, err) == nil {
			file = relative
		}
	}
	fresh := model.New().Fit
	fresh.File = filepath.ToSlash(file)
	fresh.Data = text
	fresh.Line = m.Fit.Line
	fresh.Confidence = m.Fit.Confidence
	fresh.Wait = m.Fit.Wait
	m.Fit = fresh
	if err := source.Guess(m); err != nil {
		return err
	}
	w.at = screen.Index("fit")
	w.edit(m)
	w.refresh()
	return nil
}
