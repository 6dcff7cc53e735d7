package editor

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cumul/model"
)

type kind int

const (
	heading kind = iota // cannot be selected
	value               // one parameter
	head                // a list, or the names of a table's columns
	element             // one row of a list or table
	more                // stands for the rows that are folded away
	adder               // adds a line, a layer or a principle
)

// row is one line of the editor.
type row struct {
	kind
	// key finds the row again after the model has changed.
	key, label string
	depth      int
	// params holds the parameter or, for a table, one for each column.
	params []model.Param
}

// shownFolded is how many rows a long table shows until it is unfolded.
const shownFolded = 3

var (
	headings = map[string]string{
		"mixing":    "All lines",
		"portfolio": "Portfolio",
		"calc":      "Calculation",
		"ruin":      "Surplus process",
		"price":     "Pricing",
		"fit":       "Data and fit",
		"sweep":     "Question",
		"title":     "Description",
		"about":     "Description",
	}
	adders = map[string]string{
		"line": "+ add a line", "price.layers": "+ add a layer", "price.principles": "+ add a principle",
	}
)

func (e *Editor) build() {
	e.rows = e.rows[:0]
	all := e.model.Params()
	for _, section := range e.screen.Sections {
		params := slices.DeleteFunc(slices.Clone(all), func(p model.Param) bool {
			return !strings.HasPrefix(p.Path, section) || e.screen.Hides != nil && e.screen.Hides(e.model, p.Path)
		})
		top, _, _ := strings.Cut(section, ".")
		if title := headings[top]; title != "" && len(params) > 0 && top != "about" {
			e.rows = append(e.rows, row{kind: heading, label: title})
		}
		if section == "price." {
			e.addPrice(params)
			continue
		}
		e.addParams(params)
		if section == "line." && (len(params) > 0 || len(e.model.Lines) == 0 && e.screen.Name != "ruin") {
			e.addAdder("line")
		}
	}
}

func (e *Editor) addAdder(path string) {
	e.rows = append(e.rows, row{kind: adder, key: "+" + path, label: adders[path], depth: 1})
}

func (e *Editor) addPrice(params []model.Param) {
	for _, prefix := range []string{
		"price.basis", "price.layers", "price.principles", "price.threshold", "price.frequency",
	} {
		e.addParams(slices.DeleteFunc(slices.Clone(params),
			func(p model.Param) bool { return !strings.HasPrefix(p.Path, prefix) }))
		if adders[prefix] != "" {
			e.addAdder(prefix)
		}
	}
}

func (e *Editor) addParams(params []model.Param) {
	for i := 0; i < len(params); i++ {
		p := params[i]
		r := row{kind: value, key: p.Path, label: p.Label, depth: depthOf(p.Path), params: params[i : i+1]}
		switch parts := strings.Split(p.Path, "."); {
		case parts[0] == "line" && parts[2] == "name":
			r.label, r.depth = "Line "+parts[1], 0
		case len(parts) == 4 && parts[0] == "price" && r.depth == 1:
			r.label = map[string]string{"layers": "layer " + parts[2] + " from",
				"principles": "principle " + parts[2]}[parts[1]]
		case p.Kind == model.Numbers:
			r.kind = head
			r.params = params[i : i+max(len(p.Rows), 1)]
			i += len(r.params) - 1
		}
		e.rows = append(e.rows, r)
		if r.kind == head {
			e.addElements(r)
		}
	}
}

// depthOf indents the parameters of a family, a layer, a principle or a range under its first.
func depthOf(path string) int {
	parts := strings.Split(path, ".")
	if nested := len(parts) == 4 || len(parts) == 3 && parts[0] == "sweep"; nested &&
		!slices.Contains([]string{"family", "attachment", "kind", "path"}, parts[len(parts)-1]) {
		return 2
	}
	return 1
}

func (e *Editor) addElements(list row) {
	size := len(list.params[0].List())
	for _, p := range list.params {
		size = min(size, len(p.List()))
	}
	shown, isTable := size, list.params[0].Rows != nil
	if unfolded, set := e.unfolded[list.key]; !unfolded && !isTable {
		shown = 0
	} else if !unfolded && (set || size > 9) {
		shown = min(shownFolded, size)
	}
	for i := range shown {
		r := row{kind: element, key: list.key + "." + strconv.Itoa(i+1), depth: list.depth}
		for _, p := range list.params {
			r.params = append(r.params, p.Element(i))
		}
		if len(r.params) == 1 && isTable { // a table of one column is by number of claims
			r.label = fmt.Sprintf("  k = %d", i)
		}
		e.rows = append(e.rows, r)
	}
	if isTable && shown < size {
		e.rows = append(e.rows, row{kind: more, key: list.key + "…", label: fmt.Sprintf("… %d more", size-shown),
			depth: list.depth + 1, params: list.params})
	}
}

// owner returns the path of the line, layer or principle that deleting at a path removes, or "".
func owner(path string) string {
	switch parts := strings.Split(path, "."); {
	case len(parts) == 3 && parts[0] == "line" && parts[2] == "name":
		return "line." + parts[1]
	case len(parts) == 4 && parts[0] == "price":
		return strings.Join(parts[:3], ".")
	}
	return ""
}

func parentOf(path string) string { return path[:max(strings.LastIndexByte(path, '.'), 0)] }
