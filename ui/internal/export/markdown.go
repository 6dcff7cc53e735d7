package export

import (
	"strings"

	"cumul/calc"
	"cumul/ui/internal/figure"
)

// literal keeps text from being read as Markdown or HTML.
var literal = strings.NewReplacer(`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "`", "\\`", "[", `\[`, "]", `\]`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;", "#", `\#`, "~", `\~`, "$", `\$`)

func asMarkdown(d Document) []byte {
	var blocks []string
	read, others := d.dataNotes()
	for _, note := range read {
		blocks = append(blocks, literal.Replace(figure.Safe(note.Text)))
	}
	for _, t := range d.tables() {
		blocks = append(blocks, "## "+literal.Replace(figure.Safe(t.Title)), markdownTable(figure.Shown(t)))
	}
	var notes []string
	for _, note := range others {
		notes = append(notes, "- "+literal.Replace(NoteText(note)))
	}
	if notes != nil {
		blocks = append(blocks, "## Notes", strings.Join(notes, "\n"))
	}
	if !d.bare() {
		blocks = append([]string{"# " + literal.Replace(d.heading()), literal.Replace(d.origin())}, blocks...)
		blocks = append(blocks, "## Model", "    "+strings.Join(d.modelLines(), "\n    "))
	}
	return []byte(strings.Join(blocks, "\n\n") + "\n")
}

func markdownTable(t calc.Table) string {
	rows := figure.Of(t).Rows()
	for _, row := range rows {
		for j := range row {
			row[j] = literal.Replace(row[j])
		}
	}
	rule := "|"
	for _, column := range t.Columns {
		if column.Unit == calc.Label {
			rule += " :-- |"
		} else {
			rule += " --: |"
		}
	}
	var lines []string
	for i, row := range padded(t, rows) {
		lines = append(lines, "| "+strings.Join(row, " | ")+" |")
		if i == 0 {
			lines = append(lines, rule)
		}
	}
	return strings.Join(lines, "\n")
}
