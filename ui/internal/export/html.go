package export

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"html/template"
	"strings"

	"cumul/calc"
	"cumul/ui/internal/figure"
	"cumul/ui/internal/words"
)

//go:embed page.html
var pageTemplate string

type page struct {
	summary
	Heading, About, Origin, Model string
	// Opening and OpeningPlot belong to the summary. Each holds one or none.
	Opening     []pageTable
	OpeningPlot []pagePlot
	Notes       []calc.Note
	Pictures    []pagePlot
	Tables      []pageTable
}

type pagePlot struct {
	Title string
	Image template.URL
}

type pageTable struct {
	Title  string
	Rows   [][]string
	Labels []bool // for each column
	Long   bool
}

func newPageTable(t calc.Table) pageTable {
	const longTable = 40
	table := pageTable{Title: figure.Safe(t.Title), Rows: figure.Of(t).Rows(), Long: len(t.Rows) > longTable}
	for _, column := range t.Columns {
		table.Labels = append(table.Labels, column.Unit == calc.Label)
	}
	return table
}

func asHTML(d Document) ([]byte, error) {
	speaker := words.For(d.Model)
	p := page{
		summary: d.summary(), Heading: d.heading(), About: figure.Safe(d.Model.About), Origin: d.origin(),
		Model: strings.Join(d.modelLines(), "\n"),
	}
	if p.Table.Rows != nil {
		p.Opening = []pageTable{newPageTable(p.Table)}
	}
	for _, note := range d.Notes {
		note = speaker.Note(note)
		if note.Routine && note.About != "data" {
			p.Notes = append(p.Notes, calc.Note{About: figure.Safe(note.About), Text: figure.Safe(note.Text)})
		}
	}
	for _, plot := range p.Plots {
		if picture := asSVG(plot); picture != nil { // as an image, nothing in it can run
			image := template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(picture))
			p.Pictures = append(p.Pictures, pagePlot{figure.Safe(plot.Title), image})
		}
	}
	first := min(len(p.Pictures), 1)
	p.OpeningPlot, p.Pictures = p.Pictures[:first], p.Pictures[first:]
	for _, t := range d.tables() {
		p.Tables = append(p.Tables, newPageTable(figure.Shown(speaker.Table(t))))
	}
	layout, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = layout.Execute(&out, p)
	return out.Bytes(), err
}
