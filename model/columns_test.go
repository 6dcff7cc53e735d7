package model_test

import (
	"strings"
	"testing"

	"cumul/model"
)

func pasted(t *testing.T, path, text string) (*model.Model, error) {
	t.Helper()
	m, err := model.Parse("test", []byte(`format = 1
[[line]]
count = { family = "poisson", mean = 1 }
severity = { family = "exponential", mean = 1000 }
deductible = 50
`), "")
	if err != nil {
		t.Fatal(err)
	}
	return m, m.Paste(path, text)
}

func TestNoneMeansWhatItsColumnDoes(t *testing.T) {
	m, err := pasted(t, "price.layers",
		"attachment\tlimit\treinstatements\taal\n100\t100\tnone\tnone\n200\t300\tunlimited\t900\n500\tnone\t\t\n")
	if err != nil {
		t.Fatal(err)
	}
	if l := m.Price.Layers; l[0].Reinstatements != model.Some(0) || l[0].AggregateLimit.Set ||
		l[1].Reinstatements.Set || l[2].Limit.Set {
		t.Errorf("the layers are %+v", l)
	}
	m, err = pasted(t, "line.1.classes", "claims\tdeductible\tlimit\n2\tnone\tunlimited\n3\t10\t500\n")
	if err != nil {
		t.Fatal(err)
	}
	if c := m.Lines[0].Classes[0]; c.Deductible != model.Some(0) || c.Limit.Value < 1e29 {
		t.Errorf("the first class is %+v", c)
	}
}

func TestOnlyALimitCanBeUnlimited(t *testing.T) {
	for text, path := range map[string]string{
		"claims\tlimit\ninf\t100\n3\t500\n":            "line.1.classes",
		"claims\tdeductible\n2\tunlimited\n3\t500\n":   "line.1.classes",
		"attachment\tlimit\nunlimited\t100\n200\t50\n": "price.layers",
	} {
		if _, err := pasted(t, path, text); err == nil || !strings.Contains(err.Error(), "row 2") {
			t.Errorf("%q gives %v", text, err)
		}
	}
}

// Whatever is pasted is either refused, or leaves a model that can be checked.
func FuzzPaste(f *testing.F) {
	f.Add("attachment\tlimit\treinstatements\tshare %\tlines\n1m\t2m\tnone\t90\t1\n3m\tunlimited\t\t\t\n")
	f.Add("name,total sum insured,risks,premium,loss ratio,c\nsmall,250000,10,900,60%,3\nTotal,250000,10,900,,\n")
	f.Add("event;rate;loss;sd;exposure\n1;0,5;12000;3000;90000\n2;0,1;35000;;\n")
	f.Add("a\tb\n1\t0.3\n0.3\t1\n")
	f.Fuzz(func(t *testing.T, text string) {
		for path, change := range map[string][2]string{
			"price.layers": {}, "line.1.classes": {}, "portfolio.amounts": {},
			"line.1.severity.rates": {"line.1.severity.family", "events"},
			"dependence.matrix":     {"dependence.copula", "gaussian"},
		} {
			m, _ := pasted(t, "title", "")
			if _, err := m.Add("line"); err != nil {
				t.Fatal(err)
			}
			if change[0] != "" {
				if err := m.Set(change[0], change[1]); err != nil {
					t.Fatal(err)
				}
			}
			if m.Paste(path, text) != nil {
				continue
			}
			if err := m.Validate(); err != nil && strings.Contains(err.Error(), "NaN") && !strings.Contains(text, "NaN") {
				t.Errorf("%s: %v", path, err)
			}
		}
	})
}
