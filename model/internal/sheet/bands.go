package sheet

import (
	"math"
	"strings"
)

// Range is what a band's label says. From is NaN if it gives only an upper end, as "under 1k" does.
type Range struct {
	From, To float64
	// Scale is that of a suffix which only the upper end has. In "1-5k" it may belong to both.
	Scale float64
}

var (
	upperWords = []string{"<=", "≤", "<", "under", "below", "less than", "up to", "upto", "at most", "bis",
		"unter", "moins de", "jusqu'à", "hasta"}
	upperEnds  = []string{"or less", "and under", "and below", "or under", "or below"}
	lowerWords = []string{
		">=", "≥", ">", "over", "above", "more than", "greater than", "at least", "from", "ab", "über", "plus de", "más de",
	}
	lowerEnds = []string{"+", "or more", "and more", "and over", "or over", "and above", "or above", "and up",
		"et plus", "ou plus", "und mehr", "-", "–"}
	joints = []string{" to under ", " to < ", " up to ", " to ", " and ", " bis ", " à ", " a ", "< x <=",
		"< x ≤", "<= x <", "-<", "..", "–", "—", "-"}
	suffixes = []struct {
		text  string
		power int
	}{{"thousand", 3}, {"million", 6}, {"billion", 9}, {"mio", 6}, {"mn", 6}, {"bn", 9}, {"k", 3}, {"m", 6}, {"b", 9}}
)

// ParseRange reads a band as people write it: (0,100], 100 - 500, under 1k, 25000+.
func ParseRange(cell string, decimal byte) (Range, bool) {
	const longest = 60
	if len(cell) > longest || !strings.ContainsAny(cell, "0123456789") {
		return Range{}, false
	}
	label := strings.ToLower(strings.Join(strings.Fields(cell), " "))
	if n := len(label); n > 4 && strings.IndexByte("([]", label[0]) >= 0 && strings.IndexByte(")][", label[n-1]) >= 0 {
		return between(label[1:n-1], append([]string{";", ", ", ","}, joints...), decimal)
	}
	r, ok := between(strings.TrimPrefix(strings.TrimPrefix(label, "from "), "between "), joints, decimal)
	if ok {
		return r, true
	}
	if v, ok := oneEnd(label, upperWords, upperEnds, decimal); ok {
		return Range{math.NaN(), v, 1}, true
	}
	v, ok := oneEnd(label, lowerWords, lowerEnds, decimal)
	return Range{v, math.Inf(1), 1}, ok && !strings.HasSuffix(label, ",-") && !strings.HasSuffix(label, ".-")
}

// IsRange reports whether a cell is a band with either decimal mark.
func IsRange(cell string) bool {
	if !strings.ContainsFunc(cell, func(r rune) bool {
		return r > '9' || r == '-' || r == '+' || r == '('
	}) && !strings.Contains(cell, "..") {
		return false
	}
	_, withPoint := ParseRange(cell, '.')
	if withPoint {
		return true
	}
	_, withComma := ParseRange(cell, ',')
	return withComma
}

// between splits a label at the first joint that leaves a lower and a higher amount.
func between(label string, joints []string, decimal byte) (Range, bool) {
	for _, joint := range joints {
		for at := 1; at < len(label); at++ {
			if !strings.HasPrefix(label[at:], joint) {
				continue
			}
			from, fromScale, okFrom := amount(strings.TrimLeft(label[:at], ">"), decimal)
			to, toScale, okTo := amount(strings.TrimLeft(label[at+len(joint):], " <="), decimal)
			if okFrom && okTo && from < to {
				if fromScale > 1 {
					toScale = 1
				}
				return Range{max(from, 0), to, toScale}, true
			}
		}
	}
	return Range{}, false
}

func oneEnd(label string, before, after []string, decimal byte) (float64, bool) {
	for i, word := range append(before[:len(before):len(before)], after...) {
		cut := strings.CutPrefix
		if i >= len(before) {
			cut = strings.CutSuffix
		}
		if rest, found := cut(label, word); found {
			v, _, ok := amount(rest, decimal)
			return v, ok && v >= 0
		}
	}
	return 0, false
}

// amount reads one end of a band, and returns the scale of its suffix too.
func amount(text string, decimal byte) (v, scale float64, ok bool) {
	text = strings.TrimSpace(text)
	switch text {
	case "inf", "∞", "infinity", "+inf", "unlimited", "max":
		return math.Inf(1), 1, true
	case "-inf", "-∞":
		return 0, 1, true
	}
	power := 0
	for _, s := range suffixes {
		if rest, found := strings.CutSuffix(text, s.text); found && !strings.HasSuffix(text, "kk") {
			text, power = rest, s.power
			break
		}
	}
	v, ok = Number(strings.ToUpper(strings.TrimSpace(text)), decimal)
	return Shift(v, power), math.Pow10(power), ok
}
