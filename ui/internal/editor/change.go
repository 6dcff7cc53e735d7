package editor

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"cumul/calc"
	"cumul/model"
	"cumul/ui/internal/figure"
	"cumul/ui/internal/input"
)

// change returns the outcome of changing a copy of the model.
func (e *Editor) change(from *model.Model, change func(m *model.Model) error) Outcome {
	m := from.Clone()
	if err := change(m); err != nil {
		return Outcome{Err: err}
	}
	return Outcome{Model: m}
}

// Set gives a parameter the value that text spells.
func (e *Editor) Set(p model.Param, text string) Outcome {
	if p.Derived && text == e.implied[p.Path] || !p.Derived && text == figure.Safe(p.String()) && text != "" {
		return Outcome{}
	}
	return e.change(e.model, func(m *model.Model) error {
		defer m.Rebalance(weightOf(p))
		return calc.Set(m, p.Path, text)
	})
}

// weightOf returns the path of a mixture's first weight, which the others make room for, or else "". The rest are
// typed as they are, so that all of them can be.
func weightOf(p model.Param) string {
	if strings.HasSuffix(p.Path, ".weight") && strings.Contains(p.Path, ".parts.1.") {
		return p.Path
	}
	return ""
}

// Enter starts typing the selected value, or does what its row stands for.
func (e *Editor) Enter() Outcome {
	r := e.current()
	p, ok := e.Selected()
	switch {
	case r.kind == adder, r.kind == head && p.Rows != nil && len(p.List()) == 0:
		return e.Add()
	case r.kind == offer:
		return Outcome{Offer: r.folded}
	case r.kind == blank:
		e.typing = input.New(e.draft.texts[e.active(r)], true)
	case !ok:
	case r.kind == more || r.kind == head && p.Rows != nil:
		e.fold(r.kind == more || !e.unfolded[p.Path])
	case p.Kind == model.Choice || p.Kind == model.Choices || len(e.choices(p)) > 0:
		p.Choices = e.choices(p)
		return Outcome{Pick: &p}
	case p.Path == "fit.data":
		return Outcome{Err: errors.New("copy a table in a spreadsheet and paste it here, or press o to open a file")}
	case p.Derived:
		e.typing = input.New(e.impliedText(p), true)
	default:
		e.typing = input.New(p.String(), p.Kind != model.Text)
	}
	return Outcome{}
}

func (e *Editor) choices(p model.Param) []string {
	if p.Choices == nil && p.Kind == model.Text && e.Suggest != nil {
		return e.Suggest(p)
	}
	return p.Choices
}

func (e *Editor) impliedText(p model.Param) string {
	if _, ok := e.implied[p.Path]; !ok {
		if v, ok := calc.Implied(e.model, p.Path); ok {
			e.implied[p.Path] = figure.Number(v, 6)
		}
	}
	return e.implied[p.Path]
}

// Nudge moves the selected number a step, or cycles a choice. start is where a blank number begins, if that is known.
func (e *Editor) Nudge(direction int, fine bool, start model.Optional) Outcome {
	p, ok := e.Selected()
	switch {
	case !ok, e.current().kind == blank:
		return Outcome{}
	case p.Kind == model.Numbers:
		e.fold(direction > 0)
		return Outcome{}
	case p.Kind == model.Choices:
		return e.Enter()
	case p.Kind != model.Number:
		return e.cycleChoice(p, direction)
	}
	v, has := p.Value()
	next := p.Nudge(v, direction, fine)
	if usual, ok := e.startOf(p, start); p.Derived && ok {
		v, _ = strconv.ParseFloat(strconv.FormatFloat(usual, 'g', 2, 64), 64)
		next = p.Nudge(v, direction, fine)
	} else if !has && start.Set {
		next = p.Nudge(start.Value, direction, fine)
	} else if !has || v == 0 && direction > 0 && ok && p.Max > 1e20 {
		next = min(max(usual, p.Min), p.Max)
	}
	if has && next == v {
		return Outcome{}
	}
	out := e.change(e.model, func(m *model.Model) error {
		defer m.Rebalance(p.Path)
		return calc.Set(m, p.Path, strconv.FormatFloat(next, 'g', -1, 64))
	})
	out.Nudged = true
	return out
}

// startOf returns the value from which a derived, blank or zero number starts, and whether it suits the model.
func (e *Editor) startOf(p model.Param, start model.Optional) (float64, bool) {
	if v, has := p.Value(); has && v != 0 {
		return v, false
	}
	if v, ok := calc.Implied(e.model, p.Path); ok {
		return v, true
	}
	return start.Or(1), false
}

