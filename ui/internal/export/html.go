package export

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"html/template"
	"strings"

	"cumul/calc"
	"cumul/ui/internal/figure"
)

//go:embed page.html
var pageTemplate string

type page struct {
	Heading, About, Origin, Model string
	Notes                         []calc.Note
	Plots                         []pagePlot
	Tables                        []pageTable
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

func asHTML(d Document) ([]byte, error) {
	const longTable = 40
	p := page{Heading: d.heading(), About: figure.Safe(d.Model.About), Origin: d.origin(),
		Model: strings.Join(d.modelLines(), "\n")}
	for _, note := range d.Notes {
		p.Notes = append(p.Notes, calc.Note{About: figure.Safe(note.About), Text: figure.Safe(note.Text)})
	}
	for _, plot := range d.Plots {
		svg, err := asSVG(plot)
		if err != nil {
			return nil, err
		}
		if svg != nil { // as an image, nothing in it can run
			p.Plots = append(p.Plots, pagePlot{
				figure.Safe(plot.Title), template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)),
			})
		}
	}
	for _, t := range d.tables() {
		t = figure.Shown(t)
		table := pageTable{Title: figure.Safe(t.Title), Rows: figure.Of(t).Rows(), Long: len(t.Rows) > longTable}
		for _, column := range t.Columns {
			table.Labels = append(table.Labels, column.Unit == calc.Label)
		}
		p.Tables = append(p.Tables, table)
	}
	layout, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = layout.Execute(&out, p)
	return out.Bytes(), err
}
