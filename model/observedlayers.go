package model

import (
	"errors"
	"strings"

	"cumul/model/internal/sheet"
)

// layerColumns are those that a pasted table of layers may have. The first is needed.
var layerColumns = []struct {
	heading
	set   func(l *Layer, v Optional)
	most  float64
	words words
}{
	{
		heading{"attachment", "attachmentpoint", "retention", "priority", "excess", "xs", "deductible"},
		func(l *Layer, v Optional) { l.Attachment = v.Value }, maxAmount, wordsOfAmount,
	},
	{heading{"limit", "cover", "width"}, func(l *Layer, v Optional) { l.Limit = v }, maxAmount, wordsOfLimit},
	{heading{"share", "placed", "placement", "order"}, func(l *Layer, v Optional) { l.Share = v }, 1, nil},
	{
		heading{"reinstatements", "reinstate", "reinst"},
		func(l *Layer, v Optional) { l.Reinstatements = v }, maxAmount, wordsOfCount,
	},
	{
		heading{"reinstatementrate", "reinstrate", "reinstatementpremium"},
		func(l *Layer, v Optional) { l.Rate = v.Value }, 100, nil,
	},
	{
		heading{"aggregatedeductible", "aggdeductible", "aad"},
		func(l *Layer, v Optional) { l.AggregateDeductible = v.Value }, maxAmount, wordsOfAmount,
	},
	{
		heading{"aggregatelimit", "agglimit", "aal"},
		func(l *Layer, v Optional) { l.AggregateLimit = v }, maxAmount, wordsOfLimit,
	},
	{heading{"premium"}, func(l *Layer, v Optional) { l.Premium = v }, maxAmount, nil},
}

// pasteLayers replaces the layers by the rows of a table with a header.
func (p *Price) pasteLayers(text string) error {
	table, err := ParseData("the pasted text", []byte(text), DataOptions{})
	if err != nil {
		return err
	}
	r := table.reader()
	if r.headed(layerColumns[0].heading) < 0 {
		return errors.New("pasted layers need a header, with a column named attachment")
	}
	layers := make([]Layer, r.Rows())
	for _, column := range layerColumns {
		j, err := r.onlyHeaded(column.heading)
		var cells []Optional
		if j >= 0 && err == nil {
			cells, err = r.optionals(j, column.most, column.words)
		}
		if err != nil {
			return err
		}
		for i, cell := range cells {
			if cell.Value != open {
				column.set(&layers[i], cell)
			}
		}
	}
	names := r.headed(heading{"name", "layer"})
	basis := r.headed(heading{"basis"})
	lines := r.headed(heading{"lines", "line"})
	for i := range layers {
		cells := append([]string{""}, r.Row(i)...) // so that a column of −1 is empty
		layers[i].Name = sheet.Shown(cells[names+1])
		layers[i].Basis = strings.ToLower(cells[basis+1])
		layers[i].Lines = sheet.Shown(cells[lines+1])
	}
	r.warnOfUnused(names, lines)
	if r.notes != nil {
		return errors.New(strings.TrimSuffix(r.notes[0], ".") + "; paste only a layer's terms")
	}
	p.Layers = layers
	return nil
}