func (e *Editor) cycleChoice(p model.Param, direction int) Outcome {
	choices := e.choices(p)
	if len(choices) == 0 {
		return Outcome{}
	}
	if p.Blank != "" {
		choices = append([]string{""}, choices...)
	}
	if e.cycle.path != p.Path || e.cycle.last != e.model {
		e.cycle.path, e.cycle.from = p.Path, e.model
	}
	next := choices[(max(slices.Index(choices, p.String()), 0)+direction+len(choices))%len(choices)]
	out := e.change(e.cycle.from, func(m *model.Model) error { return calc.Set(m, p.Path, next) })
	e.cycle.last = out.Model
	return out
}

// Add opens a new row in the selected table or list; elsewhere, it adds a line, layer or principle like the selected one.
func (e *Editor) Add() Outcome {
	r := e.current()
	path := strings.TrimPrefix(r.key, "+")
	if strings.HasSuffix(path, ".severity.family") && e.cursor+1 < len(e.rows) && e.rows[e.cursor+1].kind == head {
		r = e.rows[e.cursor+1]
	}
	switch {
	case r.kind == blank:
		return Outcome{}
	case r.kind == offer:
		return e.Enter()
	case r.kind == element:
		e.startRow(parentOf(r.key), r.index+1)
		return Outcome{}
	case r.kind == head, r.kind == more:
		e.startRow(r.params[0].Path, len(r.params[0].List()))
		return Outcome{}
	case r.kind != value:
	case strings.HasPrefix(path, "price.principles"):
		path = "price.principles"
	case strings.HasPrefix(path, "price."):
		path = "price.layers"

	case strings.Contains(path, ".parts."):
		path = path[:strings.Index(path, ".parts.")] + ".parts"
	case strings.Contains(path, ".classes."):
		path = e.Line() + ".classes"
	case strings.HasPrefix(path, "line."):
		path = "line"
	default:
		return Outcome{
			Err: errors.New("there is nothing to add here; a adds a row to a list, a line, a layer or a principle"),
		}
	}
	return e.AddTo(path)
}

// AddTo adds a line, a class, a part, a layer or a principle, given the path of their list.
func (e *Editor) AddTo(path string) Outcome {
	return e.change(e.model, func(m *model.Model) error {
		added, err := m.Add(path)
		e.wanted = added
		if err == nil && added == "price.layers.1" {
			if v, ok := calc.Implied(m, added+".limit"); ok {
				m.Price.Layers[0] = model.Layer{Attachment: v, Limit: model.Some(v)}
			}
		}
		return err
	})
}

// Delete removes the selected row, line, layer or principle, or leaves out a value that may be left out.
func (e *Editor) Delete() Outcome {
	r := e.current()
	p, ok := e.Selected()
	switch {
	case r.kind == blank:
		e.Move(-1)
		return Outcome{}
	case ok && r.kind == element:
		return e.change(e.model, func(m *model.Model) error { return m.Delete(r.key) })
	case ok && owner(p.Path) != "" && (p.Blank == "" || p.String() == "" || p.Kind == model.Text):
		return e.change(e.model, func(m *model.Model) error { return m.Delete(owner(p.Path)) })
	case ok && p.Blank != "" && !p.Derived:
		return e.change(e.model, func(m *model.Model) (err error) {
			for _, column := range r.params {
				err = errors.Join(err, calc.Set(m, column.Path, ""))
			}
			return err
		})
	}
	return Outcome{Err: errors.New(
		"this cannot be left out; d deletes a row, an optional value, a layer, a principle, or a line from its heading")}
}

// Paste puts text from the clipboard where the cursor is: one value, or the rows of a list or table.
// It reports false if the text is of the wrong shape for that place.
func (e *Editor) Paste(text string) (Outcome, bool) {
	text = strings.TrimSpace(text)
	r, many := e.current(), strings.ContainsAny(text, "\r\n")
	p, ok := e.Selected()
	e.typing = nil
	switch {
	case !ok:
		return Outcome{}, false
	case r.kind == blank && !many:
		e.typing = input.New(text, false)
		return Outcome{}, true
	case !many && (p.Rows == nil || r.kind == element), p.Path == "about":
		return e.Set(p, text), true
	case r.kind == value:
		return Outcome{}, false
	}
	out := e.change(e.model, func(m *model.Model) error { return m.Paste(r.params[0].Path, text) })
	return out, out.Err == nil
}

// Line returns the path of the line that the cursor is in, or of the first.
func (e *Editor) Line() string {
	if parts := strings.Split(strings.TrimPrefix(e.current().key, "+"), "."); parts[0] == "line" && len(parts) > 1 {
		return "line." + parts[1]
	}
	return "line.1"
}
