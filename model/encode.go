package model

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Encode returns the model's TOML file. A model that was read from a file
// keeps its comments, and its layout too while it has the same keys.
func (m *Model) Encode() []byte {
	params := m.wanted()
	if text, ok := m.patched(params); ok {
		return []byte(text)
	}
	w := writer{comments: m.movedComments()}
	w.line("format", "format = "+strconv.Itoa(Format))
	for len(params) > 0 {
		table, key := placeOf(params[0].Path)
		n := 1
		for n < len(params) && strings.HasPrefix(params[n].Path, table+key+".") {
			n++
		}
		w.open(table)
		w.line(table+key, key+" = "+inline(table+key, params[:n]))
		params = params[n:]
	}
	for _, path := range slices.Sorted(maps.Keys(w.comments)) { // those of tables that have gone, and the file's last
		w.above(path, true)
	}
	return []byte(w.String())
}

// wanted returns the parameters that are worth writing: those that were in
// the file, are required, or differ from what leaving them out would give.
func (m *Model) wanted() []Param {
	defaults := map[string]string{}
	shaped := empty()
	shaped.Ruin.Process = m.Ruin.Process
	shaped.Fit.Kind, shaped.Fit.Wait, shaped.Sweep.Result, shaped.Sweep.Across.Path = m.Fit.Kind, m.Fit.Wait, m.Sweep.Result, m.Sweep.Across.Path
	for _, blank := range []*Model{shaped, empty()} {
		params, release := blank.borrowParams()
		for _, p := range params {
			defaults[p.Path] = p.String()
		}
		release()
	}
	return slices.DeleteFunc(m.Params(), func(p Param) bool {
		value := p.String()
		switch usual, known := defaults[p.Path]; {
		case p.Kind == Number && value == "":
			return true
		case p.required || m.source != nil && m.source.written[p.Path] != "":
			return false
		case p.unused:
			return true
		case known:
			return value == usual
		case strings.HasSuffix(p.Path, ".factor") && p.number != nil:
			return value == "1"
		}
		return value == "" || value == "0" && p.number != nil
	})
}

// patched returns the source text with its changed values replaced, if the keys are the same.
func (m *Model) patched(params []Param) (string, bool) {
	d := m.source
	if d == nil || len(params) != len(d.written) {
		return "", false
	}
	for i, l := range m.Lines {
		if l.origin != i+1 {
			return "", false
		}
	}
	values := map[string]string{}
	for _, p := range params {
		values[p.Path] = p.toml()
		if d.written[p.Path] == "" {
			return "", false
		}
	}
	var out strings.Builder
	done := 0
	for _, e := range d.entries {
		if value := values[e.path]; value != d.written[e.path] {
			if e.array && strings.Contains(d.text[e.from:e.to], "#") {
				return "", false
			}
			out.WriteString(d.text[done:e.from] + value)
			done = e.to
		}
	}
	return out.String() + d.text[done:], true
}

// repeated returns the name of the array of tables that a path lies in, if that is written [[name]], or else "".
func repeated(path string) string {
	if name, _, inside := strings.Cut(path, "."); inside && (name == "line" || name == "scenario") {
		return name
	}
	return ""
}

// placeOf splits a path into its table, with the final dot, and the key written there.
func placeOf(path string) (table, key string) {
	depth := 1
	if repeated(path) != "" {
		depth = 2
	}
	parts := strings.Split(path, ".")
	if len(parts) <= depth {
		return "", path
	}
	return strings.Join(parts[:depth], ".") + ".", parts[depth]
}

// movedComments returns the source's comments by the key that Encode writes
// them at, following lines that have moved.
func (m *Model) movedComments() map[string]comments {
	moved := map[string]comments{}
	if m.source == nil {
		return moved
	}
	paths := slices.SortedFunc(maps.Keys(m.source.comments), func(a, b string) int {
		return m.source.lines[a] - m.source.lines[b]
	})
	for _, path := range paths {
		table, key := placeOf(path)
		place := table + key
		if rest, ok := strings.CutPrefix(place, "line."); ok {
			number, _, _ := strings.Cut(rest, ".")
			if i := slices.IndexFunc(m.Lines, func(l Line) bool { return strconv.Itoa(l.origin) == number }); i >= 0 {
				place = "line." + strconv.Itoa(i+1) + rest[len(number):]
			} else {
				place = "~" + place
			}
		}
		old, next := moved[place], m.source.comments[path]
		if old.beside != "" {
			old.above = append(old.above, old.beside)
		}
		moved[place] = comments{append(old.above, next.above...), next.beside}
	}
	return moved
}

type writer struct {
	strings.Builder
	table    string
	comments map[string]comments
}

func (w *writer) open(table string) {
	if table == w.table {
		return
	}
	w.table = table
	w.WriteString("\n")
	if name := strings.TrimSuffix(table, "."); repeated(name) != "" {
		w.line(name, "[["+repeated(name)+"]]")
	} else {
		w.line(name, "["+name+"]")
	}
}

func (w *writer) line(path, text string) {
	if beside := w.comments[path].beside; beside != "" {
		text += " " + beside
	}
	w.above(path, false)
	w.WriteString(text + "\n")
}

func (w *writer) above(path string, withBeside bool) {
	notes := w.comments[path]
	if withBeside && notes.beside != "" {
		notes.above = append(notes.above, notes.beside)
	}
	for _, comment := range notes.above {
		w.WriteString(comment + "\n")
	}
	delete(w.comments, path)
}

// inline writes the parameters at or below path as one TOML value.
func inline(path string, params []Param) string {
	if params[0].Path == path {
		return params[0].toml()
	}
	var items []string
	numbered := false
	for len(params) > 0 {
		key, _, _ := strings.Cut(params[0].Path[len(path)+1:], ".")
		n := 1
		for n < len(params) && strings.HasPrefix(params[n].Path, path+"."+key+".") {
			n++
		}
		item := inline(path+"."+key, params[:n])
		numbered = key[0] <= '9'
		if !numbered {
			item = key + " = " + item
		}
		items, params = append(items, item), params[n:]
	}
	if numbered {
		return "[\n  " + strings.Join(items, ",\n  ") + ",\n]"
	}
	return "{ " + strings.Join(items, ", ") + " }"
}

func (p Param) toml() string {
	switch p.Kind {
	case Number:
		return p.String()
	case Numbers:
		if p.square {
			return formatSquare(*p.list)
		}
		return "[" + p.String() + "]"
	case Choices:
		quoted := make([]string, len(*p.names))
		for i, name := range *p.names {
			quoted[i] = quote(name)
		}
		return "[" + strings.Join(quoted, ", ") + "]"
	}
	control := func(r rune) bool { return r != '\n' && unicode.IsControl(r) }
	if p.multiline && !strings.Contains(*p.text, "'''") && !strings.ContainsFunc(*p.text, control) {
		return "'''\n" + *p.text + "'''"
	}
	return quote(*p.text)
}

// quote writes a TOML basic string. strconv.Quote uses escapes that TOML lacks.
func quote(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			out.WriteString(`\` + string(r))
		case r == '\n':
			out.WriteString(`\n`)
		case r < ' ' || 0x7f <= r && r < 0xa0:
			fmt.Fprintf(&out, `\u%04X`, r)
		default:
			out.WriteRune(r)
		}
	}
	return `"` + out.String() + `"`
}
