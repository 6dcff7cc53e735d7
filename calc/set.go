package calc

import (
	"math"
	"strconv"
	"strings"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
	"cumul/calc/internal/severity"
	"cumul/model"
)

// keptDigits is how many digits a derived parameter is given: enough to keep
// the moments, and few enough to read.
const keptDigits = 7

// Set is model.Model.Set, except that a new family keeps the mean, and the
// standard deviation where it can. A severity that becomes steps keeps its shape.
func Set(m *model.Model, path, text string) error {
	i, key := lineOf(m, path)
	if i < 0 || m.Validate() != nil {
		return m.Set(path, text)
	}
	before := m.Lines[i]
	old, unusable := book.NewLine(m, i)
	if err := m.Set(path, text); err != nil || unusable != nil {
		return err
	}
	switch line := &m.Lines[i]; {
	case key == "expected_loss" && before.ExpectedLoss.Set && !line.ExpectedLoss.Set:
		line.Count.Mean = numeric.Significant(old.Claims, keptDigits)
	case key == "count.family" && line.Count.Family != before.Count.Family:
		before.Count.Mean, before.Count.P0 = old.Claims, model.Optional{}
		count.Match(&line.Count, count.New(before.Count))
		if line.Count.Family == "fixed" || line.Count.Family == "table" {
			line.ExpectedLoss = model.Optional{}
		}
	case key == "severity.family" && line.Severity.Family != before.Severity.Family:
		matchSeverity(&line.Severity, old.Ground)
	default:
		return nil
	}
	tidy(m, "line."+strconv.Itoa(i+1)+"."+strings.TrimSuffix(key, "family"))
	return nil
}

// shapesLoss reports whether a parameter bears on the total loss, not only on what is asked of it.
func shapesLoss(path string) bool {
	return path == "mixing" || strings.HasPrefix(path, "portfolio.") || strings.HasPrefix(path, "line.") && !strings.HasSuffix(path, ".name")
}

// lineOf splits a path into the index of its line, or −1, and the rest.
func lineOf(m *model.Model, path string) (index int, key string) {
	parts := strings.SplitN(strings.ToLower(strings.TrimSpace(path)), ".", 3)
	if len(parts) == 3 && parts[0] == "line" {
		if n, err := strconv.Atoi(parts[1]); err == nil && 1 <= n && n <= len(m.Lines) {
			return n - 1, parts[2]
		}
	}
	return -1, ""
}

func matchSeverity(s *model.Severity, old *law.Law) {
	if old.Survival(0) == 0 {
		return
	}
	if s.Family == "steps" {
		s.Amounts, s.CDF = severity.Steps(old, 20)
		return
	}
	moments := book.Part{Count: count.One, Claim: old}.Moments()
	mean, cv := moments.Cumulant(1), moments.SD().Value/moments.Cumulant(1)
	if !numeric.Finite(cv) {
		const heavy = 3
		if cv = heavy; !numeric.Finite(mean) {
			mean = heavy * old.Median()
		}
	}
	severity.Match(s, mean, cv)
}

// tidy rounds the numbers under a path, and brings them within their bounds.
func tidy(m *model.Model, prefix string) {
	for _, p := range m.Params() {
		if v, ok := p.Value(); ok && strings.HasPrefix(p.Path, prefix) && !p.Whole {
			setNumber(m, p.Path, numeric.Clamp(numeric.Significant(v, keptDigits), p.Min, p.Max))
		}
	}
}

// setNumber sets a parameter that is known to be a number.
func setNumber(m *model.Model, path string, v float64) {
	_ = m.Set(path, strconv.FormatFloat(v, 'g', -1, 64)) // what cannot be set stays as it was
}

// Implied returns the value that a derived parameter has now or, for one that
// is blank or 0 and has no natural step, a round value to start from.
func Implied(m *model.Model, path string) (float64, bool) {
	if m.Validate() != nil {
		return 0, false
	}
	i, key := lineOf(m, path)
	if len(m.Lines) == 0 {
		return 0, false
	}
	line, err := book.NewLine(m, max(i, 0))
	if err != nil {
		return 0, false
	}
	claim := func(chance float64) float64 {
		return numeric.RoundStep(line.Ground.Exceeded(chance * line.Ground.Survival(0)))
	}
	total := count.Mean(line.Count) * line.Claim.Limited(line.Claim.Exceeded(1e-6))
	v := math.NaN()
	switch {
	case key == "count.mean":
		v = line.Claims
	case key == "expected_loss":
		v = count.Mean(line.Count) * line.Claim.Mean()
	case key == "count.p0":
		v = math.Round(100*count.PMF(line.Count, 0)) / 100
	case key == "deductible", key == "severity.shift":
		v = claim(0.9)
	case key == "limit", path == "calc.basic_limit":
		v = claim(0.02)
	case key == "severity.cap":
		v = 10 * m.Lines[i].Severity.Min
	case path == "calc.step", path == "ruin.step":
		v = numeric.RoundStep(claim(0.5) / 5)
	case path == "calc.simulations":
		v = usualYears
	case key == "aggregate_deductible":
		v = numeric.RoundStep(total / 10)
	case key == "aggregate_limit", m.Price.Basis == "aggregate" && strings.HasPrefix(path, "price.layers"):
		v = numeric.RoundStep(1.5 * total)
	case strings.HasSuffix(path, ".attachment"), strings.HasSuffix(path, ".limit"), path == "price.threshold":
		v = claim(0.2)
	}
	return v, numeric.Finite(v)
}
