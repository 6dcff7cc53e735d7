package export

import (
	"slices"

	"cumul/calc"
	"cumul/ui/internal/figure"
	"cumul/ui/internal/words"
)

// summary is what a page or a workbook opens with.
type summary struct {
	// Sentences describe the model, and Warnings are the notes that a reader must see.
	Sentences, Warnings []string
	Figures             []words.KeyFigure
	// Table stands in for the figures of a report that is not of the total. It may have no rows.
	Table calc.Table
	// Plots are all the report's in plain words, the one to open with first.
	Plots []calc.Plot
}

func (d Document) summary() (s summary) {
	const mostRows = 12
	speaker := words.For(d.Model)
	_, fitted := d.Table("parameters")
	_, ratios := d.Table("companies")
	if !fitted && !ratios { // a fit does not depend on the model's lines
		s.Sentences = speaker.Model()
	}
	for _, note := range d.Notes {
		switch {
		case !note.Routine:
			s.Warnings = append(s.Warnings, NoteText(speaker.Note(note)))
		case note.About == "data":
			s.Sentences = append(s.Sentences, note.Text)
		}
	}
	for i, sentence := range s.Sentences {
		s.Sentences[i] = figure.Safe(sentence)
	}
	s.Figures = speaker.KeyFigures(d.Report)
	if tables := d.tables(); s.Figures == nil && len(tables) > 0 {
		s.Table = figure.Shown(speaker.Table(tables[0]))
		s.Table.Rows = s.Table.Rows[:min(len(s.Table.Rows), mostRows)]
	}
	for _, p := range d.Plots {
		s.Plots = append(s.Plots, speaker.Plot(p))
	}
	s.Plots = slices.DeleteFunc(s.Plots, func(p calc.Plot) bool { return len(p.Series)+len(p.Blocks) == 0 })
	return s
}
