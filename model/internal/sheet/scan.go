package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"io"
	"iter"
	"strings"
)

// A sheet of a million rows has twenty million tags, and encoding/xml takes eight seconds over them. This scanner knows
// only what the large parts of a workbook hold, and does not copy it.

// handler follows a part's elements. The slices that it is given last only for the call.
type handler interface {
	start(name string, attributes []byte) error
	// text is given the character data of the innermost element, with its references replaced.
	text(name string, data []byte)
	end(name string)
}

// errEnough ends a walk early, with no fault.
var errEnough = errors.New("enough has been read")

var errBrokenOff = errors.New("it breaks off before its end")

type scanner struct {
	handler
	open  []string
	began bool
}

// walk reads a large part as a stream. It passes over phonetic guides, and fails if the part breaks off.
func walk(content io.Reader, h handler) error {
	chunks, stop := readAhead(content)
	defer stop()
	s := &scanner{handler: h}
	var rest []byte
	waitFor := 0 // a token that spans chunks is tried again only when twice as much has come
	for chunk, err := range chunks {
		if err != nil {
			return err
		}
		rest = append(rest, chunk...)
		if len(rest) < waitFor {
			continue
		}
		left, err := s.scan(rest)
		if err != nil {
			return err
		}
		rest, waitFor = append(rest[:0], left...), 2*len(left)
	}
	left, err := s.scan(rest)
	if err == nil && (len(s.open) > 0 || !s.began || bytes.ContainsRune(left, '<')) {
		return errBrokenOff
	}
	return err
}

// readAhead unpacks on another core. A chunk lasts until the next is taken, and stop waits for the reading to end.
func readAhead(content io.Reader) (chunks iter.Seq2[[]byte, error], stop func()) {
	const size, ahead = 256 << 10, 4
	type read struct {
		chunk []byte
		err   error
	}
	full, free := make(chan read, ahead), make(chan []byte, ahead)
	for range ahead {
		free <- make([]byte, size)
	}
	go func() {
		defer close(full)
		for buffer := range free {
			n, err := 0, error(nil)
			for n < size && err == nil {
				var more int
				more, err = content.Read(buffer[n:size])
				n += more
			}
			full <- read{buffer[:n], err}
			if err != nil {
				return
			}
		}
	}()
	chunks = func(yield func([]byte, error) bool) {
		for r := range full {
			if errors.Is(r.err, io.EOF) {
				r.err = nil
			}
			if !yield(r.chunk, r.err) {
				return
			}
			free <- r.chunk
		}
	}
	return chunks, func() {
		close(free)
		for range full { // until the reader has stopped
		}
	}
}

// scan takes the whole tokens at the start of some text, and returns the rest.
func (s *scanner) scan(text []byte) (rest []byte, err error) {
	for err == nil {
		if len(text) > 3 && text[0] == '<' && text[1] == '/' && text[3] == '>' { // half of all tags are like </c>
			err, text = s.closeElement(string(text[2:3])), text[4:]
			continue
		}
		at := 0
		if len(text) == 0 || text[0] != '<' {
			at = bytes.IndexByte(text, '<')
		}
		if at < 0 {
			return text, nil
		}
		length := tagLength(text[at:])
		if length == 0 {
			return text, nil
		}
		if at > 0 {
			s.characters(unescaped(text[:at]))
		}
		err = s.tag(text[at : at+length])
		text = text[at+length:]
	}
	return nil, err
}

const startOfData, endOfData = "<![CDATA[", "]]>"

// tagLength returns that of the tag, comment or section at the start of some text, or 0 if it does not end there.
func tagLength(text []byte) int {
	if len(text) > 1 && text[1] == '!' {
		for _, marks := range [][2]string{{"<!--", "-->"}, {startOfData, endOfData}} {
			if bytes.HasPrefix(text, []byte(marks[0])) {
				if end := bytes.Index(text[len(marks[0]):], []byte(marks[1])); end >= 0 {
					return len(marks[0]) + end + len(marks[1])
				}
				return 0
			}
		}
	}
	for i := 1; i < len(text); i++ {
		switch b := text[i]; b {
		case '>':
			return i + 1
		case '"', '\'':
			for i++; i < len(text) && text[i] != b; {
				i++
			}
		}
	}
	return 0
}

func (s *scanner) characters(data []byte) {
	if n := len(s.open); n > 1 && s.open[n-2] != "rPh" {
		s.text(s.open[n-1], data)
	}
}

func (s *scanner) tag(tag []byte) error {
	const deepest = 100
	inside := tag[1 : len(tag)-1]
	switch {
	case len(inside) == 0:
		return errors.New("a tag has no name")
	case inside[0] == '!' && bytes.HasPrefix(tag, []byte(startOfData)):
		s.characters(tag[len(startOfData) : len(tag)-len(endOfData)])
		return nil
	case inside[0] == '!', inside[0] == '?':
		return nil
	case inside[0] == '/':
		name, _ := splitName(inside[1:])
		return s.closeElement(name)
	}
	name, attributes := splitName(inside)
	s.open, s.began = append(s.open, name), true
	if len(s.open) > deepest {
		return fmt.Errorf("it is nested deeper than the limit of %d", deepest)
	}
	if err := s.start(name, attributes); err != nil || inside[len(inside)-1] != '/' {
		return err
	}
	return s.closeElement(name)
}

func (s *scanner) closeElement(name string) error {
	if len(s.open) == 0 || s.open[len(s.open)-1] != name {
		return fmt.Errorf("</%.20s> closes nothing", name)
	}
	s.open = s.open[:len(s.open)-1]
	s.end(name)
	return nil
}

// splitName returns a tag's name, without its prefix, and what follows it.
func splitName(inside []byte) (name string, rest []byte) {
	from, to := 0, 0
	for ; to < len(inside) && inside[to] > ' ' && inside[to] != '/'; to++ {
		if inside[to] == ':' {
			from = to + 1
		}
	}
	switch string(inside[from:to]) { // the usual names need no memory of their own, and nor does any of one letter
	case "row":
		return "row", inside[to:]
	case "is":
		return "is", inside[to:]
	case "si":
		return "si", inside[to:]
	}
	return string(inside[from:to]), inside[to:]
}

// nextAttribute returns the first of some attributes, and the others. Its name is nil if there is none.
func nextAttribute(attributes []byte) (name, value, rest []byte) {
	i := 0
	for i < len(attributes) && attributes[i] <= ' ' {
		i++
	}
	from := i
	for i < len(attributes) && attributes[i] > ' ' && attributes[i] != '=' {
		i++
	}
	name = attributes[from:i]
	for i < len(attributes) && attributes[i] != '"' && attributes[i] != '\'' {
		i++
	}
	for end := i + 1; end < len(attributes); end++ {
		if attributes[end] == attributes[i] {
			return name, attributes[i+1 : end], attributes[end+1:]
		}
	}
	return nil, nil, nil
}

// unescaped replaces references such as &amp;, and line ends as XML does.
func unescaped(data []byte) []byte {
	for _, b := range data {
		if b == '&' || b == '\r' {
			return []byte(html.UnescapeString(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))))
		}
	}
	return data
}
