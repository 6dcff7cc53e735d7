package calc

import (
	"strconv"
	"strings"

	"cumul/model"
)

// Proposal is a change to a model: a fitted family, or the solution of a goal.
type Proposal struct {
	// Text says what the change does, as an order: "set the count to negbin".
	Text string
	// Warnings are reasons to think twice. A user should see them before the change is made.
	Warnings []string
	changes  []change
}

// change sets the parameter at path, or adds an item there if add is set.
type change struct {
	path, value string
	add         bool
}

// Apply makes the change. After an error, m may be partly changed.
func (p Proposal) Apply(m *model.Model) (err error) {
	for _, c := range p.changes {
		if c.add {
			_, err = m.Add(c.path)
		} else {
			err = Set(m, c.path, c.value)
		}
		if err != nil {
			return err
		}
	}
	return m.Validate()
}

func (p *Proposal) set(path, value string) {
	p.changes = append(p.changes, change{path: path, value: value})
}

func (p *Proposal) add(path string) { p.changes = append(p.changes, change{path: path, add: true}) }

func (p *Proposal) setNumbers(path string, values ...float64) {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = strconv.FormatFloat(v, 'g', -1, 64)
	}
	p.set(path, strings.Join(texts, " "))
}
