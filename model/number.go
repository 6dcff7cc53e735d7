package model

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"cumul/model/internal/sheet"
)

var magnitudes = []struct {
	suffix string
	power  int
}{{"k", 3}, {"m", 6}, {"bn", 9}, {"b", 9}, {"%", -2}}

// ParseNumber reads a number as a person types it: 0.25, 1,000, 250k, 1.5m,
// 2bn, 5% or 1e6. A comma that cannot be a thousands mark is a decimal mark.
func ParseNumber(text string) (float64, error) {
	digits, power := strings.ToLower(strings.TrimSpace(text)), 0
	for _, m := range magnitudes {
		if rest, ok := strings.CutSuffix(digits, m.suffix); ok {
			digits, power = rest, m.power
			break
		}
	}
	digits = strings.ReplaceAll(digits, "_", "")
	v, ok := sheet.Number(digits, '.')
	if !ok {
		v, ok = sheet.Number(digits, ',')
	}
	v = sheet.Shift(v, power)
	if !ok || math.IsInf(v, 0) {
		return 0, fmt.Errorf("%.40q is not a number; write it like 0.25, 1,000, 250k, 1.5m or 5%%", text)
	}
	return v, nil
}

// ParseNumbers reads a list. Spaces or semicolons separate its numbers; where
// there are none, commas do.
func ParseNumbers(text string) ([]float64, error) {
	text = strings.TrimSpace(strings.NewReplacer("[", "", "]", "").Replace(text))
	pieces := strings.FieldsFunc(text, func(r rune) bool { return r == ';' || unicode.IsSpace(r) })
	if len(pieces) == 1 {
		pieces = strings.Split(strings.Trim(pieces[0], ","), ",")
	}
	values := make([]float64, 0, len(pieces))
	for _, piece := range pieces {
		piece = strings.Trim(piece, ",")
		if piece == "" {
			continue
		}
		if len(piece) >= 3 && piece[0] == '0' && unicode.IsDigit(rune(piece[1])) {
			return nil, fmt.Errorf("%.40q could be one number or several; write thousands like 400000 or 400k", text)
		}
		v, err := ParseNumber(piece)
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, nil
}

// formatNumber writes the shortest text that reads back as v, in TOML too.
func formatNumber(v float64) string {
	if size := math.Abs(v); v == 0 || 1e-5 <= size && size < 1e15 {
		return strconv.FormatFloat(v+0, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func formatNumbers(values []float64) string {
	pieces := make([]string, len(values))
	for i, v := range values {
		pieces[i] = formatNumber(v)
	}
	return strings.Join(pieces, ", ")
}

var returnPeriod = sync.OnceValue(
	func() *regexp.Regexp { return regexp.MustCompile(`(?i)\b1[ -]?in[ -]?(\d+(?:\.\d+)?)\b`) },
)

// Spelt returns a text with its return periods, such as 1in200, as levels, if the parameter takes those.
func (p Param) Spelt(text string) string {
	if !p.level || !strings.ContainsAny(text, "nN") {
		return text
	}
	return returnPeriod().ReplaceAllStringFunc(text, func(match string) string {
		years, _ := strconv.ParseFloat(returnPeriod().FindStringSubmatch(match)[1], 64)
		return formatNumber(tidy(1-1/years, 0))
	})
}
