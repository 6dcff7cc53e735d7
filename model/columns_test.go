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
