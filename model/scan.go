package model

import (
	"errors"
	"fmt"
	"sort"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// document is a model file as a flat list of values. It is built from
// go-toml's syntax tree, because its decoder keeps neither the lines that
// errors need nor the comments that saving must keep.
type document struct {
	text     string
	starts   []int // the offset of each line
	entries  []entry
	lines    map[string]int      // where each key and table is
	comments map[string]comments // by the key or table they belong to; "" ends the file
	counts   map[string]int      // the length of each array of tables
	written  map[string]string   // what each key held when read, as Encode would write it
}

type comments struct {
	above  []string
	beside string
}

type entry struct {
	path     string
	values   []scalar
	array    bool
	inRow    bool // while a row of a matrix is being read
	from, to int  // the value's place in the text
}

type scalar struct {
	kind unstable.Kind
	text string
}

// lineError is an error at a line of a model file.
type lineError struct {
	line int
	err  error
}

func (e *lineError) Error() string { return e.err.Error() }

func scan(text string) (*document, *lineError) {
	d := &document{
		text: text, starts: []int{0}, lines: map[string]int{}, comments: map[string]comments{}, counts: map[string]int{},
	}
	for i := range len(text) {
		if text[i] == '\n' {
			d.starts = append(d.starts, i+1)
		}
	}
	parser := unstable.Parser{KeepComments: true}
	parser.Reset([]byte(text))
	table := ""
	var above []string
	for parser.NextExpression() {
		node := parser.Expression()
		if node.Kind == unstable.Comment {
			above = append(above, string(node.Data))
			continue
		}
		var path string
		var err *lineError
		if node.Kind == unstable.KeyValue {
			path, err = d.keyValue(table, node, &above)
		} else {
			path, err = d.header(node)
			table = path + "."
		}
		if err != nil {
			return nil, err
		}
		notes := comments{above: above}
		if next := node.Next(); next != nil && next.Kind == unstable.Comment {
			notes.beside = string(next.Data)
		}
		above = nil
		if notes.above != nil || notes.beside != "" {
			d.comments[path] = notes
		}
	}
	var syntax *unstable.ParserError
	if errors.As(parser.Error(), &syntax) {
		at := len(text) - 1
		if len(syntax.Highlight) > 0 {
			at = int(parser.Range(syntax.Highlight).Offset)
		}
		line := d.lineAt(at)
		source, _, _ := strings.Cut(text[d.starts[line-1]:], "\n")
		return nil, &lineError{
			line, fmt.Errorf("this is not valid TOML (%s): %.60q", syntax.Message, strings.TrimSpace(source)),
		}
	}
	d.comments[""] = comments{above: above}
	return d, nil
}

func (d *document) lineAt(offset int) int { return max(sort.SearchInts(d.starts, offset+1), 1) }

// key returns a node's dotted key in lower case, and the offset of its end.
func (d *document) key(prefix string, node *unstable.Node) (path string, end int) {
	path = prefix
	for keys := node.Key(); keys.Next(); {
		part := keys.Node()
		if path != prefix {
			if n := d.counts[path]; n > 0 {
				path += "." + strconv.Itoa(n)
			}
			path += "."
		}
		path += strings.ToLower(string(part.Data))
		end = int(part.Raw.Offset + part.Raw.Length)
		if len(path) > 200 {
			break
		}
	}
	return path, end
}

func (d *document) header(node *unstable.Node) (string, *lineError) {
	path, end := d.key("", node)
	if node.Kind == unstable.ArrayTable || path == "line" { // a lone [line] is a natural slip
		d.counts[path]++
		path += "." + strconv.Itoa(d.counts[path])
	}
	return path, d.define(path, end)
}

func (d *document) define(path string, offset int) *lineError {
	line := d.lineAt(offset)
	if strings.Count(path, ".") > maxNesting {
		return &lineError{line, fmt.Errorf("tables and arrays are nested deeper than the limit of %d", maxNesting)}
	}
	if first, seen := d.lines[path]; seen {
		return &lineError{line, fmt.Errorf("%s is given twice, here and on line %d", path, first)}
	}
	d.lines[path] = line
	return nil
}

func (d *document) keyValue(prefix string, node *unstable.Node, inner *[]string) (string, *lineError) {
	path, end := d.key(prefix, node)
	if err := d.define(path, end); err != nil {
		return "", err
	}
	e := entry{path: path, to: int(node.Raw.Offset + node.Raw.Length)}
	e.from = e.to - len(strings.TrimLeft(d.text[end:e.to], " \t="))
	switch value := node.Value(); value.Kind {
	case unstable.InlineTable:
		return path, d.inlineTable(path, value, inner)
	case unstable.Array:
		e.array = true
		if err := d.array(&e, value, inner); err != nil || d.counts[path] > 0 && e.values == nil {
			return path, err
		}
	default:
		e.values = []scalar{{value.Kind, string(value.Data)}}
	}
	d.entries = append(d.entries, e)
	return path, nil
}

func (d *document) inlineTable(path string, node *unstable.Node, inner *[]string) *lineError {
	for children := node.Children(); children.Next(); {
		if child := children.Node(); child.Kind == unstable.Comment {
			collect(child, inner)
		} else if _, err := d.keyValue(path+".", child, inner); err != nil {
			return err
		}
	}
	return nil
}

func (d *document) array(e *entry, node *unstable.Node, inner *[]string) *lineError {
	for children := node.Children(); children.Next(); {
		switch child := children.Node(); child.Kind {
		case unstable.Comment:
			collect(child, inner)
		case unstable.Array:
			if e.path != "dependence.matrix" || e.inRow {
				return &lineError{d.lines[e.path], fmt.Errorf("%s has a list nested in a list; the limit is one level", e.path)}
			}
			e.inRow = true
			if err := d.array(e, child, inner); err != nil {
				return err
			}
			e.inRow = false
		case unstable.InlineTable:
			d.counts[e.path]++
			item := e.path + "." + strconv.Itoa(d.counts[e.path])
			if err := d.define(item, int(child.Raw.Offset)); err != nil {
				return err
			}
			if err := d.inlineTable(item, child, inner); err != nil {
				return err
			}
		default:
			e.values = append(e.values, scalar{child.Kind, string(child.Data)})
		}
	}
	return nil
}

// collect adds a run of comments inside a value to those above its key.
func collect(comment *unstable.Node, into *[]string) {
	*into = append(*into, string(comment.Data))
	for more := comment.Children(); more.Next(); {
		collect(more.Node(), into)
	}
}

// lineOf returns the line of a key, or of the nearest table that holds it.
func (d *document) lineOf(path string) int {
	for ; path != ""; path = parentOf(path) {
		if line, ok := d.lines[path]; ok {
			return line
		}
	}
	return 1
}
