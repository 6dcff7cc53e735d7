package export

import (
	"strings"

	"github.com/charmbracelet/x/ansi"

	"cumul/calc"
	"cumul/ui/internal/figure"
)

func asText(d Document) []byte {
	const width, longest = 100, 40
	var out strings.Builder
	if !d.bare() {
		out.WriteString(d.heading() + "\n")
	}
	read, notes := d.dataNotes()
	for _, note := range read {
		out.WriteString("  " + strings.Join(figure.Wrap(note.Text, width-4), "\n    ") + "\n")
	}
	for n, t := range d.tables() {
		if n > 0 || !d.bare() {
			out.WriteString("\n")
		}
		out.WriteString(figure.Safe(t.Title) + "\n")
		if t.ID == "counts" && len(t.Rows) > longest && d.Piped && d.Only == nil {
			out.WriteString("  (" + figure.Number(float64(len(t.Rows)), 1) + " rows: --table counts shows them)\n")
			continue
		}
		t = figure.Shown(t)
		for _, row := range padded(t, figure.Of(t).Rows()) {
			out.WriteString(strings.TrimRight("  "+strings.Join(row, "  "), " ") + "\n")
		}
	}
	if len(notes) > 0 {
		out.WriteString("\nNotes\n")
	}
	for _, note := range notes {
		out.WriteString("  " + strings.Join(figure.Wrap(NoteText(note), width-4), "\n    ") + "\n")
	}
	if !d.bare() {
		out.WriteString("\n" + strings.Join(figure.Wrap(d.origin(), width), "\n") + "\n")
	}
	return []byte(out.String())
}

// padded brings each column to one width: labels to the left, numbers to the right.
func padded(t calc.Table, rows [][]string) [][]string {
	for j, column := range t.Columns {
		width := 0
		for _, row := range rows {
			width = max(width, ansi.StringWidth(row[j]))
		}
		for _, row := range rows {
			if gap := strings.Repeat(" ", width-ansi.StringWidth(row[j])); column.Unit == calc.Label {
				row[j] += gap
			} else {
				row[j] = gap + row[j]
			}
		}
	}
	return rows
}
