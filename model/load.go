package model

import (
	"errors"
	"slices"
)

// loading records the last reading of a data file that a model names.
type loading struct {
	from  dataSource
	notes []string
	err   error
}

type dataSource struct {
	file, column string
	options      DataOptions
	stamp        Stamp
}

// sourceOf names a data file as it is now.
func (m *Model) sourceOf(file, column string, options DataOptions) dataSource {
	from := dataSource{file: file, column: column, options: options}
	if file != "" {
		from.stamp = StampOf(m.locate(file))
	}
	return from
}

// Refreshed returns the model with its data files as they are now: m itself if none has changed, or else a copy.
func (m *Model) Refreshed() *Model {
	if len(m.Files()) == 0 {
		return m
	}
	fresh := m.Clone()
	if !fresh.loadData() {
		return m
	}
	return fresh
}

// loadData reads the data files that have changed, in name or on disk, and reports whether there were any.
func (m *Model) loadData() (changed bool) {
	p := &m.Portfolio
	if from := m.sourceOf(p.File, "", DataOptions{p.Sheet, p.Decimal}); from != p.loaded.from {
		p.rows, changed = nil, true
		p.loaded = m.load(from, func(d *Data) (notes []string, err error) {
			p.rows, notes, err = d.policies()
			return notes, err
		})
	}
	for i := range m.Lines {
		s := &m.Lines[i].Severity
		if from := m.sourceOf(s.File, s.Column, DataOptions{s.Sheet, s.Decimal}); from != s.loaded.from {
			s.Losses, changed = nil, true
			s.loaded = m.load(from, func(d *Data) ([]string, error) {
				r := d.reader()
				r.lenient = true
				losses, err := r.losses(s.Column)
				s.Losses = losses.Amounts
				if err == nil && s.Losses == nil {
					err = errors.New(d.Name + " holds bands, not single losses")
				}
				return losses.Notes, err
			})
		}
	}
	return changed
}

func (m *Model) load(from dataSource, use func(*Data) ([]string, error)) loading {
	result := loading{from: from}
	if from.file == "" {
		return result
	}
	var data *Data
	data, result.err = m.open(from)
	if result.err == nil {
		result.notes, result.err = use(data)
	}
	return result
}

func (m *Model) open(from dataSource) (*Data, error) {
	return LoadData(m.locate(from.file), from.options)
}

// DataNotes says what was read from the data files that the model names.
func (m *Model) DataNotes() []string {
	notes := append([]string(nil), m.Portfolio.loaded.notes...)
	for _, l := range m.Lines {
		notes = append(notes, l.Severity.loaded.notes...)
	}
	return notes
}

// DataWarnings returns those of the DataNotes that say what may have been misread.
func (m *Model) DataWarnings() []string {
	afterFirst := func(notes []string) []string { return notes[min(len(notes), 1):] }
	warnings := slices.Clone(afterFirst(m.Portfolio.loaded.notes))
	for _, l := range m.Lines {
		warnings = append(warnings, afterFirst(l.Severity.loaded.notes)...)
	}
	return warnings
}
