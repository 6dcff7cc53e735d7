package sheet

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Words returns the words of a name in lower case, without accents. It splits
// at punctuation, and where camelCase starts a word.
func Words(name string) []string {
	var out strings.Builder
	last := ' '
	for _, r := range norm.NFKD.String(name[:min(len(name), 200)]) {
		switch {
		case unicode.Is(unicode.Mn, r):
			continue
		case !unicode.IsLetter(r) && !unicode.IsDigit(r):
			r = ' '
		case unicode.IsUpper(r) && unicode.IsLower(last):
			out.WriteByte(' ')
		}
		out.WriteRune(unicode.ToLower(r))
		last = r
	}
	return strings.Fields(out.String())
}

func hasWord(cell string, words ...string) bool {
	return slices.ContainsFunc(Words(cell), func(word string) bool { return slices.Contains(words, word) })
}

// isMissing reports whether a cell is one of the ways to write "no value".
func isMissing(cell string) bool {
	lower := strings.ToLower(cell)
	return slices.Contains([]string{"na", "n/a", "n.a.", "nan", "null", "none", "nil", "-", "–", "—", "?", ".", "inf",
		"missing", "unknown", "tbc", "tbd"}, lower) ||
		len(cell) > 1 && cell[0] == '#' && cell[1] != ' ' && cell == strings.ToUpper(cell) &&
			!strings.Contains(cell, " ") && strings.ContainsAny(cell, "!?/")
}

func isComment(row string) bool {
	if row == "" || isDigit(row[0]) {
		return false
	}
	row = strings.TrimLeft(row, " \"")
	first := row[:strings.IndexAny(row+",", ",;\t\"")]
	return strings.HasPrefix(row, "#") && !isMissing(first) || strings.HasPrefix(row, "//")
}

// isValue reports whether a cell is meant as data, even if it is mistyped.
func isValue(cell string) bool {
	digits, letters := 0, 0
	for _, r := range cell {
		if unicode.IsDigit(r) {
			digits++
		} else if unicode.IsLetter(r) {
			letters++
		}
	}
	return digits > letters && !isUnit(cell) || IsNumber(cell) || isMissing(cell) || digits > 0 && IsRange(cell)
}

// isUnit reports whether a cell under a header gives a unit, or rules the header off.
func isUnit(cell string) bool {
	if isMissing(cell) && cell != "-" || IsRange(cell) {
		return false
	}
	rest := strings.TrimFunc(cell, func(r rune) bool { return isOrnament(r) || strings.ContainsRune("-=_:+%'#", r) })
	return rest == "" || rest == "000" || rest == "000s" || len(rest) <= 2 && !isDigit(rest[0]) ||
		(cell[0] == '(' || cell[0] == '[') && (!IsNumber(cell) || strings.Contains(cell, "000)")) ||
		slices.Contains(currencies, strings.ToUpper(rest)) ||
		hasWord(cell, "unit", "units", "in", "number", "count", "thousands", "millions", "percent",
			"dollars", "euros", "years", "text", "date")
}

var datePatterns = sync.OnceValue(func() [3]*regexp.Regexp {
	return [3]*regexp.Regexp{
		regexp.MustCompile(`^(\d{4})[-/.](\d\d?)(?:[-/.](\d\d?))?(?:[T ].*)?$`),
		regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)(?: .*)?$`),
		regexp.MustCompile(
			`^(?:\w+,? )?(?:(\d\d?)\w{0,2}\.?[- ])?(\pL{3})\pL*\.?[- ](?:(\d\d?)\w{0,2},? )?(\d{4}|\d\d)(?: .*)?$`,
		),
	}
})

// Date is a day whose month and day may be in either order.
type Date struct {
	Year, Month, Day int
	// Swappable means that the cell, like 01/02/2024, might have the day where Month is.
	Swappable bool
}

// ParseDate reads a year, a date in any common spelling, or a spreadsheet's day number.
func ParseDate(cell string) (Date, bool) {
	whole := func(text string) int { n, _ := strconv.Atoi(text); return n }
	year := func(text string) int {
		const pivot = 50 // 49 is 2049, and 50 is 1950
		if len(text) == 2 {
			return 1900 + whole(text) + 100*((99-whole(text))/pivot)
		}
		return whole(text)
	}
	if v, ok := Number(cell, '.'); ok {
		return numberedDate(v)
	}
	if len(cell) == 10 && cell[4] == '-' && cell[7] == '-' && whole(cell[:4]) > 0 {
		return Date{whole(cell[:4]), whole(cell[5:7]), whole(cell[8:]), false}, true
	}
	patterns := datePatterns()
	if m := patterns[0].FindStringSubmatch(cell); m != nil {
		return Date{whole(m[1]), whole(m[2]), whole(m[3]), false}, true
	}
	if m := patterns[1].FindStringSubmatch(cell); m != nil {
		return Date{year(m[3]), whole(m[2]), whole(m[1]), true}, true
	}
	if m := patterns[2].FindStringSubmatch(cell); m != nil {
		at := strings.Index("jan feb mar apr may jun jul aug sep oct nov dec", strings.ToLower(m[2]))
		return Date{year(m[4]), at/4 + 1, whole(m[1] + m[3]), false}, at >= 0
	}
	return Date{}, false
}

// numberedDate reads a number as a year, as yyyymmdd, or as a spreadsheet's count of days.
func numberedDate(v float64) (Date, bool) {
	n := int(min(max(v, -1), 1e9))
	switch {
	case v == float64(n) && 0 <= n && n < 3000:
		return Date{Year: n}, true
	case 3000 <= n && n < 100000:
		day := dayNumbered(n)
		return Date{day.Year(), int(day.Month()), day.Day(), false}, true
	}
	return Date{n / 10000, n / 100 % 100, n % 100, false}, 1e7 <= n && n < 3e7
}
