// Package edit makes the changes to a model that need its mathematics: a new
// family that keeps the moments, and a first value for a parameter that has none.
package edit

import (
	"strconv"
	"strings"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/numeric"
	"cumul/calc/internal/severity"
	"cumul/model"
)

// KeptDigits is how many digits a derived parameter is given: enough to keep the moments, and few enough to read.
const KeptDigits = 7

// Set is model.Model.Set, except that a new family keeps the mean, and the standard deviation where it can.
func Set(m *model.Model, path, text string) error {
	i, key := lineOf(m, path)
	if i < 0 || m.Validate() != nil {
		return m.Set(path, text)
	}
	before := m.Lines[i]
	old, unusable := book.NewLine(m, i)
	err := m.Set(path, text)
	if err != nil || unusable != nil {
		return err
	}
	line := &m.Lines[i]
	switch {
	case key == "expected_loss" && before.ExpectedLoss.Set && !line.ExpectedLoss.Set:
		line.Count.Mean = numeric.Significant(old.Claims, KeptDigits)
	case key == "count.family" && line.Count.Family != before.Count.Family:
		before.Count.Mean = old.Claims
		before.Count.P0 = model.Optional{}
		count.Match(&line.Count, count.New(before.Count))
		if !line.Count.FreeMean() {
			line.ExpectedLoss = model.Optional{}
		}
	case key == "severity.family" && line.Severity.Family != before.Severity.Family:
		severity.Imitate(&line.Severity, old.Ground)
	default:
		return nil
	}
	tidy(m, "line."+strconv.Itoa(i+1)+"."+strings.TrimSuffix(key, "family"))
	return nil
}

// ShapesLoss reports whether a parameter bears on the total loss, not only on what is asked of it.
func ShapesLoss(path string) bool {
	ofLine := strings.HasPrefix(path, "line.") && !strings.HasSuffix(path, ".name")
	return ofLine || path == "mixing" || strings.HasPrefix(path, "portfolio.")
}

// lineOf splits a path into the index of its line, or −1, and the rest.
func lineOf(m *model.Model, path string) (index int, key string) {
	parts := strings.SplitN(strings.ToLower(strings.TrimSpace(path)), ".", 3)
	if len(parts) < 3 || parts[0] != "line" {
		return -1, ""
	}
	n, err := strconv.Atoi(parts[1])
	if err != nil || n < 1 || n > len(m.Lines) {
		return -1, ""
	}
	return n - 1, parts[2]
}

// tidy rounds the numbers under a path, and brings them within their bounds.
func tidy(m *model.Model, prefix string) {
	for _, p := range m.Params() {
		v, ok := p.Value()
		if ok && strings.HasPrefix(p.Path, prefix) && !p.Whole {
			SetNumber(m, p.Path, numeric.Clamp(numeric.Significant(v, KeptDigits), p.Min, p.Max))
		}
	}
}

// SetNumber sets a parameter that is known to be a number.
func SetNumber(m *model.Model, path string, v float64) {
	_ = m.Set(path, strconv.FormatFloat(v, 'g', -1, 64)) // what cannot be set stays as it was
}
