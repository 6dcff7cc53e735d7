package ui_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

const oneLine = "format = 1\n[[line]]\nname = \"a;=1+1\"\ncount = { family = \"poisson\", mean = 3 }\n" +
	"severity = { family = \"exponential\", mean = 5 }\n"

// folder returns a new folder with the given files.
func folder(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestAFailedCommandChangesNoFile(t *testing.T) {
	files := map[string]string{
		"book.txt.old": oneLine, "book.toml": oneLine, "n.csv": "claims,policies\n0,70\n1,25\n2,5\n",
	}
	for _, line := range []string{
		"calc products --format csv --out book.txt.old",
		"calc book.txt.old --format json --out book.txt.old",
		"fit counts n.csv --out n.csv",
		"fit counts n.csv --out book.toml --table nonsense",
		"presets products --out n.csv",
	} {
		dir := folder(t, files)
		if _, _, err := cumul(dir, strings.Fields(line)...); err == nil {
			t.Errorf("cumul %s did not fail", line)
		}
		for name, want := range files {
			if got, _ := os.ReadFile(filepath.Join(dir, name)); string(got) != want {
				t.Errorf("cumul %s changed %s", line, name)
			}
		}
	}
}

func TestOutToAStreamAppends(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there is no /dev/stdout")
	}
	path := filepath.Join(folder(t, map[string]string{"log": "earlier\n"}), "log")
	log, err := os.OpenFile(path, os.O_APPEND|os.O_WRONLY, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = log.Close() }()
	cmd := exec.Command(binary, "calc", "products", "--format", "csv", "--out", "/dev/stdout")
	cmd.Stdout = log
	err = cmd.Run()
	if got, _ := os.ReadFile(path); err != nil || !strings.HasPrefix(string(got), "earlier\nProducts") {
		t.Errorf("the log has %.60q, %v", got, err)
	}
}

func TestTextAfterASemicolonIsNoFormula(t *testing.T) {
	out, _, _ := cumul(folder(t, map[string]string{"m.toml": oneLine}), "calc", "m.toml", "--format", "csv")
	if strings.Contains(out, ";=") || !strings.Contains(out, `"a;'=1+1"`) {
		t.Errorf("the CSV is\n%.600s", out)
	}
}

func TestAFitWithAnInfiniteMeanWarns(t *testing.T) {
	dir := folder(t, map[string]string{"l.csv": "loss\n1.1\n1.9\n4.5\n17.5\n160.5\n9000.5\n"})
	_, stderr, err := cumul(dir, "fit", "severity", "l.csv", "--family", "pareto1", "--out", "new.toml")
	if err != nil || !strings.Contains(stderr, "warning: Its mean is infinite") {
		t.Errorf("it says %q, %v", stderr, err)
	}
}

func TestAModelOnStandardInput(t *testing.T) {
	dir := folder(t, map[string]string{"losses.csv": "loss\n10\n30\n"})
	empirical := strings.Replace(oneLine, `"exponential", mean = 5`, `"empirical", file = "losses.csv"`, 1)
	for text, want := range map[string]string{
		oneLine:                  "total,15,",
		empirical:                "total,60,",
		oneLine + "limit = -1\n": "standard input:6:",
		"":                       "standard input",
	} {
		cmd := exec.Command(binary, "calc", "-", "--table", "moments", "--format", "csv")
		cmd.Dir, cmd.Stdin = dir, strings.NewReader(text)
		if out, _ := cmd.CombinedOutput(); !strings.Contains(string(out), want) {
			t.Errorf("%q gives %s, want %s", text, out, want)
		}
	}
}
