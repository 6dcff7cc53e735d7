package workbench

import (
	"os"
	"testing"
)

func write(t *testing.T, name, text string) {
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestAReloadReadsChangedDataAndAnExportSparesThem(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "losses.csv", "loss\n100.5\n299.5\n")
	write(t, "m.toml", "format = 1\n[[line]]\ncount = { family = \"fixed\", mean = 1 }\n"+
		"severity = { family = \"empirical\", file = \"losses.csv\" }\n")
	u := sit(t, "m.toml", 120, 36)
	u.sees(`Read 2 rows`, `a total of 400`)
	const more = "loss\n100.5\n299.5\n500\n"
	write(t, "losses.csv", more)
	u.press("r")
	u.sees(`Read 3 rows`, `a total of 900`)
	u.press("e ctrl+u losses.csv enter")
	u.sees(`would replace a file`)
	if got, _ := os.ReadFile("losses.csv"); string(got) != more {
		t.Errorf("the data are now %q", got)
	}
}
