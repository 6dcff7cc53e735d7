package figure

import (
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// Wrap makes text safe and breaks it into lines at spaces. The libraries also
// break at hyphens, which would split a number like 8e-7.
func Wrap(text string, width int) (lines []string) {
	width = max(width, 2)
	line, used := "", 0
	for word := range strings.FieldsSeq(Safe(text)) {
		size := ansi.StringWidth(word)
		if used > 0 && used+1+size > width {
			lines, line, used = append(lines, line), "", 0
		}
		if size > width {
			pieces := strings.Split(ansi.Hardwrap(word, width, true), "\n")
			lines = append(lines, pieces[:len(pieces)-1]...)
			word = pieces[len(pieces)-1]
			size = ansi.StringWidth(word)
		}
		if used > 0 {
			line, used = line+" ", used+1
		}
		line, used = line+word, used+size
	}
	return append(lines, line)
}
