package model

import "errors"

// loading records the last reading of a data file that a model names.
type loading struct {
	from  dataSource
	notes []string
	err   error
}

type dataSource struct {
	file, column string
	options      DataOptions
}

// loadData reads the data files whose names have changed.
func (m *Model) loadData() {
	p := &m.Portfolio
	if from := (dataSource{file: p.File, options: DataOptions{p.Sheet, p.Decimal}}); from != p.loaded.from {
		p.rows = nil
		p.loaded = m.load(from, func(d *Data) (notes []string, err error) {
			p.rows, notes, err = d.policies()
			return notes, err
		})
	}
	for i := range m.Lines {
		s := &m.Lines[i].Severity
		if from := (dataSource{s.File, s.Column, DataOptions{s.Sheet, s.Decimal}}); from != s.loaded.from {
			s.Losses = nil
			s.loaded = m.load(from, func(d *Data) ([]string, error) {
				losses, err := d.Losses(s.Column)
				if s.Losses = losses.Amounts; err == nil && s.Losses == nil {
					err = errors.New(d.Name + " holds bands, not single losses")
				}
				return losses.Notes, err
			})
		}
	}
}

func (m *Model) load(from dataSource, use func(*Data) ([]string, error)) loading {
	result := loading{from: from}
	if from.file == "" {
		return result
	}
	var data *Data
	if data, result.err = m.open(from); result.err == nil {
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
